import type { Warn } from '@keyfold/core/internal'
import { BlockSpool, type Spooled } from '../block-spool.js'
import { ColumnSet } from '../column-set.js'
import type { CopyPlan } from '../copy/copy-plan.js'
import type { Chunk, TextEncoder } from '../encoder.js'
import { CsvBlocks, type CsvBlock } from './blocks.js'
import type { CsvStyle } from './cell-writer.js'
import { csvHeader } from './lines.js'
import { rearrange } from './rearrange.js'

/** A block in the spool. Its columns' numbers lie there too, as each row may have brought another. */
interface Waiting {
  readonly numbers: Spooled
  readonly lines: Spooled
}

/**
 * Writes every column. The last row may bring a new one, so finished lines wait in a spool until the
 * end. Only those that were written under other columns than the final ones are gone over again.
 */
export function encodeAllColumns(
  style: CsvStyle,
  warn: Warn,
  headerIfEmpty: readonly string[] = [],
  sureColumns: readonly string[] = [],
  copying?: CopyPlan,
): TextEncoder {
  const columns = new ColumnSet()
  const spool = new BlockSpool()
  const waiting: Waiting[] = []
  const blocks = new CsvBlocks(style, warn, putAside, copying)

  function putAside({ columns: names, bytes }: CsvBlock): void {
    waiting.push({
      numbers: spool.add(Buffer.from(columns.add(names).join())),
      lines: spool.add(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)),
    })
  }

  function* withAllColumns(): Generator<Chunk> {
    const order = columns.order()
    const finalNumbers = order.join()
    yield csvHeader(style, columns.orderedNames(), warn)
    for (const { numbers, lines } of waiting) {
      const oldNumbers = numbers().toString()
      if (oldNumbers === finalNumbers) {
        yield lines()
        continue
      }
      const places = new Map(oldNumbers.split(',').map((number, place) => [number, place]))
      const sources = order.map((number) => places.get(String(number)) ?? -1)
      yield* rearrange(lines(), style, sources)
    }
  }

  /** CSV has no way to say that a row has no cell. */
  function* withoutColumns(): Generator<Chunk> {
    warn({ code: 'empty', text: 'no row has a field, so each is written as {}' })
    yield csvHeader(style, ['value'], warn)
    for (const { lines } of waiting)
      yield `{}${style.lineEnd}`.repeat(lines().length / style.lineEnd.length)
  }

  return {
    encode(rows) {
      blocks.add(rows)
      return ''
    },
    addBlock(block) {
      blocks.flush()
      putAside(block)
    },
    finish() {
      blocks.flush()
      if (waiting.length === 0)
        return headerIfEmpty.length > 0 ? [csvHeader(style, headerIfEmpty, warn)] : []
      columns.add(sureColumns)
      return columns.names.length > 0 ? withAllColumns() : withoutColumns()
    },
    close: () => spool.clear(),
  }
}
