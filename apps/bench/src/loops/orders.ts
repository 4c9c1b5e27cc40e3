import { seededRandom } from '../harness/records.js'

/** No field holds an object. `tags` is a list of one to four words. */
export interface FlatOrder {
  readonly id: number
  readonly customer: string
  readonly city: string
  readonly sku: string
  readonly qty: string
  readonly price: number
  readonly month: string
  readonly tags: string[]
}

export interface NestedOrder {
  readonly id: number
  readonly customer: { readonly name: string; readonly address: { city: string; zip: string } }
  readonly sku: string
  readonly price: { readonly net: number; readonly currency: string }
  readonly month: string
  readonly lines: { readonly item: string; readonly qty: string }[]
  readonly stock: { readonly north: number; readonly south: number }
}

/** A flat order with some more fields, which differ from one record to the next. */
export type RaggedOrder = FlatOrder & Readonly<Record<string, unknown>>

export interface Orders {
  readonly flat: FlatOrder
  readonly nested: NestedOrder
  /** Four fields are optional, which makes 16 shapes. */
  readonly ragged: RaggedOrder
  /** Twelve fields are optional, which makes 4,096 shapes. */
  readonly scattered: RaggedOrder
}

const CITIES = Array.from({ length: 100 }, (_, n) => `city-${n}`)
const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ')

type Random = (bound: number) => number

function flat(random: Random, id: number): FlatOrder {
  return {
    id,
    customer: `customer ${random(20_000)}`,
    city: CITIES[random(100)]!,
    sku: `shop${random(50)}:item${random(1000)}`,
    qty: `${random(9) + 1}`,
    price: random(10_000) / 100,
    month: MONTHS[random(12)]!,
    tags: Array.from({ length: random(4) + 1 }, () => `tag${random(200)}`),
  }
}

function nested(random: Random, id: number): NestedOrder {
  const { customer, city, sku, price, month, tags } = flat(random, id)
  return {
    id,
    customer: { name: customer, address: { city, zip: `${1000 + random(9000)}` } },
    sku,
    price: { net: price, currency: 'EUR' },
    month,
    lines: tags.map((item) => ({ item, qty: `${random(9)}` })),
    stock: { north: random(100), south: random(100) },
  }
}

function withOptional(count: number): (random: Random, id: number) => RaggedOrder {
  return (random, id) => {
    const order: Record<string, unknown> = { ...flat(random, id) }
    for (let n = 0; n < count; n++) if (random(2) === 0) order[`extra${n}`] = random(100)
    return order as RaggedOrder
  }
}

const MAKERS = { flat, nested, ragged: withOptional(4), scattered: withOptional(12) }

/** Each goes through JSON, so that it is laid out in memory as a record from a file or a request is. */
export function makeOrders(shape: keyof Orders, count: number): unknown[] {
  const random = seededRandom()
  return Array.from({ length: count }, (_, id): unknown =>
    JSON.parse(JSON.stringify(MAKERS[shape](random, id))),
  )
}

/** A step, and a loop that gives the same rows for this one kind of record. */
interface Contest<Order> {
  /** `{ name: argument }`, as `fromSpec` takes it. */
  readonly spec: object
  readonly loop: (orders: Order[]) => unknown[]
}

export type Contests<Order> = Readonly<Record<string, Contest<Order>>>

export const CITY_NAMES = new Map(CITIES.map((city) => [city, city.toUpperCase()]))

export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key)
  if (list === undefined) lists.set(key, [item])
  else list.push(item)
}

export const TAG_NAMES = ['tags[0]', 'tags[1]', 'tags[2]', 'tags[3]']
