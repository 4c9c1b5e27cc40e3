import { D2, groupBy, groupByOperators, MultiSet, output } from '@tanstack/db-ivm'
import { agg, aggregate, chain, input, live, type Step } from 'keyfold'
import { toOperator } from 'keyfold/rxjs'
import { Subject } from 'rxjs'

export interface Order {
  readonly id: number
  readonly shop: string
  readonly price: number
  readonly note: string
  readonly isCancelled: boolean
}

export interface Totals {
  readonly shop: string
  readonly n: number
  readonly sum: number | null
  readonly min: number | null
  readonly max: number | null
}

/** Applies one transaction. */
export type Send = (orders: readonly Order[]) => void

/** A view of each shop's totals, which tells of each row that changes. One that has gone is `null`. */
type OpenView = (tell: (shop: string, totals: Totals | null) => void) => Send

/** Runs a live view behind a `Subject`, as a dashboard would. */
export function openLive<Row>(
  view: Step<Order | readonly Order[], Row>,
  tell: (row: Row) => void,
): Send {
  const orders$ = new Subject<Order | readonly Order[]>()
  orders$.pipe(toOperator(view)).subscribe(tell)
  return (orders) => orders$.next(orders.length === 1 ? orders[0]! : orders)
}

const withKeyfold: OpenView = (tell) =>
  openLive(
    chain(
      input<Order | readonly Order[]>(),
      live({
        key: 'id',
        deleted: { isCancelled: true },
        step: aggregate({
          by: 'shop',
          fields: {
            n: agg.count(),
            sum: agg.sum('price'),
            min: agg.min('price'),
            max: agg.max('price'),
          },
        }),
      }),
    ),
    ({ before, after }) => tell((after ?? before)!.shop, after),
  )

interface Shop {
  readonly prices: Map<number, number>
  /** Partial sums that share no bits, so that a price can be taken out exactly. */
  readonly partials: number[]
  min: number
  max: number
}

function addExactly(partials: number[], value: number): void {
  let carried = value
  let kept = 0
  for (const partial of partials) {
    const sum = carried + partial
    const rounded = sum - carried
    const lost = carried - (sum - rounded) + (partial - rounded)
    if (lost !== 0) partials[kept++] = lost
    carried = sum
  }
  partials[kept++] = carried
  if (partials.length > kept) partials.length = kept
}

/** It goes through a shop's prices only when the least or the greatest has gone. */
const byHand: OpenView = (tell) => {
  const shopOf = new Map<number, string>()
  const shops = new Map<string, Shop>()

  function remove(id: number, name: string): void {
    const shop = shops.get(name)!
    const price = shop.prices.get(id)!
    shop.prices.delete(id)
    addExactly(shop.partials, -price)
    if (price !== shop.min && price !== shop.max) return
    shop.min = Infinity
    shop.max = -Infinity
    for (const other of shop.prices.values()) {
      shop.min = Math.min(shop.min, other)
      shop.max = Math.max(shop.max, other)
    }
  }

  function add({ id, shop: name, price }: Order): void {
    let shop = shops.get(name)
    if (shop === undefined) {
      shop = { prices: new Map(), partials: [], min: price, max: price }
      shops.set(name, shop)
    }
    shop.prices.set(id, price)
    addExactly(shop.partials, price)
    shop.min = Math.min(shop.min, price)
    shop.max = Math.max(shop.max, price)
  }

  function report(name: string): void {
    const { prices, partials, min, max } = shops.get(name)!
    const sum = partials.reduce((total, partial) => total + partial)
    if (prices.size === 0) shops.delete(name)
    tell(name, prices.size === 0 ? null : { shop: name, n: prices.size, sum, min, max })
  }

  return (orders) => {
    for (const order of orders) {
      const former = shopOf.get(order.id)
      if (former !== undefined) remove(order.id, former)
      if (order.isCancelled) shopOf.delete(order.id)
      else {
        shopOf.set(order.id, order.shop)
        add(order)
        report(order.shop)
      }
      if (former !== undefined && (order.isCancelled || former !== order.shop)) report(former)
    }
  }
}

/** It has to be given each row's former version, so a `Map` keeps those. */
const withDbIvm: OpenView = (tell) => {
  const { count, sum, min, max } = groupByOperators
  const priceOf = ({ price }: Order): number => price
  const graph = new D2()
  const source = graph.newInput<Order>()
  source.pipe(
    groupBy(({ shop }: Order) => ({ shop }), {
      n: count<Order>(),
      sum: sum(priceOf),
      min: min(priceOf),
      max: max(priceOf),
    }),
    output((message) => {
      for (const [[, row], times] of message.getInner()) if (times < 0) tell(row.shop, null)
      for (const [[, row], times] of message.getInner())
        if (times > 0) tell(row.shop, row as Totals)
    }),
  )
  graph.finalize()
  const present = new Map<number, Order>()
  return (orders) => {
    const differences: [Order, number][] = []
    for (const order of orders) {
      const former = present.get(order.id)
      if (former !== undefined) differences.push([former, -1])
      if (order.isCancelled) present.delete(order.id)
      else {
        present.set(order.id, order)
        differences.push([order, 1])
      }
    }
    source.sendData(new MultiSet(differences))
    graph.run()
  }
}

export const SHOP_VIEWS = { withKeyfold, byHand, withDbIvm }
