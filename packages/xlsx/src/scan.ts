import { placeOf } from './addresses.js'

/** A cell as the sheet's XML has it. */
export interface RawCell {
  readonly address: string
  readonly row: number
  readonly column: number
  /** The rest of its start tag. */
  readonly attributes: string
  readonly content: string
}

const ADDRESS = /\sr\s*=\s*["'](\w*)/
const TYPE = /\st\s*=\s*["'](\w*)/
const STYLE = /\ss\s*=\s*["'](\d*)/
const VALUE = /<(?:\w+:)?v(?:\s[^<>]*)?>([^<]+)/

/** The cells that hold something. Each must have an address. */
export function* filledCells(xml: string): Generator<RawCell> {
  const startTag = /<((?:\w+:)?c)(\s[^<>]*)>/g
  for (let match = startTag.exec(xml); match !== null; match = startTag.exec(xml)) {
    const attributes = match[2]!
    if (attributes.endsWith('/')) continue
    const end = xml.indexOf(`</${match[1]}>`, startTag.lastIndex)
    if (end < 0) throw new Error('a cell is not closed')
    const content = xml.slice(startTag.lastIndex, end)
    startTag.lastIndex = end
    const address = ADDRESS.exec(attributes)?.[1] ?? ''
    const { row, column } = placeOf(address)
    if (content !== '') yield { address, row, column, attributes, content }
  }
}

export function typeOf({ attributes }: RawCell): string {
  return TYPE.exec(attributes)?.[1] ?? 'n'
}

export function styleOf({ attributes }: RawCell): number {
  return Number(STYLE.exec(attributes)?.[1] ?? 0)
}

export function valueOf({ content }: RawCell): string | undefined {
  return VALUE.exec(content)?.[1]
}

/** A program that does not calculate leaves the value out. A result of `""` is an empty value. */
export function lacksResult(cell: RawCell): boolean {
  if (!/<(?:\w+:)?f[\s/>]/.test(cell.content)) return false
  if (typeOf(cell) === 'n') return valueOf(cell) === undefined
  return !/<(?:\w+:)?(?:v|is)[\s/>]/.test(cell.content)
}
