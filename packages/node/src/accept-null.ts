import type { Writable } from 'node:stream'

/** Stands for a `null` record in a stream's buffer. */
const NULL = Symbol('null')

/**
 * Lets a stream be written `null`, which Node refuses. A step can give that row, and `pipeline`
 * writes the rows of `iterate` as they are. The stream reads its records with {@link recordIn}.
 */
export function acceptNull<Stream extends Writable>(stream: Stream): Stream {
  const write = stream.write.bind(stream) as (...given: unknown[]) => boolean
  stream.write = (record: unknown, encoding?: unknown, callback?: unknown) =>
    write(record === null ? NULL : record, encoding, callback)
  return stream
}

export function recordIn<T>(chunk: T): T {
  return chunk === NULL ? (null as T) : chunk
}
