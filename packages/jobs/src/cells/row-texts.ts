/**
 * A column that no step wrote keeps its spelling from table to table, so `1.10` stays `1.10`, and is
 * copied from the input's line where the writer can. That text travels beside each record, never in it.
 */
import {
  copyRecord,
  isExactDecimal,
  type Carrier,
  type Fields,
  type Link,
} from '@keyfold/core/internal'
import { CopiedRow, type Batch, type RowText } from '@keyfold/formats/internal'

/** What becomes of the text that travels beside records. It is plain data. */
export interface TextsPlan {
  /** For columns of the input: the names under which the output has them, unchanged. */
  readonly keptNames: ReadonlyMap<string, readonly string[]>
  readonly decimal: string
  /** Set if all cells are copied, so that a line stands for its row: the last link that uses a field. */
  readonly lastReader?: number
}

/** What goes beside the records of one run. */
export class RowTexts implements Carrier {
  current: RowText
  private waiting: readonly RowText[] = []
  private next = 0

  /** Most records have nothing beside them, and stand for themselves. */
  readonly pack = (record: unknown): unknown =>
    this.current === undefined && !Array.isArray(record) && typeof record !== 'string'
      ? record
      : [record, this.current]

  readonly unpack = (packed: unknown): unknown => {
    if (!Array.isArray(packed)) {
      this.current = typeof packed === 'string' ? packed : undefined
      return packed
    }
    this.current = packed[1] as RowText
    return packed[0]
  }

  /** For a link after which no field is read. A sort then holds half as many objects. */
  readonly withoutRecords: Carrier = {
    pack: (record) => (typeof this.current === 'string' ? this.current : this.pack(record)),
    unpack: this.unpack,
  }

  /** To be called before a batch's records reach the {@link input} link. */
  expect({ texts = [] }: Batch): void {
    this.waiting = texts
    this.next = 0
  }

  /** The link before all others, which makes each record's text the current one. */
  input(): Link {
    return outerLink('(input)', (record) => {
      this.current = this.waiting[this.next++]
      return record
    })
  }

  /** The link after all others. It gives a row with its line, or with its spellings. */
  output({ keptNames, decimal, lastReader }: TextsPlan): Link {
    return outerLink('(output)', (row) => {
      const { current } = this
      if (current === undefined) return row
      if (typeof current === 'string')
        return lastReader === undefined ? new CopiedRow(row as Fields, current) : current
      // An earlier step may still hold the row, as a key for instance.
      let copy: Fields | undefined
      for (const [column, text] of current) {
        for (const name of keptNames.get(column) ?? []) {
          const value = (row as Fields)[name]
          if (typeof value !== 'number' && !isExactDecimal(value)) continue
          copy ??= copyRecord(row as Fields)
          copy[name] = decimal === '.' ? text : text.replace('.', decimal)
        }
      }
      return copy ?? row
    })
  }
}

/** The carrier that a job gives its links is always its {@link RowTexts}. */
export function textsOf(carrier: Carrier): RowTexts {
  return carrier as RowTexts
}

/** How the number in a column of the current record is spelt, if that is not the usual way. */
export function spellingOf({ current }: RowTexts, column: string | undefined): string | undefined {
  return typeof current === 'object' ? current.find(([name]) => name === column)?.[1] : undefined
}

/** A link that is no step of the pipeline. */
export function outerLink(name: string, push: (record: unknown) => unknown): Link {
  return { name, argument: undefined, reads: [], open: () => ({ push }) }
}
