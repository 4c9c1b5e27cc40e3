import { open } from 'node:fs/promises'
import { KeyfoldError } from '@keyfold/core'
import { tableRecords, type FormatFile } from '@keyfold/formats/plugin'
import { readCells } from './cells.js'
import { openSheet } from './workbook.js'

/** The records of the chosen sheet, in batches. It holds the whole sheet. */
export async function* readSheet(file: FormatFile): AsyncGenerator<unknown[]> {
  const handle = await open(file.path)
  let rows: unknown[][]
  try {
    rows = await readCells(await openSheet(handle, file), file)
  } catch (error) {
    throw asDamage(error)
  } finally {
    await handle.close()
  }
  yield* tableRecords(rows, file)
}

function asDamage(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof KeyfoldError || 'syscall' in error) return error
  const isOutOfBounds = error instanceof RangeError || error instanceof TypeError
  const fault = isOutOfBounds ? 'its bytes do not add up' : error.message
  return new KeyfoldError('bad-file', `it is damaged or cut off (${fault})`, { cause: error })
}
