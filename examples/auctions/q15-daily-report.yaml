# For each day: how many bids, bidders and auctions, in all and in three price classes?
- where: { bid: { defined: true } }
- deepGet: bid
# Each bid is copied into its price class. Aggregators skip the other two, which are null.
- assign:
    cheap: { expr: 'price < 10000 ? $ : null' }
    middle: { expr: 'price >= 10000 && price < 1000000 ? $ : null' }
    dear: { expr: 'price >= 1000000 ? $ : null' }
- aggregate:
    by:
      day: { expr: 'formatDate(dateTime, "YYYY-MM-DD")' }
    fields:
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
