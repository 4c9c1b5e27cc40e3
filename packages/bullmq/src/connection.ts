import { connectRedis, type RedisConnection } from '@keyfold/redis'
import type { ConnectionOptions } from 'bullmq'
import { Redis, type RedisOptions } from 'ioredis'

/** A `redis://` or `rediss://` URL, or ioredis options. */
export type RedisAddress = string | RedisOptions

export interface Connection extends RedisConnection<Redis> {
  /** What each of BullMQ's classes takes, to use this connection. */
  readonly forBullmq: { connection: ConnectionOptions; skipVersionCheck: boolean }
}

/** Fails at once if Redis is not there. A connection that is lost later follows `options`. */
export async function connect(address: RedisAddress, options: RedisOptions): Promise<Connection> {
  const connection = await connectRedis(Redis, address, options)
  // BullMQ asks for the version with INFO, which a managed Redis may forbid.
  const info = await connection.client.info('replication').catch(() => undefined)
  if (info?.includes('role:slave')) {
    connection.client.disconnect()
    throw connection.failure('cannot write to', 'it is a replica; name its primary')
  }
  const skipVersionCheck = info === undefined
  return { ...connection, forBullmq: { connection: connection.client, skipVersionCheck } }
}
