import { KeyfoldError, type ErrorCode } from '@keyfold/core'
import { messageOf } from '@keyfold/core/internal'
import { readRedisAddress } from './address.js'

const CONNECT_TIMEOUT = 5000

/** What ioredis takes from `reconnectOnError` to mean so. */
const RECONNECT_AND_RESEND = 2

/** The part of an ioredis client that is used here. The caller brings ioredis; this package has none. */
interface RedisClient {
  readonly options: { host?: string; port?: number; path?: string; password?: string; db?: number }
  on(event: 'error', listener: (error: Error) => void): unknown
  connect(): Promise<void>
  select(database: number): Promise<unknown>
  ping(): Promise<unknown>
  disconnect(): void
}

/** A client, and a way to speak of it that shows no password. */
export interface RedisConnection<Client> {
  readonly client: Client
  /** Host and port. */
  readonly place: string
  /** The error for something that went wrong with it, such as `failure('lost', cause)`. */
  failure(what: string, cause: unknown): KeyfoldError
}

/**
 * Connects to a URL, or with ioredis options, and fails at once if Redis is not there. A connection
 * that is lost later is made again. `options` are ioredis's, and win over the user's. Errors
 * have this `code`.
 */
export async function connectRedis<Client extends RedisClient>(
  Redis: new () => Client,
  address: unknown,
  options: object,
  code: ErrorCode = 'cluster',
): Promise<RedisConnection<Client>> {
  let isEstablished = false
  const settings = {
    lazyConnect: true,
    connectTimeout: CONNECT_TIMEOUT,
    retryStrategy: (attempt: number) => (isEstablished ? Math.min(attempt * 200, 2000) : null),
    reconnectOnError: (error: Error) => (isReplica(error) ? RECONNECT_AND_RESEND : false),
    ...options,
  }
  const checked = readRedisAddress(address)
  const given = typeof checked === 'string' ? [checked, settings] : [{ ...checked, ...settings }]
  const client = Reflect.construct(Redis, given) as Client
  const { host, port, path, password, db } = client.options
  const place = path ?? `${host}:${port}`
  let lastError: unknown
  client.on('error', (error) => (lastError = error))

  // The cause is left out on purpose: ioredis attaches the failed command, AUTH and all.
  const failure = (what: string, cause: unknown): KeyfoldError => {
    const message = messageOf(cause) || ((cause as NodeJS.ErrnoException).code ?? 'no answer')
    return new KeyfoldError(
      code,
      `${what} Redis at ${place}: ${password ? message.replaceAll(password, '***') : message}`,
    )
  }
  // Something may accept the connection, and then say nothing.
  const timer = setTimeout(() => {
    lastError = new Error('no answer')
    client.disconnect()
  }, 2 * CONNECT_TIMEOUT)
  try {
    await client.connect()
    // If the server has no database of this number, ioredis goes on in database 0.
    await (db ? client.select(db) : client.ping())
  } catch (error) {
    client.disconnect()
    throw failure('cannot reach', lastError ?? error)
  } finally {
    clearTimeout(timer)
  }
  isEstablished = true
  return { client, place, failure }
}

/** A failover leaves a connection on a replica, while its address leads to the new primary. */
function isReplica({ message }: Error): boolean {
  return /\bREADONLY\b|^UNBLOCKED force/.test(message)
}
