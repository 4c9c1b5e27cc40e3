import { cellsOf, cellText } from './cells.js'
import { ColumnSet } from './column-set.js'
import type { TextEncoder } from './encoder.js'
import { BlockSpool, type Spooled } from './block-spool.js'

/** What Markdown or HTML would act on. An underscore inside a word is only an underscore. */
const MARKUP = /[\\|`*~<[$]|&(?=#?\w+;)|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu

/** A Markdown table. The last row may bring a new column, so rows wait in a spool until the end. */
export function encodeMarkdown(headerIfEmpty: readonly string[] = []): TextEncoder {
  const columns = new ColumnSet()
  const spool = new BlockSpool()
  const blocks: Spooled[] = []

  /** A row's cells, by the numbers of their columns. */
  function textsOf(row: unknown): string[] {
    const cells = cellsOf(row)
    const texts: string[] = []
    const numbers = columns.add(cells.map(([name]) => name))
    for (let index = 0; index < cells.length; index++) {
      const value = cells[index]![1]
      texts[numbers[index]!] = typeof value === 'number' ? String(value) : escaped(cellText(value))
    }
    return texts
  }

  return {
    encode(rows) {
      blocks.push(spool.add(Buffer.from(JSON.stringify(rows.map(textsOf)))))
      return ''
    },
    *finish() {
      if (blocks.length === 0 && columns.add(headerIfEmpty).length === 0) return
      const order = columns.order()
      yield (
        toLine(columns.orderedNames().map(escaped)) +
        toLine(
          order.map(() => '---'),
          '---',
        )
      )
      for (const read of blocks) {
        const rows = JSON.parse(read().toString()) as (string | null)[][]
        yield rows.map((texts) => toLine(order.map((number) => texts[number] ?? ''))).join('')
      }
    },
    close: () => spool.clear(),
  }
}

/** Rows without any field still need one column, which `otherwise` fills. */
function toLine(texts: readonly string[], otherwise = ''): string {
  return `| ${texts.length === 0 ? otherwise : texts.join(' | ')} |\n`
}

function escaped(text: string): string {
  return text.replace(MARKUP, '\\$&').replace(/\r\n?|\n/g, '<br>')
}
