# Which auctions had the most bids in the last 10 seconds? Asked every 2 seconds.
- where: { bid: { defined: true } }
- deepGet: bid
- perGroup:
    window: { time: dateTime, size: 10s, every: 2s }
    step:
      - aggregate: { by: auction, fields: { bids: count } }
      - top: { n: 1, order: { desc: bids }, ties: true }
