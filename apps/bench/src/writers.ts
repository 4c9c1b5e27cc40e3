import { createHash } from 'node:crypto'
import { Writable } from 'node:stream'
import { finished } from 'node:stream/promises'
import { writeRecords } from 'keyfold/formats'
import { race } from './harness/race.js'
import { makeSales, seededRandom, type Sale } from './harness/records.js'
import { milliseconds, printTable, ratio } from './harness/report.js'

type Row = Record<string, string | number>

/** Rows, and what a program written for just these rows would do to make CSV of them. */
interface Shape<Each> {
  readonly rows: readonly Each[]
  readonly header: string
  readonly toLine: (row: Each) => string
}

const COUNT = Number(process.env.ROWS ?? 200_000)
const random = seededRandom()
const many = <Each>(make: (index: number) => Each): Each[] =>
  Array.from({ length: COUNT }, (_, index) => make(index))

/** Takes output, and keeps only enough of it to tell that two outputs are the same. */
function digestingStream(): { stream: Writable; digest: () => string } {
  const hash = createHash('sha1')
  const stream = new Writable({
    write(bytes: Buffer, _, done) {
      hash.update(bytes)
      done()
    },
  })
  return { stream, digest: () => hash.digest('hex') }
}

async function byKeyfold(rows: readonly unknown[], format: string): Promise<string> {
  const { stream, digest } = digestingStream()
  const writer = writeRecords(stream, { format })
  for (const row of rows) {
    if (!writer.write(row)) await new Promise((resolve) => writer.once('drain', resolve))
  }
  await finished(writer.end())
  return digest()
}

function byHand<Each>({ rows, header, toLine }: Shape<Each>): string {
  const { stream, digest } = digestingStream()
  let text = header
  for (const row of rows) {
    text += `${toLine(row)}\n`
    if (text.length < 65_536) continue
    stream.write(text)
    text = ''
  }
  stream.write(text)
  return digest()
}

const results: string[][] = []

async function measure<Each>(label: string, shape: Shape<Each>): Promise<void> {
  const asJson = { ...shape, header: '', toLine: (row: Each) => JSON.stringify(row) }
  for (const format of ['csv', 'ndjson']) {
    const { hand = 0, keyfold = 0 } = await race(
      {
        hand: () => byHand(format === 'csv' ? shape : asJson),
        keyfold: () => byKeyfold(shape.rows, format),
      },
      { rounds: 3 },
    )
    results.push([label, format, milliseconds(hand), milliseconds(keyfold), ratio(keyfold, hand)])
  }
}

const flat = many(() => ({
  shop: `id${random(100)}`,
  item: `id${random(1e9)}`,
  qty: random(100),
  at: 1_700_000_000_000 + random(1e9),
  price: random(1e8) / 1e6,
}))
const flatLine = (row: Row): string => `${row.shop},${row.item},${row.qty},${row.at},${row.price}`
await measure('Flat', { rows: flat, header: 'shop,item,qty,at,price\n', toLine: flatLine })

await measure<Row>('A new column in the last row', {
  rows: [...flat, { ...flat[0], note: 'late' }],
  header: 'shop,item,qty,at,price,note\n',
  toLine: (row) => `${flatLine(row)},${row.note ?? ''}`,
})

await measure<Sale>('Nested', {
  rows: makeSales(COUNT),
  header: 'shop.region,shop.id,item.kind,item.price.net,status\n',
  toLine: ({ shop, item, status }) =>
    `${shop.region},${shop.id},${item.kind},${item.price.net},${status}`,
})

await measure('Long fractions, and text to quote', {
  rows: many((id) => ({ id, share: random(1e9) / 7e9, says: `Zürich, "gate ${random(99)}"` })),
  header: 'id,share,says\n',
  toLine: ({ id, share, says }) => `${id},${share},"${says.replaceAll('"', '""')}"`,
})

const OPTIONAL = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h']
await measure<Row>('Eight optional fields', {
  rows: many((id) => {
    const names = OPTIONAL.filter(() => id === 0 || random(2) === 0)
    return { id, ...Object.fromEntries(names.map((name) => [name, random(1000)])) }
  }),
  header: `id,${OPTIONAL.join()}\n`,
  toLine: (row) => `${row.id},${OPTIONAL.map((name) => row[name] ?? '').join()}`,
})

printTable(
  `writeRecords: ${COUNT.toLocaleString('en')} rows`,
  ['Rows', 'Format', 'By hand', 'Keyfold', '÷ by hand'],
  results,
)
