# The winning bid of each auction: the highest, and of equal ones the first.
- where: auction != null || bid != null
- select: { left: auction, right: bid }
- join: { on: { left: id, right: auction } }
- where: date(right.dateTime) >= date(left.dateTime) && date(right.dateTime) <= date(left.expires)
- top: { n: 1, by: left.id, order: [{ desc: right.price }, right.dateTime] }
- select:
    id: left.id
    itemName: left.itemName
    seller: left.seller
    category: left.category
    bidder: right.bidder
    price: right.price
    bidTime: right.dateTime
