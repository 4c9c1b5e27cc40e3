import { holding, unpacked, type Carrier } from '../engine/carrier.js'
import { passing } from '../engine/field-facts.js'
import { allOf } from '../engine/held.js'
import { NOTHING, type Stage } from '../engine/stage.js'
import { createStep, type Step } from '../engine/step.js'
import { readCount } from '../option/check.js'

/**
 * The last `n` records, in their order. Emits at the end of input, and keeps `n` records.
 *
 * @example
 * chain(where({ level: 'error' }), tail(10))
 */
export function tail<T>(n: number): Step<T, T> {
  return createStep('tail', n, () => {
    readCount('n', n, 0)
    return {
      ...passing([]),
      emits: 'at the end',
      ...holding((carrier) => () => openTail(n, carrier)),
    }
  })
}

function openTail(n: number, carrier: Carrier): Stage {
  // Once the ring is full, each record takes the place of the oldest.
  let ring: unknown[] = []
  let oldest = 0
  const inOrder = (): unknown[] => ring.slice(oldest).concat(ring.slice(0, oldest))
  return {
    push(record) {
      if (ring.length < n) ring.push(carrier.pack(record))
      else if (n > 0) {
        ring[oldest] = carrier.pack(record)
        oldest = (oldest + 1) % n
      }
      return NOTHING
    },
    flush: () => unpacked(carrier, inOrder()),
    save: inOrder,
    load(saved) {
      ring = saved as unknown[]
    },
    held: () => [allOf(ring)],
  }
}
