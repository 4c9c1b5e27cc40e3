# The mean winning price in each category. A bid counts only while its auction is open.
- where: auction != null || bid != null
- select: { left: auction, right: bid }
- join: { on: { left: id, right: auction } }
- where: date(right.dateTime) >= date(left.dateTime) && date(right.dateTime) <= date(left.expires)
- aggregate:
    by: { id: left.id, category: left.category }
    fields: { final: { max: right.price } }
- aggregate: { by: category, fields: { price: { mean: final } } }
