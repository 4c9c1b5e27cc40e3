# Every bid that has a match in a fixed table, with that match. `from` could also name a file.
- where: { bid: { defined: true } }
- deepGet: bid
- lookup:
    from:
      - { key: 0, value: north }
      - { key: 1, value: east }
      - { key: 2, value: south }
      - { key: 3, value: west }
    key: key
    on: { expr: auction % 5 }
    value: value
    as: value
    missing: drop
- select: [auction, bidder, price, dateTime, value]
