import { isName, rearranging } from '../engine/field-facts.js'
import { createStep, eachRecord, type Step } from '../engine/step.js'
import { readList } from '../option/check.js'
import type { CheckPath } from '../path/check-types.js'
import { readInnerPath } from '../path/selector.js'
import type { RemoveAt } from '../path/write-types.js'
import { removerOf } from '../shape/edits.js'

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
    const { plain, push } = removerOf(reads)
    const facts = rearranging((record) => plain(record, []))
    return eachRecord({ reads, passesRecord: true, moves: reads.filter(isName), ...facts }, push)
  })
}
