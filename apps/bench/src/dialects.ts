import { gzipSync } from 'node:zlib'
import { readBatches, type ReadOptions } from '@keyfold/formats'
import { race } from './harness/race.js'
import { printRace } from './harness/report.js'

const ROWS = 200_000
const CITIES = ['Köln', 'Oslo', 'São Paulo', 'Lima', 'Graz']
const NAMES = ['id', 'city', 'qty', 'price']

const rows = Array.from({ length: ROWS }, (_, index) => [
  `id${index % 997}`,
  CITIES[index % CITIES.length]!,
  `${index % 13}`,
  `${(index % 9973) / 4}`,
])

function textOf(writeRow: (cells: string[]) => string): string {
  return `${[NAMES, ...rows].map(writeRow).join('\n')}\n`
}

/** Reads every field, and gives the sum of the prices. */
function reading(content: string | Buffer, options: ReadOptions = {}): () => Promise<number> {
  const bytes = Buffer.from(content)
  return async () => {
    let sum = 0
    for await (const batch of readBatches<{ price: number }>([bytes], {
      ...options,
      onWarning() {},
    }))
      for (const { price } of batch) sum += price
    return sum
  }
}

const plain = textOf((cells) => cells.join())
const quoted = textOf((cells) => `"${cells.join('","')}"`)
const pattern = '^(?<id>[^,]*),(?<city>[^,]*),(?<qty>[^,]*),(?<price>.*)$'

printRace(
  `Reading ${ROWS.toLocaleString('en')} rows, by dialect`,
  await race({
    'plain CSV': reading(plain),
    'every cell quoted': reading(quoted),
    'a backslash as the escape': reading(quoted, { escape: '\\' }),
    'decimal commas': reading(textOf((cells) => cells.join(';').replace('.', ','))),
    'aligned with spaces': reading(
      textOf((cells) => cells.map((cell) => cell.padEnd(12)).join('')),
    ),
    'with a null': reading(plain, { null: 'NA' }),
    'by a pattern': reading(plain, { pattern, skipLines: 1 }),
    'Windows-1252': reading(Buffer.from(plain, 'latin1')),
    gzipped: reading(gzipSync(plain)),
  }),
)
