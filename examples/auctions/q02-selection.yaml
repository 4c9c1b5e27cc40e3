# The bids on a few auctions.
- where: { bid: { defined: true } }
- deepGet: bid
- where: auction % 123 == 0
- select: [auction, price]
