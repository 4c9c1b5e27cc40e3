# How many bids did each bidder make in each session? One ends after 10 quiet seconds.
- where: { bid: { defined: true } }
- deepGet: bid
- aggregate:
    by: bidder
    window: { time: dateTime, gap: 10s }
    fields: { bids: count }
