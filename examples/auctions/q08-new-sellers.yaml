# Who signed up and opened an auction within the same 10 seconds?
- where: person != null || auction != null
- select: { left: person, right: auction }
- perGroup:
    window: { time: { expr: left.dateTime ?? right.dateTime }, size: 10s }
    step:
      - join: { on: { left: id, right: seller } }
      - select: { id: left.id, name: left.name }
      - unique
- select: [id, name, windowStart]
