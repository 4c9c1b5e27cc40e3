// A local server for the examples to talk to: a live stream of clicks, and a paged API of orders.
import { once } from 'node:events'
import { createServer, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'

const CLICKS = [
  ['10:00:05', 'a'],
  ['10:00:20', 'b'],
  ['10:00:40', 'a'],
  ['10:01:10', 'a'],
  ['10:00:58', 'c'],
  ['10:03:30', 'b'],
  ['10:07:00', 'a'],
]

async function streamClicks(response: ServerResponse): Promise<void> {
  for (const [time, user] of CLICKS) {
    response.write(`${JSON.stringify({ time: `2026-01-05T${time}Z`, user })}\n`)
    await sleep(100)
  }
  response.end()
}

/** Its pages never end, as with a large API. */
function sendOrders(response: ServerResponse, page: number): void {
  const orders = [1, 2, 3]
    .map((n) => page * 3 + n)
    .map((id) => ({
      id,
      paid: id % 4 !== 0,
      lines: [
        { sku: `sku-${id % 3}`, qty: id },
        { sku: 'bag', qty: 1 },
      ],
    }))
  response.end(JSON.stringify({ orders, next: `/orders?page=${page + 1}` }))
}

/** Starts it on a free port. It does not keep the process alive. */
export async function startDemoServer(): Promise<URL> {
  const server = createServer((request, response) => {
    const url = new URL(request.url ?? '/', 'http://localhost')
    response.setHeader('connection', 'close')
    if (url.pathname === '/clicks') void streamClicks(response)
    else sendOrders(response, Number(url.searchParams.get('page')))
  })
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  return new URL(`http://127.0.0.1:${(server.address() as AddressInfo).port}`)
}
