import type { FormatPlugin } from '@keyfold/formats/plugin'
import { isCompoundFile, isZip } from './signatures.js'

/**
 * Reads a sheet of an Excel workbook. The code for that is loaded when the first is met.
 *
 * @example
 * readRecords('budget.xlsx', { plugins: [xlsx], sheet: 'Costs' })
 */
export const xlsx: FormatPlugin = {
  name: 'xlsx',
  // An .xls is known by its content, as many files of that name are really text.
  extensions: ['xlsx', 'xlsm'],
  matches: (head) => isZip(head) || isCompoundFile(head),
  survey: ({ size }) => Promise.resolve({ sections: [{ place: null, bytes: size }] }),
  async *read(file, _, paths) {
    yield* (await import('./read-sheet.js')).readSheet(file, paths)
  },
}
