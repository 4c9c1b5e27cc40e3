import { Writable } from 'node:stream'
import type { KeyfoldError } from '@keyfold/core'
import type { By, CheckBy, KeyOf } from '@keyfold/core/adapter'
import { inStep, readCount, readFunction, readOptions, readRoute } from '@keyfold/core/internal'
import { acceptNull, recordIn } from '../accept-null.js'
import { BatchedDelivery, DirectDelivery } from './deliveries.js'
import { Outlets, type Open } from './outlets.js'

const DEFAULT_MAX_OPEN = 128

/** After this many, the keys are plainly too many to stay open, and records go out in batches. */
const MOST_REOPENINGS = 256

/**
 * A `Writable` that sends each record to the writable of its key, with backpressure. At most
 * `maxOpen` (default 128) are open: the one least recently used is ended to make room, and `open`
 * is called again if its key returns, with `isReopened` set so that it can append. Once keys
 * keep returning, their records are held for a while, and written together.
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
  const fail = (error: Error): void => void router.destroy(error)

  const router: Writable = new Writable({
    objectMode: true,
    write(chunk: unknown, _, callback) {
      let room
      try {
        const record = recordIn(chunk)
        const routed = route(record)
        if (outlets.reopenings >= MOST_REOPENINGS)
          batched ??= new BatchedDelivery(outlets, maxOpen, direct.end(), fail)
        if (routed !== undefined) room = (batched ?? direct).send(routed, record)
      } catch (error) {
        return callback(error as Error)
      }
      if (room === undefined) callback()
      else room.then(() => callback(), callback)
    },
    final(callback) {
      const delivery = batched ?? direct
      delivery.end().then(() => callback(), callback)
    },
    destroy(error, callback) {
      batched?.cancel()
      outlets.destroy()
      callback(error)
    },
  })
  const outlets = new Outlets(options.open as Open, router)
  const direct = new DirectDelivery(outlets, maxOpen)
  let batched: BatchedDelivery | undefined
  return acceptNull(router)
}
