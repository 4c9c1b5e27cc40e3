# For each auction and day: how many bids in each price class, and at what prices?
- where: { bid: { defined: true } }
- deepGet: bid
- aggregate:
    by:
      auction: auction
      day: { expr: 'formatDate(dateTime, "YYYY-MM-DD")' }
    fields:
      bids: count
      cheapBids: { sum: { expr: 'price < 10000 ? 1 : 0' } }
      middleBids: { sum: { expr: 'price >= 10000 && price < 1000000 ? 1 : 0' } }
      dearBids: { sum: { expr: 'price >= 1000000 ? 1 : 0' } }
      lowest: { min: price }
      highest: { max: price }
      mean: { mean: price }
      total: { sum: price }
