/**
 * From table to table, a column that no step wrote keeps its spelling, so `1.10` stays `1.10`, and a
 * row that no step changed is copied as text. That text travels beside each record, never in it.
 */
import {
  copyRecord,
  isExactDecimal,
  type Carrier,
  type Fields,
  type Link,
} from '@keyfold/core/internal'
import type { Batch, RowText } from '@keyfold/formats/internal'

/** For columns of the input: the names under which the output has them, unchanged. */
export type KeptNames = ReadonlyMap<string, readonly string[]>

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

  /** The link after all others. It gives a copied row as its text, and others with their spellings. */
  output(keptNames: KeptNames, decimal: string): Link {
    return outerLink('(output)', (row) => {
      const { current } = this
      if (typeof current !== 'object') return current ?? row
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
