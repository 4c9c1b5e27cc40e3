# As each auction closes, the mean winning price of its seller's last 10.
- where: auction != null || bid != null
- select: { left: auction, right: bid }
- join: { on: { left: id, right: auction } }
- where: date(right.dateTime) >= date(left.dateTime) && date(right.dateTime) <= date(left.expires)
- aggregate:
    by: { id: left.id, seller: left.seller, expires: left.expires }
    fields: { final: { max: right.price } }
- annotate:
    by: seller
    order: [expires, id]
    fields:
      price: { rolling: { of: { mean: final }, size: 10 } }
- select: [seller, id, price]
