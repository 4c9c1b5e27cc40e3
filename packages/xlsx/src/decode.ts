import { exactNumber } from '@keyfold/formats/plugin'
import { zipSync } from 'fflate'
import readWorkbook from 'read-excel-file/universal'
import { addressOf } from './addresses.js'
import type { RawCell } from './scan.js'
import type { Sheet } from './workbook.js'

/** The library's time grows with the square of a sheet's length, until its stack overflows. */
const SLICE_CELLS = 8192

const WORKSHEET = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet'

/**
 * Has the library work out the values of these cells, and gives the one at each index. It would
 * unpack a real workbook whole and unchecked, and fill in every gap between its cells. So it gets a
 * workbook made for it, in which the cells lie side by side, on sheets of one row each.
 */
export async function decodeCells(
  cells: Iterable<RawCell>,
  sheet: Sheet,
): Promise<(index: number) => unknown> {
  const slices = await readWorkbook(workbookOf(sliceCells(cells, sheet), sheet), {
    trim: false,
    parseNumber,
  }).catch((error: Error) => {
    // The place that it names is in the made workbook.
    throw new Error(error.message.replace(/^<c\/> at .*?:/, 'a cell cannot be read:'), {
      cause: error,
    })
  })
  return (index) => slices[Math.floor(index / SLICE_CELLS)]!.data[0]?.[index % SLICE_CELLS] ?? null
}

function sliceCells(cells: Iterable<RawCell>, { styles }: Sheet): Buffer[] {
  const slices: Buffer[] = []
  let row: string[] = []
  const endSlice = (): void => {
    const xml = `<worksheet><sheetData><row>${row.join('')}</row></sheetData></worksheet>`
    slices.push(Buffer.from(xml))
    row = []
  }
  for (const { type, style, content } of cells) {
    const address = addressOf({ row: 1, column: row.length + 1 })
    const styled = style === undefined || styles === undefined ? '' : ` s="${style}"`
    row.push(`<c r="${address}" t="${type}"${styled}>${content}</c>`)
    if (row.length === SLICE_CELLS) endSlice()
  }
  endSlice()
  return slices
}

function workbookOf(slices: readonly Buffer[], { strings, styles }: Sheet): ArrayBuffer {
  const parts: Record<string, Buffer> = {}
  let sheets = ''
  let relations = ''
  for (const [index, slice] of slices.entries()) {
    parts[`xl/${index}.xml`] = slice
    sheets += `<sheet name="${index}" id="s${index}"/>`
    relations += `<Relationship Id="s${index}" Type="${WORKSHEET}" Target="${index}.xml"/>`
  }
  parts['xl/workbook.xml'] = Buffer.from(`<workbook>${sheets}</workbook>`)
  parts['xl/_rels/workbook.xml.rels'] = Buffer.from(`<Relationships>${relations}</Relationships>`)
  if (strings !== undefined) parts['xl/sharedStrings.xml'] = Buffer.from(strings)
  if (styles !== undefined) parts['xl/styles.xml'] = Buffer.from(styles)
  return zipSync(parts, { level: 0 }).buffer
}

function parseNumber(text: string): unknown {
  if (/^-?\d{16,}$/.test(text)) return exactNumber(text)
  const number = Number(text)
  if (Number.isNaN(number)) throw new Error(`a number is spelt ${JSON.stringify(text)}`)
  return number
}
