import { KeyfoldError } from '@keyfold/core'
import { recordBuilder, recordOf } from '@keyfold/formats/plugin'
import type { Column } from './column.js'
import { annotationOf, containerOf, leavesOf, nameOf, wrappedItem, type Field } from './schema.js'

/** Takes the next value of a field from its columns. */
type Read = () => unknown

/** The cursor of each leaf. The map's content changes with the row group. */
type Columns = ReadonlyMap<Field, Column>

/** As with a page, a few bytes could claim a list that fills the memory. */
const LONGEST_LIST = 2 ** 24

/** Puts records back together from their columns, by the entries' levels. */
export function recordReader(fields: readonly Field[], columns: Columns): Read {
  const build = recordBuilder(fields.map(({ element }) => element.name))
  const reads = fields.map((field) => fieldReader(field, columns))
  const values: unknown[] = reads.map(() => null)
  return () => {
    for (let index = 0; index < reads.length; index++) values[index] = reads[index]!()
    return build(values)
  }
}

function fieldReader(field: Field, columns: Columns): Read {
  const read = valueReader(field, columns)
  const { repetition_type: repetition } = field.element
  if (repetition === 'REPEATED') return listReader(field, read, columns)
  if (repetition === 'REQUIRED' || field.children.length === 0) return read
  const own = columnsOf(field, columns)
  return () => (skipIfAbsent(field, own) ? null : read())
}

/** Reads a field that is known to be present. */
function valueReader(field: Field, columns: Columns): Read {
  if (field.children.length === 0) {
    const column = columns.get(field)!
    return () => column.take()
  }
  if (annotationOf(field) === 'VARIANT') {
    const reason = `the column ${nameOf(field)} is a VARIANT, which cannot be read; write it as JSON, or select other fields`
    throw new KeyfoldError('bad-file', reason)
  }
  const container = containerOf(field)
  if (container === undefined) return recordReader(field.children, columns)
  const { kind, repeated } = container
  if (kind === 'map') return mapReader(repeated, columns)
  const item = wrappedItem(field, repeated)
  const readItem = item === undefined ? valueReader(repeated, columns) : fieldReader(item, columns)
  return listReader(repeated, readItem, columns)
}

function listReader<Item>(repeated: Field, readItem: () => Item, columns: Columns): () => Item[] {
  const own = columnsOf(repeated, columns)
  const first = own[0]!
  return () => {
    if (skipIfAbsent(repeated, own)) return []
    const items = [readItem()]
    while (first.repetition() === repeated.repetition) {
      if (items.push(readItem()) <= LONGEST_LIST) continue
      const reason = `a list in ${nameOf(repeated)} has more than ${LONGEST_LIST} items`
      throw new KeyfoldError('bad-file', reason)
    }
    return items
  }
}

/** Keys that are text, numbers or booleans become names, as in JSON. Others need a `Map`. */
function mapReader(repeated: Field, columns: Columns): Read {
  const readKey = fieldReader(repeated.children[0]!, columns)
  const readValue = fieldReader(repeated.children[1]!, columns)
  const readPairs = listReader(repeated, () => [readKey(), readValue()] as const, columns)
  return () => {
    const pairs = readPairs()
    return pairs.some(([key]) => typeof key === 'object')
      ? new Map(pairs)
      : recordOf(pairs.map(([key, value]) => [String(key), value]))
  }
}

function columnsOf(field: Field, columns: Columns): Column[] {
  return leavesOf(field).map((leaf) => columns.get(leaf)!)
}

/** A field that is absent still has one entry in each of its columns. */
function skipIfAbsent(field: Field, own: readonly Column[]): boolean {
  if (own[0]!.definition() >= field.definition) return false
  for (const column of own) {
    column.take()
    // For a null array of fixed size, DuckDB writes an entry for each item.
    while (column.repetition() > field.repetition) column.take()
  }
  return true
}
