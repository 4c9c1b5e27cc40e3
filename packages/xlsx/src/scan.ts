import { placeOf } from './addresses.js'

/** A cell as the sheet's XML has it. Rows and columns count from 1. */
export interface RawCell {
  readonly row: number
  readonly column: number
  readonly type: string
  readonly style: string | undefined
  readonly content: string
}

const ADDRESS = /\sr\s*=\s*["'](\w*)/
const TYPE = /\st\s*=\s*["'](\w*)/
const STYLE = /\ss\s*=\s*["'](\d+)/
const VALUE = /<(?:\w+:)?v(?:\s[^<>]*)?>([^<]+)/

/** The cells that hold something. A row or a cell without an address follows the one before. */
export function* filledCells(xml: string): Generator<RawCell> {
  if (!/<\/(?:\w+:)?worksheet>/.test(xml.slice(-10_000))) throw new Error('its sheet has no end')
  const startTag = /<(\w+:)?(c|row)(?=[\s/>])([^<>]*)>/g
  let row = 0
  let column = 0
  for (let tag = startTag.exec(xml); tag !== null; tag = startTag.exec(xml)) {
    const [, prefix = '', name, attributes = ''] = tag
    const address = ADDRESS.exec(attributes)?.[1]
    if (name === 'row') {
      row = address === undefined ? row + 1 : placeOf(`A${address}`).row
      column = 0
      continue
    }
    if (address === undefined) column++
    else ({ row, column } = placeOf(address))
    if (attributes.endsWith('/')) continue

    const end = xml.indexOf(`</${prefix}c>`, startTag.lastIndex)
    if (end < 0 || row === 0) throw new Error('a cell is not closed, or lies in no row')
    const content = xml.slice(startTag.lastIndex, end)
    startTag.lastIndex = end
    if (content === '') continue
    const type = TYPE.exec(attributes)?.[1] ?? 'n'
    yield { row, column, type, style: STYLE.exec(attributes)?.[1], content }
  }
}

export function valueOf({ content }: RawCell): string | undefined {
  return VALUE.exec(content)?.[1]
}

/** A program that does not calculate leaves the value out. A result of `""` is an empty value. */
export function lacksResult(cell: RawCell): boolean {
  if (!/<(?:\w+:)?f[\s/>]/.test(cell.content)) return false
  if (cell.type === 'n') return valueOf(cell) === undefined
  return !/<(?:\w+:)?(?:v|is)[\s/>]/.test(cell.content)
}
