import { READING } from './flat.js'
import { CITY_NAMES, TAG_NAMES, type Contests, type RaggedOrder } from './orders.js'

type Row = Record<string, unknown>

/**
 * These loops do not know which optional fields there are, and copy field by field. One that names
 * each optional field can be more than twice as fast.
 */
function without(order: RaggedOrder, unwanted?: string): Row {
  const row: Row = {}
  for (const name in order) if (name !== unwanted) row[name] = order[name]
  return row
}

function withField(order: RaggedOrder, name: string, value: unknown): Row {
  const row = without(order)
  row[name] = value
  return row
}

function withTown(order: RaggedOrder): Row {
  const row: Row = {}
  for (const name in order) row[name === 'city' ? 'town' : name] = order[name]
  return row
}

export const RAGGED: Contests<RaggedOrder> = {
  ...READING,
  select: {
    spec: { select: ['id', 'extra0', 'extra1'] },
    loop: (orders) =>
      orders.map(({ id, extra0, extra1 }) => {
        const row: Row = { id }
        if (extra0 !== undefined) row.extra0 = extra0
        if (extra1 !== undefined) row.extra1 = extra1
        return row
      }),
  },
  omit: { spec: { omit: ['sku'] }, loop: (orders) => orders.map((order) => without(order, 'sku')) },
  rename: { spec: { rename: { city: 'town' } }, loop: (orders) => orders.map(withTown) },
  rekey: { spec: { rekey: { map: { city: 'town' } } }, loop: (orders) => orders.map(withTown) },
  cast: {
    spec: { cast: { qty: 'number' } },
    loop: (orders) => orders.map((order) => withField(order, 'qty', Number(order.qty))),
  },
  assign: {
    spec: { assign: { gross: (order: RaggedOrder) => order.price * 1.2 } },
    loop: (orders) => orders.map((order) => withField(order, 'gross', order.price * 1.2)),
  },
  lookup: {
    spec: { lookup: { from: CITY_NAMES, on: 'city', as: 'label' } },
    loop: (orders) => orders.map((order) => withField(order, 'label', CITY_NAMES.get(order.city))),
  },
  split: {
    spec: { split: { path: 'sku', on: ':', into: ['shop', 'item'] } },
    loop: (orders) =>
      orders.map((order) => {
        const parts = order.sku.split(':')
        const row = without(order, 'sku')
        row.shop = parts[0]
        row.item = parts[1]
        return row
      }),
  },
  prune: {
    spec: { prune: { path: 'price', where: { $: { lt: 50 } } } },
    loop: (orders) => orders.map((order) => (order.price < 50 ? without(order, 'price') : order)),
  },
  explode: {
    spec: { explode: 'tags' },
    loop: (orders) => {
      const rows = []
      for (const order of orders)
        for (const tag of order.tags) rows.push(withField(order, 'tags', tag))
      return rows
    },
  },
  unpivot: {
    spec: { unpivot: { keep: ['id', 'customer', 'city', 'sku', 'qty', 'price', 'month', 'tags'] } },
    loop: (orders) => {
      const rows = []
      for (const order of orders) {
        const { id, customer, city, sku, qty, price, month, tags } = order
        for (const name in order) {
          if (name.startsWith('extra'))
            rows.push({
              id,
              customer,
              city,
              sku,
              qty,
              price,
              month,
              tags,
              name,
              value: order[name],
            })
        }
      }
      return rows
    },
  },
  unnest: {
    spec: { unnest: { levels: ['field'], value: 'value' } },
    loop: (orders) => {
      const rows = []
      for (const order of orders)
        for (const field in order) rows.push({ field, value: order[field] })
      return rows
    },
  },
  flatten: {
    spec: { flatten: {} },
    loop: (orders) =>
      orders.map((order) => {
        const row: Row = {}
        for (const name in order) {
          if (name !== 'tags') row[name] = order[name]
          else order.tags.forEach((tag, index) => (row[TAG_NAMES[index]!] = tag))
        }
        return row
      }),
  },
  unflatten: { spec: { unflatten: {} }, loop: (orders) => orders.map((order) => without(order)) },
}
