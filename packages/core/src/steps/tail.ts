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
    return { reads: [], passesRecord: true, open: () => openTail(n) }
  })
}

function openTail(n: number): Stage {
  // Once the ring is full, each record takes the place of the oldest.
  let ring: unknown[] = []
  let oldest = 0
  const inOrder = (): unknown[] => ring.slice(oldest).concat(ring.slice(0, oldest))
  return {
    push(record) {
      if (ring.length < n) ring.push(record)
      else if (n > 0) {
        ring[oldest] = record
        oldest = (oldest + 1) % n
      }
      return NOTHING
    },
    flush: inOrder,
    save: inOrder,
    load(saved) {
      ring = saved as unknown[]
    },
    held: () => [allOf(ring)],
  }
}
