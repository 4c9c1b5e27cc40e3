import { strToU8, zipSync } from 'fflate'

const RELATION = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships'

const FORMATS = [
  '[h]:mm',
  '0 &quot;days&quot;',
  'yyyymmdd',
  '00000',
  '000\\-00\\-0000',
  '[=0]?;[hh]:mm',
  'd &quot;days&quot; h:mm',
]

/** The styles, by number: general, a date with a time, a time, and then those of `FORMATS`. */
const STYLES = `<styleSheet>
  <numFmts>${FORMATS.map((code, n) => `<numFmt numFmtId="${164 + n}" formatCode="${code}"/>`).join('')}</numFmts>
  <cellStyleXfs><xf numFmtId="0"/></cellStyleXfs>
  <cellXfs>${[0, 22, 20, ...FORMATS.map((_, n) => 164 + n)].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs>
</styleSheet>`

/** The parts of a workbook, from each sheet's attributes and the XML of its rows. */
export function partsOf(
  sheets: Record<string, string>,
  properties = '',
  afterRows = '',
): Record<string, string> {
  const each = (spell: (attributes: string, n: number) => string) =>
    Object.keys(sheets).map(spell).join('')
  return {
    'xl/workbook.xml': `<workbook><workbookPr ${properties}/><sheets>${each((attributes, n) => `<sheet ${attributes} r:id="s${n}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, n) => `<Relationship Id="s${n}" Type="${RELATION}/worksheet" Target="/xl/${n}.xml"/>`)}</Relationships>`,
    'xl/styles.xml': STYLES,
    ...Object.fromEntries(
      Object.values(sheets).map((rows, n) => [
        `xl/${n}.xml`,
        `<worksheet><sheetData>${rows}</sheetData>${afterRows}</worksheet>`,
      ]),
    ),
  }
}

export function archive(parts: Record<string, string | Uint8Array>, level: 0 | 6 = 6): Buffer {
  const entries = Object.entries(parts).map(([name, xml]) => [
    name,
    typeof xml === 'string' ? strToU8(xml) : xml,
  ])
  return Buffer.from(zipSync(Object.fromEntries(entries), { mtime: '2030-01-01', level }))
}

/** Text that starts with `<c` is a cell's XML. */
export function rowsXml(rows: unknown[][]): string {
  const cell = (value: unknown) => {
    if (typeof value === 'number') return `<c><v>${value}</v></c>`
    if (typeof value !== 'string') return '<c/>'
    return value.startsWith('<c') ? value : `<c t="inlineStr"><is><t>${value}</t></is></c>`
  }
  return rows.map((row) => `<row>${row.map(cell).join('')}</row>`).join('')
}

export function workbook(sheets: Record<string, string>): Buffer {
  return archive(partsOf(sheets))
}

export function sheet(rows: string, properties = ''): Buffer {
  return archive(partsOf({ 'name="Data"': rows }, properties))
}

/** A workbook of one record, whose field `v` is this cell. */
export function oneCell(cell: string, properties = ''): Buffer {
  return sheet(
    rowsXml([
      ['id', 'v'],
      [1, cell],
    ]),
    properties,
  )
}

/** A workbook of these rows, with merged ranges such as `A2:A4`. */
export function table(rows: unknown[][], merged: string[] = []): Buffer {
  const merges = `<mergeCells>${merged.map((range) => `<mergeCell ref="${range}"/>`).join('')}</mergeCells>`
  return archive(partsOf({ 'name="Data"': rowsXml(rows) }, '', merges))
}
