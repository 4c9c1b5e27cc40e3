import { isName, rearranging } from '../engine/field-facts.js'
import { createStep, eachRecord, type Step } from '../engine/step.js'
import { checkDistinct, readFields } from '../option/check.js'
import type { CheckKeys } from '../path/check-types.js'
import { Draft } from '../path/draft.js'
import { formatPath } from '../path/format-path.js'
import type { Location } from '../path/segment.js'
import { readDefinitePath } from '../path/selector.js'
import type { Get } from '../path/types.js'
import type { Change, Gone, Write } from '../path/write-types.js'
import { fieldEntries } from '../record/fields.js'
import { reachOf } from '../shape/reach.js'
import { Rebuilder } from '../shape/rebuilder.js'

type Renamed<T, Names> = Write<
  Write<T, Change<T, keyof Names, Gone>>,
  { [From in keyof Names]: Change<T, Names[From], Get<T, From>> }[keyof Names]
>

/**
 * Moves values from one path to another, all at once, so two names can swap. A field renamed within
 * its object keeps its place. A record in which a target is taken is rejected. Emits at once, and
 * keeps nothing.
 *
 * @example
 * rename({ 'Cost Total $': 'cost', 'geo.lat': 'latitude' })
 */
export function rename<T, const Names extends { readonly [from: string]: string }>(
  names: Names & CheckKeys<T, Names>,
): Step<T, Renamed<T, Names>> {
  return createStep('rename', names, () => {
    const entries = fieldEntries(readFields('names', names, '{ from: to }'))
    const reads = entries.map(([from]) => readDefinitePath(from, from))
    const writes = entries.map(([from, to]) => readDefinitePath(from, to))
    checkDistinct(writes.map(({ segments }) => formatPath(segments)))

    const move = (record: unknown): unknown => {
      const draft = new Draft(record)
      const moves: { from: Location; to: Location; value: unknown }[] = []
      reads.forEach((source, index) => {
        source.forEach(record, (value, from) => {
          moves.push({ from: from.slice(), to: writes[index]!.locate(record), value })
        })
      })
      for (const { from, to } of moves) draft.removeFor(from, to)
      for (const { to, value } of moves) draft.add(to, value)
      return draft.finish()
    }
    const { push } = new Rebuilder(reachOf([...reads, ...writes]), move)
    // The value of a target that is taken is named in the reject, so it is not just moved.
    const vacated = writes.filter((target) => reads.some(({ name }) => name === target.name))
    const moves = [...reads, ...writes].every(isName) ? [...reads, ...vacated] : []
    return eachRecord({ reads, writes, passesRecord: true, moves, ...rearranging(move) }, push)
  })
}
