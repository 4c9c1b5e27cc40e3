import { CONTESTS, makeReadings, type Reading } from './harness/contests.js'
import { program } from './harness/process.js'
import { race } from './harness/race.js'
import { unspecialise } from './harness/records.js'
import { megabytes, milliseconds, printTable, ratio } from './harness/report.js'

const [FEW, MANY] = [100_000, 1_000_000]

function addedPeak(name: string, side: 'ours' | 'theirs', count: number): string {
  return megabytes(Number(program('contest', [name, side, `${count}`]).stdout))
}

unspecialise()
const [small, large] = [makeReadings(FEW), makeReadings(MANY)]
const rows = []
for (const [name, { peer, ours, theirs, normalize }] of Object.entries(CONTESTS)) {
  const at = (readings: Reading[], rounds: number): Promise<Record<string, number>> =>
    race(
      { ours: () => ours(readings), theirs: () => theirs(readings) },
      { rounds, normalize: normalize as (result: unknown) => unknown },
    )
  const [few, many] = [await at(small, 5), await at(large, 3)]
  rows.push([
    `\`${name}\``,
    milliseconds(few.ours!),
    addedPeak(name, 'ours', FEW),
    milliseconds(many.ours!),
    addedPeak(name, 'ours', MANY),
    peer,
    ratio(many.ours!, many.theirs!),
    addedPeak(name, 'theirs', MANY),
  ])
}
printTable(
  'Other steps beside their nearest peer',
  [
    'Step',
    '100k records',
    'Added peak',
    '1M records',
    'Added peak',
    'Peer',
    'Time ÷ peer',
    "Peer's added peak",
  ],
  rows,
)
