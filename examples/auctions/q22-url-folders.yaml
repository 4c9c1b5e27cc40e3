# Every bid, with the first three folders of its URL.
- where: { bid: { defined: true } }
- deepGet: bid
- split: { path: url, on: / }
- select:
    auction: auction
    bidder: bidder
    price: price
    channel: channel
    dir1: url[3]
    dir2: url[4]
    dir3: url[5]
