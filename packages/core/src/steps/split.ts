import { passing, withColumns, type FieldFacts } from '../engine/field-facts.js'
import { createStep, eachRecord, type Step } from '../engine/step.js'
import { wrongType } from '../error/describe.js'
import { isMissing } from '../kind/kinds.js'
import { badOption, readList, readOptions, readText } from '../option/check.js'
import { checkApart } from '../path/check-apart.js'
import type { CheckSelector } from '../path/check-types.js'
import { Draft } from '../path/draft.js'
import type { Query } from '../path/query.js'
import { readDefinitePath, selectionOf } from '../path/selector.js'
import type { Get } from '../path/types.js'
import type { Change, RemoveAt, SetAt, Write } from '../path/write-types.js'
import { writerAt } from '../shape/edits.js'
import { reachOf } from '../shape/reach.js'
import { Rebuilder } from '../shape/rebuilder.js'

type Absent<Value> = Extract<Value, null | undefined>

/** Text always has a first part, and may have no second. */
type Split<T, P, Into> = [Into] extends [never]
  ? SetAt<T, P, string[] | Absent<Get<T, P>>>
  : Into extends readonly [infer First, ...infer Rest]
    ? Write<
        RemoveAt<T, P>,
        | Change<T, First, [Absent<Get<T, P>>] extends [never] ? string : string | undefined>
        | Change<T, Rest[number], string | undefined>
      >
    : unknown

/**
 * Splits text at `on` into a list, or `into` the named fields: the last takes the rest, and the
 * source field goes. Missing and `null` give no parts, and other values are rejected. Emits at
 * once, and keeps nothing.
 *
 * @example
 * split({ path: 'sku', on: ':', into: ['shop', 'item'] })
 */
export function split<
  T,
  const P extends string,
  const Into extends readonly string[] = never,
>(options: {
  readonly path: P & CheckSelector<T, P, string>
  readonly on: string
  readonly into?: Into
}): Step<T, Split<T, P, Into>> {
  return createStep('split', options, () => {
    const given = readOptions(options, ['path', 'on', 'into'])
    const { query, read, path } = selectionOf(readDefinitePath('path', given.path))
    const on = readText('on', given.on)
    const writes = given.into === undefined ? undefined : readTargets(given.into)

    const facts: FieldFacts = {
      ...passing([query], [query, ...(writes ?? [])]),
      columns: (input) =>
        writes
          ? withColumns(
              input?.filter((name) => name !== query.fieldName),
              writes,
            )
          : input,
    }
    const writer = writes === undefined ? writerAt(query) : partsWriter(query, writes)
    return eachRecord(facts, (record) => {
      const text = read(record)
      if (typeof text !== 'string' && !isMissing(text)) throw wrongType('text', text, path)
      const parts = text?.split(on)
      if (writes === undefined) return parts === undefined ? record : writer.edit(record, [parts])
      if (parts !== undefined && parts.length > writes.length) {
        parts.push(parts.splice(writes.length - 1).join(on))
      }
      return writer.edit(record, parts ?? [])
    })
  })
}

/** Takes the text out, and puts each part at its target. */
function partsWriter(source: Query, targets: readonly Query[]): Rebuilder {
  return new Rebuilder(reachOf([source, ...targets]), (record, parts) => {
    const draft = new Draft(record)
    draft.remove(source.locate(record))
    parts.forEach((part, index) => draft.add(targets[index]!.locate(record), part))
    return draft.finish()
  })
}

function readTargets(into: unknown): Query[] {
  const targets = readList('into', into).map((path) => readDefinitePath('into', path))
  if (targets.length === 0) throw badOption('into', 'needs at least one path')
  checkApart(targets)
  return targets
}
