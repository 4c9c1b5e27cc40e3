import { strictEqual } from 'node:assert'
import { createHash } from 'node:crypto'
import { createReadStream, rmSync } from 'node:fs'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { DATA_FOLDER, dataFile, keyfold, type Measured } from './harness/process.js'
import { megabytes, milliseconds, printTable, ratio } from './harness/report.js'

const output = join(DATA_FOLDER, 'output.ndjson')
const rows: string[][] = []

async function runWith(
  spec: string,
  file: string,
  memory: string,
  nodeFlags: string[],
): Promise<Measured & { digest: string }> {
  const measured = keyfold(
    ['run', spec, file, '-o', output, '--memory', memory, '--workers', '1'],
    nodeFlags,
  )
  const hash = createHash('sha1')
  await pipeline(createReadStream(output), hash)
  rmSync(output)
  return { ...measured, digest: hash.digest('hex') }
}

/** Runs a pipeline within a budget, and with all the memory that it wants. */
async function compare(
  title: string,
  spec: string,
  file: string,
  memory: string,
  nodeFlags: string[] = [],
): Promise<void> {
  const spilled = await runWith(spec, file, memory, nodeFlags)
  const inMemory = await runWith(spec, file, '100gb', ['--max-old-space-size=100000'])
  strictEqual(spilled.digest, inMemory.digest, `${title}: spilling changed the rows`)
  const cells = [spilled, inMemory].flatMap(({ time, peak }) => [
    milliseconds(time),
    megabytes(peak),
  ])
  rows.push([title, memory, ...cells, ratio(spilled.time, inMemory.time)])
}

const distinct = (count: number): string =>
  dataFile(`keys-${count}.csv`, count, (random, index) => `key${index},${random(1000)}`, {
    head: 'key,v\n',
  })
const byKey = '{aggregate: {by: key, fields: {n: count, total: {sum: v}}}}'

await compare('2M keys, in a 192 MB heap', `[${byKey}]`, distinct(2_000_000), '64mb', [
  '--max-old-space-size=192',
])
await compare(
  '17M keys (over 2^24)',
  `[${byKey}, {aggregate: {fields: {keys: count, last: last}}}]`,
  distinct(17_000_000),
  '256mb',
)

const note = 'lorem ipsum '.repeat(13)
const log = dataFile('log.ndjson', 9_300_000, (random, id) =>
  JSON.stringify({ id, user: `user${random(500_000)}`, time: random(1e9), note }),
)
await compare('2 GB, sorted', '[{orderBy: time}]', log, '256mb')
await compare('2 GB, grouped', '[{group: {by: user}}]', log, '256mb')
rmSync(log)

printTable(
  'Spilling',
  ['Job', '`--memory`', 'Time', 'Peak resident', 'In memory: time', 'Peak resident', 'Time ratio'],
  rows,
)
