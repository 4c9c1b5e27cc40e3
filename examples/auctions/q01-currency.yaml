# Every bid, with its price changed from dollars to euros.
- where: { bid: { defined: true } }
- deepGet: bid
- assign: { price: { expr: price * 0.908 } }
- select: [auction, bidder, price, dateTime, extra]
