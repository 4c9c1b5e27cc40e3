// A paged API as an async generator. `limit` stops the paging, so no page is fetched in vain.
// npx tsx examples/paged-api.ts
import { agg, aggregate, chain, explode, iterate, limit, orderBy, where } from 'keyfold/iter'
import { startDemoServer } from './demo-server.js'

interface Order {
  id: number
  paid: boolean
  lines: { sku: string; qty: number }[]
}

async function* fetchOrders(api: URL): AsyncGenerator<Order> {
  for (let next: string | undefined = '/orders'; next !== undefined;) {
    console.log(`GET ${next}`)
    const response = await fetch(new URL(next, api))
    const page = (await response.json()) as { orders: Order[]; next?: string }
    yield* page.orders
    next = page.next
  }
}

const bestSellers = iterate(
  fetchOrders(await startDemoServer()),
  chain(
    where({ paid: true }),
    limit(5),
    explode({ path: 'lines', as: 'line' }),
    aggregate({ by: 'line.sku', fields: { sold: agg.sum('line.qty') } }),
    orderBy({ desc: 'sold' }),
  ),
)

for await (const { sku, sold } of bestSellers) console.log(`${sku}: ${sold}`)
