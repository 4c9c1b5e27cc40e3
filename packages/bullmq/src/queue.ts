import { KeyfoldError } from '@keyfold/core'
import { badOption, messageOf, readText } from '@keyfold/core/internal'
import type { Connection } from './connection.js'
import { DEFAULT_QUEUE } from './protocol.js'

export function readQueue(option: unknown): string {
  const queue = readText('queue', option ?? DEFAULT_QUEUE)
  if (queue !== '' && !queue.includes(':')) return queue
  throw badOption('queue', 'must be a name without ":", which BullMQ keeps for its own keys')
}

/** A key among BullMQ's own, so that access rules and hash tags cover both. */
export function keyOf(queue: string, name: string): string {
  return `bull:${queue}:${name}`
}

/** Throws if this Redis cannot hold the queue, or this user may not use it. */
export async function checkQueue(connection: Connection, queue: string): Promise<void> {
  try {
    // BullMQ's scripts take several of a queue's keys at once, as this does.
    await connection.client.exists(keyOf(queue, 'wait'), keyOf(queue, 'active'))
  } catch (error) {
    if (!/^(CROSSSLOT|MOVED|CLUSTERDOWN)\b/.test(messageOf(error)))
      throw connection.failure(`cannot use the queue "${queue}" in`, error)
    throw new KeyfoldError(
      'cluster',
      `${connection.place} is a node of a Redis Cluster, and a queue must lie whole on the server that is named; use a Redis that is not clustered, or a queue name in braces, such as "{keyfold}", with the node that holds it`,
    )
  }
}
