import type { Readable, Writable } from 'node:stream'

/**
 * Stops a piped source early, in a way that `pipeline` takes for a clean end, if that is safe.
 *
 * `pipeline` waits for every stream's `end`, and reports a destroyed source as a premature close.
 * So the source is said to have ended, and then destroyed. That is not done to a stream with other
 * readers, to a duplex, whose own source would wait for ever, or to an HTTP request, whose socket
 * is still to carry the response.
 */
export function endSource(source: Readable, destination: Writable): boolean {
  const isShared = source.listenerCount('data') > 1
  const isRequest = 'method' in source && typeof source.method === 'string'
  if (isShared || isRequest || 'write' in source || source.readableEnded) return false
  source.unpipe(destination)
  source.emit('end')
  source.destroy()
  return true
}
