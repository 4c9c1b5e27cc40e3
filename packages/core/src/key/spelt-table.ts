import { isList, isObject, isPlainObject, isScalar } from '../kind/kinds.js'
import { parseExact } from '../decimal/decimal.js'
import { meaningOf, parseInstant } from '../instance/meaning.js'
import type { Key } from './key-index.js'
import { KeyMap } from './key-map.js'
import { keyText, plainPart } from './key-text.js'

/**
 * A `from` for a table that was read from CSV, where a key has a spelling and no type. It is plain
 * data, so it goes wherever a spec goes.
 */
export interface SpeltTable {
  readonly '~spelt': {
    readonly records: readonly unknown[]
    /** For each record, one that has its key columns as the text of their cells. */
    readonly spellings: readonly unknown[]
  }
}

/** Marks records as matched by how their keys are spelt. */
export function speltTable(records: readonly unknown[], spellings = records): SpeltTable {
  return { '~spelt': { records, spellings } }
}

export function isSpeltTable(from: unknown): from is SpeltTable {
  return isPlainObject(from) && isPlainObject(from['~spelt']) && isList(from['~spelt'].records)
}

interface Entry<Value> {
  readonly cells: Key
  readonly value: Value
}

/** A number as programs write one. `00501`, `+47` and `12E3` are codes, which only text finds. */
const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/

/**
 * Text finds the same text. A number, a boolean or a date finds the cell that spells it: the one
 * that spells it as `String` does or, if there is none, any other, so 1.1 also finds `1.10`.
 */
export class SpellingIndex<Value> {
  private readonly bySpelling = new KeyMap<unknown, Value[]>()
  private readonly byMeaning = new KeyMap<unknown, Entry<Value>[]>()

  /** `typed` is what the file's reader made of the cells: it knows the decimal mark. */
  add(cells: Key, typed: Key, value: Value): void {
    append(this.bySpelling, spellingOf(cells), value)
    const meanings = cells.map((cell, index) => meaningOfCell(cell, typed[index]))
    // Most cells spell their value as `String` does, and need no second entry.
    if (meanings.every((meaning, at) => isScalar(meaning) && String(meaning) === cells[at])) return
    append(this.byMeaning, meanings.map(meaningText), { cells, value })
  }

  get(key: Key): readonly Value[] | undefined {
    const exact = this.bySpelling.get(spellingOf(key))
    if (exact !== undefined || this.byMeaning.size === 0) return exact
    if (key.every((part) => typeof part === 'string')) return undefined
    const matches = this.byMeaning
      .get(key.map((part) => meaningText(meaningOfCell(part))))
      ?.filter(({ cells }) =>
        key.every((part, at) => typeof part !== 'string' || part === cells[at]),
      )
    return matches?.length ? matches.map(({ value }) => value) : undefined
  }
}

function spellingOf(key: Key): unknown {
  return asOneKey(key.map(plainPart).map((part) => (isScalar(part) ? String(part) : part)))
}

function meaningOfCell(cell: unknown, typed?: unknown): unknown {
  if (typeof cell !== 'string') return isObject(cell) ? (meaningOf(cell) ?? cell) : cell
  if (PLAIN_NUMBER.test(cell)) return parseExact(cell)
  if (/^(?:true|false)$/i.test(cell)) return cell.length === 4
  return parseInstant(cell) ?? typed ?? cell
}

/** A cell has no type, so it is one key with both 5 and `5n`. */
function meaningText(meaning: unknown): string {
  const isNumber = typeof meaning === 'number' || typeof meaning === 'bigint'
  return keyText(isNumber ? parseExact(String(meaning)) : meaning)
}

/** A lone part is taken out of its list, as text is found several times faster than a list. */
export function asOneKey(key: Key): unknown {
  return key.length === 1 ? key[0] : key
}

export function append<Item>(lists: KeyMap<unknown, Item[]>, key: unknown, item: Item): void {
  const list = lists.get(key)
  if (list === undefined) lists.set(key, [item])
  else list.push(item)
}
