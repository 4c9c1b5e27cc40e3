import { badOption, isPlainObject } from '@keyfold/core/internal'

/** Checks the `redis` option. No message quotes it: a malformed URL can hold a password anywhere. */
export function readRedisAddress(address: unknown): string | object {
  if (isPlainObject(address)) {
    if (!address.keyPrefix) return address
    throw badOption(
      'redis',
      'cannot have a keyPrefix; put the prefix in the names of queues and streams',
    )
  }
  if (typeof address !== 'string') throw badOption('redis', 'must be a URL or ioredis options')
  const url = URL.canParse(address) ? new URL(address) : undefined
  if (url === undefined || !isRedisUrl(url)) {
    throw badOption(
      'redis',
      'must be a URL such as redis://host:6379, with any password percent-encoded',
    )
  }
  // ioredis turns TLS on only for text that starts with exactly "rediss://", as `href` does.
  return url.href
}

function isRedisUrl({
  protocol,
  hostname,
  pathname,
  search,
  hash,
  username,
  password,
}: URL): boolean {
  const hasStrayPercent = /%(?![\da-f]{2})/i.test(`${username}:${password}`)
  const hasCutPassword = `${search}${hash}`.includes('@')
  return (
    /^rediss?:$/.test(protocol) &&
    hostname !== '' &&
    /^\/?\d*$/.test(pathname) &&
    !hasStrayPercent &&
    !hasCutPassword
  )
}
