# The bids from 1 to 50 million euros, with their part of the day and a count of the letter c.
- where: { bid: { defined: true } }
- deepGet: bid
- assign:
    price: { expr: price * 0.908 }
    hour: { expr: hour(dateTime) }
- where: price > 1000000 && price < 50000000
- assign:
    part:
      expr: 'hour >= 8 && hour <= 18 ? "day" : hour <= 6 || hour >= 20 ? "night" : "other"'
    letters: { expr: 'length(split(extra, "c")) - 1' }
- select: [auction, bidder, price, part, dateTime, extra, letters]
