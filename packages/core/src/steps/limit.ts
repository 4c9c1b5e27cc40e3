import { passing } from '../engine/field-facts.js'
import { createStep, type Step } from '../engine/step.js'
import type { LiveForm } from '../live/forms.js'
import { readCount } from '../option/check.js'

/**
 * The first `n` records, at once. It stops the source on the last of them; later steps still flush.
 * Keeps a count.
 *
 * @example
 * chain(orderBy({ desc: 'ms' }), limit(10))
 */
export function limit<T>(n: number): Step<T, T> {
  return createStep('limit', n, () => {
    readCount('n', n, 0)
    return {
      ...passing([]),
      emits: 'at once',
      keepsOnlyKeys: true,
      live: { does: 'takes', n } satisfies LiveForm,
      open(context) {
        let passed = 0
        if (n === 0) context.stop()
        return {
          push(record) {
            if (++passed === n) context.stop()
            return record
          },
          save: () => passed,
          load(saved) {
            passed = saved as number
          },
        }
      },
    }
  })
}
