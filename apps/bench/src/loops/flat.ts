import { append, CITY_NAMES, TAG_NAMES, type Contests, type FlatOrder } from './orders.js'

/** These loops read only fields that every flat or ragged order has, and copy no order. */
export const READING: Contests<FlatOrder> = {
  where: {
    spec: { where: { price: { gt: 50 } } },
    loop: (orders) => orders.filter((order) => order.price > 50),
  },
  mapEach: {
    spec: { mapEach: (order: FlatOrder) => ({ id: order.id, gross: order.price * 1.2 }) },
    loop: (orders) => orders.map((order) => ({ id: order.id, gross: order.price * 1.2 })),
  },
  deepGet: { spec: { deepGet: 'city' }, loop: (orders) => orders.map((order) => order.city) },
  validate: {
    spec: { validate: { required: ['id', 'city'] } },
    loop: (orders) =>
      orders.map((order) => {
        if ((order.id ?? null) === null || (order.city ?? null) === null) throw new Error('missing')
        return order
      }),
  },
  unique: {
    spec: { unique: { by: 'customer' } },
    loop: (orders) => {
      const seen = new Set<string>()
      return orders.filter((order) => !seen.has(order.customer) && seen.add(order.customer))
    },
  },
  group: {
    spec: { group: { by: 'city' } },
    loop: (orders) => {
      const groups = new Map<string, FlatOrder[]>()
      for (const order of orders) append(groups, order.city, order)
      return Array.from(groups, ([city, items]) => ({ city, items }))
    },
  },
  nest: {
    spec: { nest: { by: ['city', 'month'] } },
    loop: (orders) => {
      const tree: Record<string, Record<string, FlatOrder[]>> = {}
      for (const order of orders) ((tree[order.city] ??= {})[order.month] ??= []).push(order)
      return [tree]
    },
  },
  pivot: {
    spec: { pivot: { by: 'city', column: 'month', value: { sum: 'id' } } },
    loop: (orders) => {
      const months = new Set<string>()
      const cities = new Map<string, Map<string, number>>()
      for (const order of orders) {
        let sums = cities.get(order.city)
        if (sums === undefined) cities.set(order.city, (sums = new Map<string, number>()))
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
    spec: { regroup: { from: 'tags', by: { tag: 'tags' }, value: 'id' } },
    loop: (orders) => {
      const groups = new Map<string, number[]>()
      for (const { id, tags } of orders) for (const tag of tags) append(groups, tag, id)
      return Array.from(groups, ([tag, items]) => ({ tag, items }))
    },
  },
}

export const FLAT: Contests<FlatOrder> = {
  ...READING,
  select: {
    spec: { select: ['id', 'city', 'price'] },
    loop: (orders) => orders.map(({ id, city, price }) => ({ id, city, price })),
  },
  omit: {
    spec: { omit: ['sku'] },
    loop: (orders) =>
      orders.map(({ id, customer, city, qty, price, month, tags }) => ({
        id,
        customer,
        city,
        qty,
        price,
        month,
        tags,
      })),
  },
  rename: {
    spec: { rename: { city: 'town' } },
    loop: (orders) =>
      orders.map(({ id, customer, city, sku, qty, price, month, tags }) => ({
        id,
        customer,
        town: city,
        sku,
        qty,
        price,
        month,
        tags,
      })),
  },
  rekey: {
    spec: { rekey: { map: { city: 'town' } } },
    loop: (orders) =>
      orders.map(({ id, customer, city, sku, qty, price, month, tags }) => ({
        id,
        customer,
        town: city,
        sku,
        qty,
        price,
        month,
        tags,
      })),
  },
  cast: {
    spec: { cast: { qty: 'number' } },
    loop: (orders) =>
      orders.map(({ id, customer, city, sku, qty, price, month, tags }) => ({
        id,
        customer,
        city,
        sku,
        qty: Number(qty),
        price,
        month,
        tags,
      })),
  },
  assign: {
    spec: { assign: { gross: (order: FlatOrder) => order.price * 1.2 } },
    loop: (orders) =>
      orders.map(({ id, customer, city, sku, qty, price, month, tags }) => ({
        id,
        customer,
        city,
        sku,
        qty,
        price,
        month,
        tags,
        gross: price * 1.2,
      })),
  },
  lookup: {
    spec: { lookup: { from: CITY_NAMES, on: 'city', as: 'label' } },
    loop: (orders) =>
      orders.map(({ id, customer, city, sku, qty, price, month, tags }) => ({
        id,
        customer,
        city,
        sku,
        qty,
        price,
        month,
        tags,
        label: CITY_NAMES.get(city),
      })),
  },
  split: {
    spec: { split: { path: 'sku', on: ':', into: ['shop', 'item'] } },
    loop: (orders) =>
      orders.map(({ id, customer, city, sku, qty, price, month, tags }) => {
        const parts = sku.split(':')
        return { id, customer, city, qty, price, month, tags, shop: parts[0], item: parts[1] }
      }),
  },
  prune: {
    spec: { prune: { path: 'price', where: { $: { lt: 50 } } } },
    loop: (orders) =>
      orders.map((order) => {
        const { id, customer, city, sku, qty, price, month, tags } = order
        return price < 50 ? { id, customer, city, sku, qty, month, tags } : order
      }),
  },
  explode: {
    spec: { explode: 'tags' },
    loop: (orders) => {
      const rows = []
      for (const { id, customer, city, sku, qty, price, month, tags } of orders) {
        for (const tag of tags) rows.push({ id, customer, city, sku, qty, price, month, tags: tag })
      }
      return rows
    },
  },
  unpivot: {
    spec: { unpivot: { keep: ['id', 'customer', 'city', 'sku', 'month', 'tags'] } },
    loop: (orders) => {
      const rows = []
      for (const { id, customer, city, sku, qty, price, month, tags } of orders) {
        rows.push({ id, customer, city, sku, month, tags, name: 'qty', value: qty })
        rows.push({ id, customer, city, sku, month, tags, name: 'price', value: price })
      }
      return rows
    },
  },
  unnest: {
    spec: { unnest: { levels: ['field'], value: 'value' } },
    loop: (orders) => {
      const rows = []
      for (const order of orders) {
        for (const field in order) rows.push({ field, value: order[field as keyof FlatOrder] })
      }
      return rows
    },
  },
  flatten: {
    spec: { flatten: {} },
    loop: (orders) =>
      orders.map(({ id, customer, city, sku, qty, price, month, tags }) => {
        const row: Record<string, unknown> = { id, customer, city, sku, qty, price, month }
        for (let index = 0; index < tags.length; index++) row[TAG_NAMES[index]!] = tags[index]
        return row
      }),
  },
  unflatten: {
    spec: { unflatten: {} },
    loop: (orders) =>
      orders.map(({ id, customer, city, sku, qty, price, month, tags }) => ({
        id,
        customer,
        city,
        sku,
        qty,
        price,
        month,
        tags,
      })),
  },
}
