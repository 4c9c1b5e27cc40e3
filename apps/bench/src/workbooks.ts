import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { zipSync } from 'fflate'
import { DATA_FOLDER, keyfold } from './harness/process.js'
import { race } from './harness/race.js'
import { megabytes, milliseconds, printTable, ratio } from './harness/report.js'

const NAMES = ['id', 'day', 'region', 'product', 'customer', 'qty', 'price', 'note']
const DAY_COLUMN = 1
const EPOCH = Date.UTC(1899, 11, 30)

function rowAt(index: number): (string | number)[] {
  if (index === 0) return NAMES
  const pick = (factor: number, count: number): number => ((index * factor) % 1_000_003) % count
  return [
    index,
    45_292 + pick(7919, 365),
    `Region ${pick(104_729, 4)}`,
    `Product ${pick(15_485_863, 500)}`,
    `Customer ${pick(32_452_843, 20_000)}`,
    1 + pick(49_979_687, 20),
    pick(67_867_967, 100_000) / 100,
    'ok',
  ]
}

/** Writes the table as CSV, and as a workbook that is spelt as Excel does. Gives the path without its extension. */
function table(rows: number): string {
  const path = join(DATA_FOLDER, `sales-${rows}`)
  if (existsSync(`${path}.xlsx`)) return path
  const strings = new Map<string, number>()
  const sheet = [Buffer.from('<worksheet><sheetData>')]
  const lines: string[] = []
  for (let index = 0; index <= rows; index++) {
    const row = rowAt(index)
    const cells = row.map((value, column) => {
      const start = `<c r="${'ABCDEFGH'[column]}${index + 1}"`
      if (typeof value === 'number')
        return `${start}${column === DAY_COLUMN ? ' s="1"' : ''}><v>${value}</v></c>`
      if (!strings.has(value)) strings.set(value, strings.size)
      return `${start} t="s"><v>${strings.get(value)}</v></c>`
    })
    sheet.push(Buffer.from(`<row r="${index + 1}" spans="1:8">${cells.join('')}</row>`))
    if (index > 0)
      row[DAY_COLUMN] = new Date(EPOCH + Number(row[DAY_COLUMN]) * 864e5).toISOString().slice(0, 10)
    lines.push(`${row.join()}\n`)
  }
  const items = [...strings.keys()].map((text) => `<si><t>${text}</t></si>`).join('')
  const parts = {
    'xl/workbook.xml': Buffer.from('<workbook><sheet name="Sales" id="1"/></workbook>'),
    'xl/_rels/workbook.xml.rels': Buffer.from(
      '<Relationships><Relationship Id="1" Type="worksheet" Target="sheet.xml"/></Relationships>',
    ),
    'xl/styles.xml': Buffer.from(
      '<styleSheet><cellXfs><xf/><xf numFmtId="14"/></cellXfs></styleSheet>',
    ),
    'xl/sharedStrings.xml': Buffer.from(`<sst>${items}</sst>`),
    'xl/sheet.xml': Buffer.concat([...sheet, Buffer.from('</sheetData></worksheet>')]),
  }
  mkdirSync(DATA_FOLDER, { recursive: true })
  writeFileSync(`${path}.csv`, lines.join(''))
  writeFileSync(`${path}.xlsx`, zipSync(parts, { level: 3 }))
  return path
}

const JOBS = {
  'Sum by region': ['aggregate', '--by', 'region', '--field', 'total=sum:price', '--workers', '1'],
  'First row': ['convert', '--limit', '1'],
}

const results: string[][] = []
for (const rows of [100_000, 1_000_000]) {
  const path = table(rows)
  for (const [label, args] of Object.entries(JOBS)) {
    const times = await race(
      {
        xlsx: () => keyfold([...args, `${path}.xlsx`]).stdout,
        csv: () => keyfold([...args, `${path}.csv`]).stdout,
      },
      { rounds: 3 },
    )
    const { peak } = keyfold([...args, `${path}.xlsx`])
    const ours = times.xlsx!
    results.push([
      label,
      rows.toLocaleString('en'),
      milliseconds(ours),
      ratio(ours, times.csv!),
      megabytes(peak),
    ])
  }
}
printTable(
  'A workbook of eight columns',
  ['', 'Rows', 'Time', '÷ Keyfold on CSV', 'Peak resident'],
  results,
)
