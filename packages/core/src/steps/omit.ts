import { isName, rearranging } from '../engine/field-facts.js'
import { createStep, eachRecord, type Step } from '../engine/step.js'
import { readList } from '../option/check.js'
import type { CheckPath } from '../path/check-types.js'
import { Draft } from '../path/draft.js'
import { readInnerPath } from '../path/selector.js'
import type { RemoveAt } from '../path/write-types.js'

/**
 * Removes the matches of each path; lists close up. Emits at once, and keeps nothing.
 *
 * @example
 * omit(['password', 'cards[*].number'])
 */
export function omit<T, const Paths extends readonly string[]>(
  paths: Paths & CheckPath<T, Paths[number]>,
): Step<T, RemoveAt<T, Paths[number]>> {
  return createStep('omit', paths, () => {
    const reads = readList('paths', paths).map((path) => readInnerPath('paths', path))
    const push = (record: unknown): unknown => {
      const draft = new Draft(record)
      for (const query of reads) query.forEach(record, (_, location) => draft.remove(location))
      return draft.finish()
    }
    return eachRecord(
      { reads, passesRecord: true, moves: reads.filter(isName), ...rearranging(push) },
      push,
    )
  })
}
