# Every bid, with the day and the minute under which a log would file it.
- where: { bid: { defined: true } }
- deepGet: bid
- assign:
    day: { expr: 'formatDate(dateTime, "YYYY-MM-DD")' }
    minute: { expr: 'formatDate(dateTime, "HH:mm")' }
- select: [auction, bidder, price, dateTime, extra, day, minute]
