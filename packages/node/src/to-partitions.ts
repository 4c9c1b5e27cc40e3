import { Writable } from 'node:stream'
import { finished } from 'node:stream/promises'
import type { KeyfoldError } from '@keyfold/core'
import {
  ExpiringIndex,
  inStep,
  KeyIndex,
  readCount,
  readFunction,
  readOptions,
  readRoute,
  wrongType,
  type By,
  type CheckBy,
  type Key,
  type KeyOf,
} from '@keyfold/core/internal'

const DEFAULT_MAX_OPEN = 128

interface Partition {
  readonly key: Key
  readonly stream: Writable
  /** Settles when the stream has written all it was given. */
  readonly done: Promise<void>
}

/**
 * A `Writable` that sends each record to the writable of its key, with backpressure. At most
 * `maxOpen` (default 128) are open: the one least recently used is ended to make room, and `open`
 * is called again if its key returns, with `isReopened` set so that it can append.
 *
 * @example
 * toPartitions({ by: 'country', open: (country) => openSinkFor(country) })
 */
export function toPartitions<T = unknown, const B extends By<T> = By<T>>(options: {
  readonly by: B & CheckBy<T, B>
  readonly open: (
    key: KeyOf<T, B>,
    state: { readonly isReopened: boolean },
  ) => Writable | Promise<Writable>
  readonly maxOpen?: number
  readonly onReject?: (error: KeyfoldError, record: unknown) => void
}): Writable {
  const { route, maxOpen } = inStep('toPartitions', () => {
    const given = readOptions(options, ['by', 'open', 'maxOpen', 'onReject'])
    readFunction('open', given.open)
    const maxOpen = readCount('maxOpen', given.maxOpen ?? DEFAULT_MAX_OPEN, 1)
    return { route: readRoute('toPartitions', given)(), maxOpen }
  })
  const partitions = new ExpiringIndex<Partition>()
  const closedKeys = new KeyIndex<{ key: Key }>()
  const unfinished = new Set<Writable>()

  async function openPartition(key: Key, value: unknown): Promise<Partition> {
    if (partitions.size >= maxOpen) {
      const oldest = partitions.takeSeenBy(Infinity)!
      if (closedKeys.get(oldest.key) === undefined) closedKeys.add({ key: oldest.key })
      await end(oldest)
    }
    const isReopened = closedKeys.get(key) !== undefined
    const stream = await options.open(value as KeyOf<T, B>, { isReopened })
    if (typeof stream?.write !== 'function') throw wrongType('"open" to return a Writable', stream)
    const done = finished(stream, { readable: false })
    unfinished.add(stream)
    done.then(
      () => unfinished.delete(stream),
      (error: Error) => router.destroy(error),
    )
    if (router.destroyed) stream.destroy()
    return { key, stream, done }
  }

  function end({ stream, done }: Partition): Promise<void> {
    stream.end()
    return done
  }

  function send(partition: Partition, record: unknown, callback: () => void): void {
    partitions.touch(partition, 0)
    if (partition.stream.writableEnded)
      throw new Error(
        'toPartitions: the writable of a key was ended while it still had records coming',
      )
    if (partition.stream.write(record)) callback()
    else if (partition.stream.writableEnded) callback()
    else partition.stream.once('drain', callback)
  }

  const router: Writable = new Writable({
    objectMode: true,
    write(record: unknown, _, callback) {
      try {
        const routed = route(record)
        if (routed === undefined) return callback()
        const known = partitions.get(routed.key)
        if (known !== undefined) return send(known, record, callback)
        openPartition(routed.key, routed.value)
          .then((partition) => send(partition, record, callback))
          .catch(callback)
      } catch (error) {
        callback(error as Error)
      }
    },
    final(callback) {
      Promise.all(Array.from(partitions, ([partition]) => end(partition))).then(
        () => callback(),
        callback,
      )
    },
    destroy(error, callback) {
      for (const stream of unfinished) stream.destroy()
      callback(error)
    },
  })
  return router
}
