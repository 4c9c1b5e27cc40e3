# Every bid, as it came.
- where: { bid: { defined: true } }
- deepGet: bid
- select: [auction, bidder, price, dateTime, extra]
