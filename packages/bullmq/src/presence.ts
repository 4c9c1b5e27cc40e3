/**
 * How a submitter knows that a queue has workers: they keep their names in a set that expires.
 * BullMQ's own count needs CLIENT LIST, which managed Redis forbids, and which also lists the
 * workers of other database numbers.
 */
import { randomUUID } from 'node:crypto'
import type { Redis } from 'ioredis'
import { keyOf } from './queue.js'

const WORKERS = 'keyfold-workers'

/** In milliseconds. A worker that is silent for `LIFE` has lost its task's lock too. */
const BEAT = 1000
const LIFE = 15_000

/** Says that a worker is there, until the returned function is called. */
export async function announce(client: Redis, queue: string): Promise<() => Promise<void>> {
  const key = keyOf(queue, WORKERS)
  const name = randomUUID()
  const beat = async (): Promise<void> => {
    await Promise.all([client.sadd(key, name), client.pexpire(key, LIFE)])
  }
  await beat()
  // The worker reports trouble with Redis, and beats would only pile up while it lasts.
  const timer = setInterval(() => {
    if (client.status === 'ready') beat().catch(() => {})
  }, BEAT)
  return async () => {
    clearInterval(timer)
    if (client.status === 'ready') await client.srem(key, name).catch(() => {})
  }
}

export async function hasWorkers(client: Redis, queue: string): Promise<boolean> {
  const key = keyOf(queue, WORKERS)
  // This removes nobody. Being a write, it moves a connection off a server that has become a replica.
  await client.srem(key, '')
  return (await client.exists(key)) === 1
}
