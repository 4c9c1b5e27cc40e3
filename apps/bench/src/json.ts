import { select, type Step } from 'keyfold'
import { readBatches } from 'keyfold/formats'
import { race } from './harness/race.js'
import { seededRandom } from './harness/records.js'
import { milliseconds, printTable, ratio } from './harness/report.js'

const COUNT = 200_000
const random = seededRandom()

const flat = (id: number): object => ({
  id,
  time: new Date(1.7e12 + id * 1000).toISOString(),
  region: `region-${random(100)}`,
  qty: random(10),
  price: random(10_000) / 100,
  isPaid: random(2) === 0,
  note: `some words ${random(1e6)}`,
})

const SHAPES: Record<string, (id: number) => object> = {
  Flat: flat,
  Nested: (id) => ({ id, order: flat(id), user: { name: `u${random(999)}`, age: random(90) } }),
  'With lists': (id) => ({ id, tags: ['a', `t${random(9)}`], lines: [flat(id), flat(id)] }),
  'With escapes': (id) => ({ ...flat(id), note: `say "${random(1e6)}"\n`, path: 'C:\\tmp' }),
  'No two alike': (id) => ({ ...flat(id), [`extra${random(50)}`]: 1 }),
}

function inChunks(text: string): Buffer[] {
  const bytes = Buffer.from(text)
  const chunks = []
  for (let start = 0; start < bytes.length; start += 65_536)
    chunks.push(bytes.subarray(start, start + 65_536))
  return chunks
}

async function sumOfIds(chunks: Buffer[], onlyFor?: Step<unknown>): Promise<number> {
  let sum = 0
  for await (const records of readBatches(chunks, { onlyFor }))
    for (const record of records) sum += (record as { id: number }).id
  return sum
}

/** It keeps neither long integers nor the order of fields, and has no limits. */
function sumByJsonParse(chunks: Buffer[]): number {
  let [sum, rest] = [0, '']
  for (const chunk of chunks) {
    const lines = (rest + chunk.toString()).split('\n')
    rest = lines.pop()!
    for (const line of lines) sum += (JSON.parse(line) as { id: number }).id
  }
  return sum
}

const rows = []
for (const [name, make] of Object.entries(SHAPES)) {
  const texts = Array.from({ length: COUNT }, (_, id) => JSON.stringify(make(id)))
  const [lines, list] = [inChunks(`${texts.join('\n')}\n`), inChunks(`[${texts.join()}]`)]
  const { peer, ...ours } = await race(
    {
      peer: () => sumByJsonParse(lines),
      whole: () => sumOfIds(lines),
      few: () => sumOfIds(lines, select(['id'])),
      list: () => sumOfIds(list),
    },
    { rounds: 5 },
  )
  rows.push([name, milliseconds(peer!), ...Object.values(ours).map((time) => ratio(time, peer!))])
}
printTable(
  'Reading 200,000 JSON records, as ratios to `JSON.parse` on each line',
  ['Records', '`JSON.parse`', 'NDJSON, whole', 'NDJSON, one field', 'One list, whole'],
  rows,
)
