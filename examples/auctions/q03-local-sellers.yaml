# Who is selling in category 10, from Oregon, Idaho or California?
- where:
    anyOf:
      - auction.category: 10
      - person.state: { in: [OR, ID, CA] }
- select: { left: auction, right: person }
- join: { on: { left: seller, right: id } }
- select: { name: right.name, city: right.city, state: right.state, id: left.id }
