# How many bids did each bidder make in each 10 seconds of the clock, whatever their own times?
- where: { bid: { defined: true } }
- deepGet: bid
- aggregate:
    by: bidder
    window: { size: 10s }
    fields: { bids: count }
