import { open } from 'node:fs/promises'
import { KeyfoldError } from '@keyfold/core'
import { streamTableRecords, type FormatFile, type TableRow } from '@keyfold/formats/plugin'
import { CellDecoder } from './cells.js'
import { findMerges } from './merges.js'
import { readRows } from './rows.js'
import { readSharedStrings } from './strings.js'
import { readStyles } from './styles.js'
import { openSheet } from './workbook.js'

/** The records of the chosen sheet, in batches. It holds the workbook's shared text, and few rows. */
export function readSheet(
  file: FormatFile,
  paths: readonly (readonly string[])[] | undefined,
): AsyncIterable<unknown[]> {
  return streamTableRecords(sheetRows(file), file, paths)
}

async function* sheetRows(file: FormatFile): AsyncGenerator<TableRow[]> {
  const handle = await open(file.path)
  try {
    const sheet = await openSheet(handle, file)
    const styles = sheet.styles === undefined ? [] : await readStyles(sheet.styles)
    const strings = sheet.strings === undefined ? [] : await readSharedStrings(sheet.strings)
    // This pass also checks the sheet's checksum, so no record comes from damaged bytes.
    const merges = await findMerges(sheet.cells)
    const decoder = new CellDecoder({ strings, styles, isFrom1904: sheet.isFrom1904 }, file)
    yield* readRows(sheet.cells, decoder, merges)
  } catch (error) {
    throw asDamage(error)
  } finally {
    await handle.close()
  }
}

function asDamage(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof KeyfoldError || 'syscall' in error) return error
  const isOutOfBounds = error instanceof RangeError || error instanceof TypeError
  const fault = isOutOfBounds ? 'its bytes do not add up' : error.message
  return new KeyfoldError('bad-file', `it is damaged or cut off (${fault})`, { cause: error })
}
