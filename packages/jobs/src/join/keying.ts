import type { Fields } from '@keyfold/core/internal'
import { spellingOf, type RowTexts } from '../cells/row-texts.js'
import type { JoinSide } from './join-side.js'
import type { JoinedLines } from './joined-lines.js'
import { KeyReader, type KeyValue } from './key-reader.js'
import type { KeyRule } from './key-rule.js'
import type { Keyed } from './keyed.js'

/** Gives each record of one file its key, and the text that goes with it. */
export function keying(
  side: JoinSide,
  rules: readonly KeyRule[],
  texts: RowTexts,
  lines: JoinedLines | undefined,
): (record: Fields) => Keyed {
  const readers = rules.map((rule) => new KeyReader(rule, side.name))
  const columns = side.keySources.map((source) => source?.column)
  const fromLine = columns.map((column) => lines?.spellingReader(side.name, column!))

  function keyed(record: Fields): Keyed {
    const text = texts.current
    const key = new Array<unknown>(readers.length)
    let spellings: KeyValue['spelling'][] | undefined
    for (let part = 0; part < readers.length; part++) {
      const given = side.keyPart(part, record)
      const cell =
        typeof text === 'string' ? fromLine[part]?.(text, given) : spellingOf(texts, columns[part])
      const { value, spelling } = readers[part]!.read(given, cell)
      key[part] = value
      if (spelling === undefined) continue
      spellings ??= readers.map(() => undefined)
      spellings[part] = spelling
    }
    return { number: side.count, key, record, spellings, text, values: undefined }
  }

  if (side.name === 'left') return keyed
  // Right records are kept. If the same code made them, V8 would put the left ones in its old generation too.
  return (record) => {
    const { number, key, spellings, text } = keyed(record)
    const kept = lines === undefined ? text : lines.keep(text)
    return { number, key: key.slice(), record, spellings, text: kept, values: undefined }
  }
}
