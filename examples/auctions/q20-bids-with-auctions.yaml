# Every bid in category 10, with its auction.
- where: bid != null || auction.category == 10
- select: { left: bid, right: auction }
- join: { on: { left: auction, right: id } }
- select:
    auction: left.auction
    bidder: left.bidder
    price: left.price
    dateTime: left.dateTime
    itemName: right.itemName
    reserve: right.reserve
    expires: right.expires
    seller: right.seller
    category: right.category
