import { property } from '../codegen/builder.js'
import { compile, literal, WIDEST_GENERATED } from '../codegen/compile.js'
import { whenWarm } from '../codegen/when-warm.js'
import { NOTHING, type Context, type Stage } from '../engine/stage.js'
import { emit, type Behavior } from '../engine/step.js'
import { isObject } from '../kind/kinds.js'
import type { Query } from '../path/query.js'
import { FIRST_RECORDS } from '../watch/path-watcher.js'
import { itemRow, openLists } from './explode.js'

/** Gives a partial row for each item of a record's list, or `undefined` if the record is unusual. */
type PartialRows = (record: unknown) => unknown[] | undefined

/** A partial row keeps its record here, so that a reject or a snapshot can have the whole row. */
const RECORD = /* @__PURE__ */ Symbol('record')

/**
 * Explodes the list at `source` for a behavior that only reads the rows, and hands none on. If its
 * paths allow, it gets partial rows, with just the fields that it reads. That saves copying the
 * record for each item.
 */
export function explodeInto(source: Query, reader: Behavior): Behavior[] {
  const explode = openLists(source)
  const list = source.name
  const fields = fieldsHolding(reader.reads)
  if (list === undefined || fields === undefined) return [explode, reader]

  const others = fields.filter((name) => name !== list)
  const partialRows = whenWarm<Parameters<PartialRows>, ReturnType<PartialRows>>(
    () => undefined,
    () => compilePartialRows(list, others),
  )
  const rowFor = itemRow(source)
  const toWhole = (row: unknown): unknown =>
    isObject(row) && RECORD in row ? rowFor(row[RECORD], [source.read(row)]) : row
  return [
    { ...explode, open: (context) => openStage(explode, partialRows, context) },
    { ...reader, toWhole },
  ]
}

/** The top-level fields that these paths can lead into, or `undefined` if that may be any. */
function fieldsHolding(paths: readonly Query[]): string[] | undefined {
  const fields = new Set<string>()
  for (const { leadingNames, flatName } of paths) {
    if (leadingNames[0] === undefined) return undefined
    fields.add(leadingNames[0])
    if (flatName !== undefined) fields.add(flatName)
  }
  return [...fields]
}

/** The first rows of a run are whole, since a warning about a misspelt path suggests their fields. */
function openStage(explode: Behavior, partialRows: PartialRows, context: Context): Stage {
  let recordsWithRows = 0
  const whole = explode.open({
    ...context,
    emitAll(rows) {
      recordsWithRows++
      return context.emitAll(rows)
    },
  })
  return {
    push(record) {
      const rows = recordsWithRows < FIRST_RECORDS ? undefined : partialRows(record)
      if (rows !== undefined) return emit(context, rows)
      const row = whole.push(record)
      if (row !== NOTHING) recordsWithRows++
      return row
    },
  }
}

/**
 * The loop finds the fields that a copy would have, whatever the record's shape, and calls the same
 * getters. If one throws, the record goes the plain way, which rejects it.
 */
function compilePartialRows(list: string, others: readonly string[]): PartialRows | undefined {
  if (others.length > WIDEST_GENERATED) return undefined
  const names = [list, ...others]
  const source = `(record) => {
    if (typeof record !== 'object' || record === null) return undefined
    if (${names.map((name) => `${literal(name)} in base`).join(' || ')}) return undefined
    try {
      if (!Array.isArray(record[${literal(list)}]) || Object.getPrototypeOf(record) !== base) return undefined
      let ${names.map((_, index) => `value${index}`).join()}
      for (const name in record) {
        const value = record[name]
        ${names.map((name, index) => `if (name === ${literal(name)}) value${index} = value`).join('\nelse ')}
      }
      const rows = new Array(value0.length)
      for (let position = 0; position < rows.length; position++) {
        rows[position] = {
          ${property(list)}: value0[position],
          ${others.map((name, index) => `${property(name)}: value${index + 1},`).join('\n')}
          [RECORD]: record,
        }
      }
      return rows
    } catch {
      return undefined
    }
  }`
  return compile<PartialRows>(source, { RECORD, base: Object.prototype })
}
