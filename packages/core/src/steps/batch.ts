import { allOf } from '../engine/held.js'
import { NOTHING } from '../engine/stage.js'
import { createStep, type Step } from '../engine/step.js'
import { readCount } from '../option/check.js'
import { wholeRecord } from '../path/selector.js'

/**
 * Lists of `n` records. Emits each when it is full, and the remainder at the end of input. Keeps one
 * list.
 *
 * @example
 * batch(500)
 */
export function batch<T>(n: number): Step<T, T[]> {
  return createStep('batch', n, () => {
    readCount('n', n, 1)
    return {
      reads: [wholeRecord()],
      listsRecords: true,
      emits: 'as groups close',
      open() {
        let records: unknown[] = []
        return {
          push: (record) => (records.push(record) === n ? records.splice(0) : NOTHING),
          flush: () => (records.length === 0 ? [] : [records.splice(0)]),
          afterFlush: 'continues',
          save: () => records,
          load(saved) {
            records = saved as unknown[]
          },
          held: () => [allOf(records)],
        }
      },
    }
  })
}
