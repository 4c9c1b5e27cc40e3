import { KeyfoldError } from '@keyfold/core'
import { badOption, isPlainObject, messageOf } from '@keyfold/core/internal'
import { Redis, type RedisOptions } from 'ioredis'

/** A `redis://` or `rediss://` URL, or ioredis options. */
export type RedisAddress = string | RedisOptions

const CONNECT_TIMEOUT = 5000

/** A client, and a way to speak of it that shows no password. */
export interface Connection {
  readonly client: Redis
  /** Host and port. */
  readonly place: string
  /** The error for something that went wrong with it. */
  failure(what: string, cause: unknown): KeyfoldError
}

/** Fails at once if Redis is not there. A connection that is lost later follows `options`. */
export async function connect(address: RedisAddress, options: RedisOptions): Promise<Connection> {
  let isEstablished = false
  const settings: RedisOptions = {
    ...options,
    lazyConnect: true,
    connectTimeout: CONNECT_TIMEOUT,
    retryStrategy: (attempt) => (isEstablished ? Math.min(attempt * 200, 2000) : null),
  }
  const client =
    typeof address === 'string'
      ? new Redis(checkUrl(address), settings)
      : new Redis({ ...checkOptions(address), ...settings })
  const { host, port, path, password } = client.options
  const place = path ?? `${host}:${port}`
  let lastError: unknown
  client.on('error', (error) => (lastError = error))

  // The cause is left out on purpose: ioredis attaches the failed command, AUTH and all.
  const failure = (what: string, cause: unknown): KeyfoldError => {
    const message = messageOf(cause) || ((cause as NodeJS.ErrnoException).code ?? 'no answer')
    return new KeyfoldError(
      'cluster',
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
    await client.ping()
  } catch (error) {
    client.disconnect()
    throw failure('cannot reach', lastError ?? error)
  } finally {
    clearTimeout(timer)
  }
  isEstablished = true
  return { client, place, failure }
}

/** No message quotes the address: a malformed one can hold a password anywhere. */
function checkUrl(address: string): string {
  const url = URL.canParse(address) ? new URL(address) : undefined
  const isValid =
    url !== undefined && /^rediss?:$/.test(url.protocol) && /^\/?\d*$/.test(url.pathname)
  if (isValid && url.hostname !== '' && !`${url.search}${url.hash}`.includes('@')) return address
  throw badOption(
    'redis',
    'must be a URL such as redis://host:6379, with any password percent-encoded',
  )
}

function checkOptions(address: unknown): RedisOptions {
  if (!isPlainObject(address)) throw badOption('redis', 'must be a URL or ioredis options')
  return address
}
