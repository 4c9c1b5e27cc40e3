import { append, CITY_NAMES, type Contests, type NestedOrder } from './orders.js'

const LINE_NAMES = [0, 1, 2, 3].map(
  (index) => [`lines[${index}].item`, `lines[${index}].qty`] as const,
)

/** The loops build each row with a literal, which is faster than a spread. */
export const NESTED: Contests<NestedOrder> = {
  where: {
    spec: { where: { 'price.net': { gt: 50 } } },
    loop: (orders) => orders.filter((order) => order.price.net > 50),
  },
  mapEach: {
    spec: { mapEach: (order: NestedOrder) => ({ id: order.id, gross: order.price.net * 1.2 }) },
    loop: (orders) => orders.map((order) => ({ id: order.id, gross: order.price.net * 1.2 })),
  },
  deepGet: {
    spec: { deepGet: 'customer.address.city' },
    loop: (orders) => orders.map((order) => order.customer.address.city),
  },
  validate: {
    spec: { validate: { required: ['id', 'customer.address.city'] } },
    loop: (orders) =>
      orders.map((order) => {
        if ((order.id ?? null) === null || (order.customer.address.city ?? null) === null)
          throw new Error('missing')
        return order
      }),
  },
  unique: {
    spec: { unique: { by: 'customer.name' } },
    loop: (orders) => {
      const seen = new Set<string>()
      return orders.filter(
        (order) => !seen.has(order.customer.name) && seen.add(order.customer.name),
      )
    },
  },
  group: {
    spec: { group: { by: 'customer.address.city' } },
    loop: (orders) => {
      const groups = new Map<string, NestedOrder[]>()
      for (const order of orders) append(groups, order.customer.address.city, order)
      return Array.from(groups, ([city, items]) => ({ city, items }))
    },
  },
  nest: {
    spec: { nest: { by: ['customer.address.city', 'month'] } },
    loop: (orders) => {
      const tree: Record<string, Record<string, NestedOrder[]>> = {}
      for (const order of orders)
        ((tree[order.customer.address.city] ??= {})[order.month] ??= []).push(order)
      return [tree]
    },
  },
  pivot: {
    spec: { pivot: { by: 'customer.address.city', column: 'month', value: { sum: 'id' } } },
    loop: (orders) => {
      const months = new Set<string>()
      const cities = new Map<string, Map<string, number>>()
      for (const order of orders) {
        let sums = cities.get(order.customer.address.city)
        if (sums === undefined)
          cities.set(order.customer.address.city, (sums = new Map<string, number>()))
        const sum = sums.get(order.month)
        if (sum === undefined) months.add(order.month)
        sums.set(order.month, (sum ?? 0) + order.id)
      }
      return Array.from(cities, ([city, sums]) => {
        const row: Record<string, unknown> = { city }
        for (const month of months) row[month] = sums.get(month) ?? null
        return row
      })
    },
  },
  regroup: {
    spec: { regroup: { from: 'lines', by: 'lines.item', value: 'id' } },
    loop: (orders) => {
      const groups = new Map<string, number[]>()
      for (const { id, lines } of orders) for (const { item } of lines) append(groups, item, id)
      return Array.from(groups, ([item, items]) => ({ item, items }))
    },
  },
  select: {
    spec: { select: ['id', 'customer.address.city', 'price.net'] },
    loop: (orders) =>
      orders.map(({ id, customer, price }) => ({
        id,
        customer: { address: { city: customer.address.city } },
        price: { net: price.net },
      })),
  },
  omit: {
    spec: { omit: ['sku', 'price.currency'] },
    loop: (orders) =>
      orders.map(({ id, customer, price, month, lines, stock }) => ({
        id,
        customer,
        price: { net: price.net },
        month,
        lines,
        stock,
      })),
  },
  rename: {
    spec: { rename: { 'price.net': 'price.amount' } },
    loop: (orders) =>
      orders.map(({ id, customer, sku, price, month, lines, stock }) => ({
        id,
        customer,
        sku,
        price: { amount: price.net, currency: price.currency },
        month,
        lines,
        stock,
      })),
  },
  rekey: {
    spec: { rekey: { at: 'stock', map: { north: 'N' } } },
    loop: (orders) =>
      orders.map(({ id, customer, sku, price, month, lines, stock }) => ({
        id,
        customer,
        sku,
        price,
        month,
        lines,
        stock: { N: stock.north, south: stock.south },
      })),
  },
  cast: {
    spec: { cast: { 'lines[*].qty': 'number' } },
    loop: (orders) =>
      orders.map(({ id, customer, sku, price, month, lines, stock }) => ({
        id,
        customer,
        sku,
        price,
        month,
        lines: lines.map(({ item, qty }) => ({ item, qty: Number(qty) })),
        stock,
      })),
  },
  assign: {
    spec: { assign: { 'price.gross': (order: NestedOrder) => order.price.net * 1.2 } },
    loop: (orders) =>
      orders.map(({ id, customer, sku, price, month, lines, stock }) => ({
        id,
        customer,
        sku,
        price: { net: price.net, currency: price.currency, gross: price.net * 1.2 },
        month,
        lines,
        stock,
      })),
  },
  lookup: {
    spec: { lookup: { from: CITY_NAMES, on: 'customer.address.city', as: 'label' } },
    loop: (orders) =>
      orders.map(({ id, customer, sku, price, month, lines, stock }) => ({
        id,
        customer,
        sku,
        price,
        month,
        lines,
        stock,
        label: CITY_NAMES.get(customer.address.city),
      })),
  },
  split: {
    spec: { split: { path: 'customer.name', on: ' ' } },
    loop: (orders) =>
      orders.map(({ id, customer, sku, price, month, lines, stock }) => ({
        id,
        customer: { name: customer.name.split(' '), address: customer.address },
        sku,
        price,
        month,
        lines,
        stock,
      })),
  },
  prune: {
    spec: { prune: { path: 'lines[*]', where: { qty: '0' } } },
    loop: (orders) =>
      orders.map((order) => {
        const lines = order.lines.filter(({ qty }) => qty !== '0')
        if (lines.length === order.lines.length) return order
        const { id, customer, sku, price, month, stock } = order
        return { id, customer, sku, price, month, lines, stock }
      }),
  },
  explode: {
    spec: { explode: { path: 'lines', as: 'line' } },
    loop: (orders) => {
      const rows = []
      for (const { id, customer, sku, price, month, lines, stock } of orders) {
        for (const line of lines) rows.push({ id, customer, sku, price, month, line, stock })
      }
      return rows
    },
  },
  unpivot: {
    spec: { unpivot: { keep: ['id', 'customer', 'price.currency', 'month', 'lines', 'stock'] } },
    loop: (orders) => {
      const rows = []
      for (const { id, customer, sku, price, month, lines, stock } of orders) {
        const kept = { currency: price.currency }
        rows.push({ id, customer, price: kept, month, lines, stock, name: 'sku', value: sku })
        rows.push({
          id,
          customer,
          price: kept,
          month,
          lines,
          stock,
          name: 'price',
          value: { net: price.net },
        })
      }
      return rows
    },
  },
  unnest: {
    spec: { unnest: { at: 'stock', levels: ['depot'], value: 'count' } },
    loop: (orders) => {
      const rows = []
      for (const { id, customer, sku, price, month, lines, stock } of orders) {
        for (const depot in stock)
          rows.push({
            id,
            customer,
            sku,
            price,
            month,
            lines,
            depot,
            count: stock[depot as 'north'],
          })
      }
      return rows
    },
  },
  invert: {
    spec: { invert: { at: 'customer.address' } },
    loop: (orders) =>
      orders.map(({ id, customer, sku, price, month, lines, stock }) => {
        const { name, address } = customer
        const inverted: Record<string, string[]> = {}
        for (const key in address) (inverted[address[key as 'city']] ??= []).push(key)
        return { id, customer: { name, address: inverted }, sku, price, month, lines, stock }
      }),
  },
  flatten: {
    spec: { flatten: {} },
    loop: (orders) =>
      orders.map(({ id, customer, sku, price, month, lines, stock }) => {
        const row: Record<string, unknown> = {
          id,
          'customer.name': customer.name,
          'customer.address.city': customer.address.city,
          'customer.address.zip': customer.address.zip,
          sku,
          'price.net': price.net,
          'price.currency': price.currency,
          month,
        }
        for (let index = 0; index < lines.length; index++) {
          row[LINE_NAMES[index]![0]] = lines[index]!.item
          row[LINE_NAMES[index]![1]] = lines[index]!.qty
        }
        row['stock.north'] = stock.north
        row['stock.south'] = stock.south
        return row
      }),
  },
}
