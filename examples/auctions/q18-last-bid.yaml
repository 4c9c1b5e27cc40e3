# Each bidder's last bid on each auction.
- where: { bid: { defined: true } }
- deepGet: bid
- top: { n: 1, by: [bidder, auction], order: { desc: dateTime } }
