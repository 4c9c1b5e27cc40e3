# The highest bids of each 10 seconds.
- where: { bid: { defined: true } }
- deepGet: bid
- perGroup:
    window: { time: dateTime, size: 10s }
    step:
      - top: { n: 1, order: { desc: price }, ties: true }
- select: [auction, price, bidder, dateTime, extra]
