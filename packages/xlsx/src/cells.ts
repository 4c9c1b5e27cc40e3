import { KeyfoldError } from '@keyfold/core'
import { exactNumber, type FormatFile } from '@keyfold/formats/plugin'
import { zipSync } from 'fflate'
import { readSheet } from 'read-excel-file/universal'
import { checkRowNumbers, withAddresses } from './addresses.js'
import { dateReader, isoDate } from './dates.js'
import { filledCells, lacksResult, styleOf, typeOf, valueOf } from './scan.js'
import type { Sheet } from './workbook.js'

/** The library fills the whole rectangle from A1 to the last value, however empty it is. */
const MOST_CELLS = 50e6

const WORKSHEET = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet'

/** The values of a sheet, row by row from row 1. An empty cell is `null`, or missing. */
export async function readCells(given: Sheet, file: FormatFile): Promise<unknown[][]> {
  const sheet = { ...given, cells: withAddresses(given.cells) }
  checkExtent(sheet)
  const rows: unknown[][] = await readSheet(asWorkbook(sheet), {
    trim: false,
    parseNumber: (text) => (/^-?\d{16,}$/.test(text) ? exactNumber(text) : toNumber(text)),
  })
  mend(rows, sheet, file)
  return rows
}

function checkExtent({ name, cells }: Sheet): void {
  checkRowNumbers(cells)
  let height = 0
  let width = 0
  for (const { address, row, column } of filledCells(cells)) {
    height = Math.max(height, row + 1)
    width = Math.max(width, column + 1)
    if (height * width <= MOST_CELLS) continue
    throw new KeyfoldError(
      'bad-file',
      `the sheet ${JSON.stringify(name)} reaches to ${address}, and so spans more than ${MOST_CELLS / 1e6} million cells; clear the stray ones, or save it as CSV`,
    )
  }
}

/** The library unpacks every sheet of what it is given, unchecked, so it gets only the checked parts. */
function asWorkbook({ cells, strings, styles }: Sheet): ArrayBuffer {
  const relation = `<Relationship Id="only" Type="${WORKSHEET}" Target="sheet.xml"/>`
  const parts = {
    'xl/workbook.xml': Buffer.from('<workbook><sheet name="only" id="only"/></workbook>'),
    'xl/_rels/workbook.xml.rels': Buffer.from(`<Relationships>${relation}</Relationships>`),
    'xl/sheet.xml': Buffer.from(cells),
    ...(strings && { 'xl/sharedStrings.xml': strings }),
    ...(styles && { 'xl/styles.xml': styles }),
  }
  return zipSync(parts, { level: 0 }).buffer as ArrayBuffer
}

function toNumber(text: string): number {
  const number = Number(text)
  if (Number.isNaN(number)) throw new Error(`a number is spelt ${JSON.stringify(text)}`)
  return number
}

/**
 * The library reads errors and uncalculated formulas as empty without a word, rounds times down so
 * that 10:00 may become 09:59:59.999, and puts times of day on a day in 1899.
 */
function mend(rows: unknown[][], sheet: Sheet, { options, warn }: FormatFile): void {
  const readDate = dateReader(sheet.styles?.toString() ?? '', sheet.isFrom1904)
  const nulls = [options.null].flat()
  const warned = new Set<string>()
  const warnOnce = (topic: string, text: string): void => {
    if (!warned.has(topic)) warn(text)
    warned.add(topic)
  }

  for (const cell of filledCells(sheet.cells)) {
    const { address, row, column } = cell
    const value = rows[row]?.[column] ?? null
    if (value instanceof Date) {
      const text = valueOf(cell)!
      const isIso = typeOf(cell) === 'd'
      rows[row]![column] = isIso ? isoDate(text) : readDate(Number(text), styleOf(cell))
    } else if (value === null && lacksResult(cell)) {
      const advice = 'open the workbook in a spreadsheet program, and save it'
      warnOnce(
        '',
        `formulas that have no saved result, as in ${address}, are read as empty; ${advice}`,
      )
    } else if (value === null && typeOf(cell) === 'e') {
      const error = valueOf(cell) ?? null
      while (rows.length <= row) rows.push([])
      rows[row]![column] = error
      if (error === null || nulls.includes(error)) continue
      const advice = `give \`null: ${JSON.stringify(error)}\` to read it as empty`
      warnOnce(
        error,
        `the error ${JSON.stringify(error)}, as in ${address}, is read as text; ${advice}`,
      )
    }
  }
}
