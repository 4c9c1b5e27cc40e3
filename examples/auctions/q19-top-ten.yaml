# The 10 highest bids of each auction, numbered. Of equal ones, the first ranks higher.
- where: { bid: { defined: true } }
- deepGet: bid
- top: { n: 10, by: auction, order: [{ desc: price }, dateTime] }
- annotate: { by: auction, fields: { rank: index } }
