import { connectRedis, type RedisConnection } from '@keyfold/node/internal'
import { Redis, type RedisOptions } from 'ioredis'

/** A `redis://` or `rediss://` URL, or ioredis options. */
export type RedisAddress = string | RedisOptions

export type Connection = RedisConnection<Redis>

/** Fails at once if Redis is not there. A connection that is lost later follows `options`. */
export function connect(address: RedisAddress, options: RedisOptions): Promise<Connection> {
  return connectRedis(Redis, address, options)
}
