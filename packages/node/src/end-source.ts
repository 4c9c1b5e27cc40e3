/** What a Transform must know of the streams around it, to end before its input does. */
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
  const isRequest = 'method' in source && typeof source.method === 'string'
  if (isShared(source) || isRequest || 'write' in source || source.readableEnded) return false
  source.unpipe(destination)
  source.emit('end')
  source.destroy()
  return true
}

export function isShared(source: Readable): boolean {
  return source.listenerCount('data') > 1
}

/**
 * Whether Node's `compose` is among the callers. A composed stream never finishes if the output of
 * one of its stages ends before the input, and the stack is the only sign that a stage is in one.
 */
export function isComposing(): boolean {
  return /streams[/\\]compose\b/.test(new Error().stack ?? '')
}
