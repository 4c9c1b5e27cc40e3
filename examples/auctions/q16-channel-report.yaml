# The daily report for each channel, with the minute of the channel's latest bid.
- where: { bid: { defined: true } }
- deepGet: bid
# Each bid is copied into its price class. Aggregators skip the other two, which are null.
- assign:
    cheap: { expr: 'price < 10000 ? $ : null' }
    middle: { expr: 'price >= 10000 && price < 1000000 ? $ : null' }
    dear: { expr: 'price >= 1000000 ? $ : null' }
- aggregate:
    by:
      channel: channel
      day: { expr: 'formatDate(dateTime, "YYYY-MM-DD")' }
    fields:
      minute: { max: { expr: date(dateTime) } }
      bids: count
      cheapBids: { count: cheap.price }
      middleBids: { count: middle.price }
      dearBids: { count: dear.price }
      bidders: { countDistinct: bidder }
      cheapBidders: { countDistinct: cheap.bidder }
      middleBidders: { countDistinct: middle.bidder }
      dearBidders: { countDistinct: dear.bidder }
      auctions: { countDistinct: auction }
      cheapAuctions: { countDistinct: cheap.auction }
      middleAuctions: { countDistinct: middle.auction }
      dearAuctions: { countDistinct: dear.auction }
- assign: { minute: { expr: 'formatDate(minute, "HH:mm")' } }
