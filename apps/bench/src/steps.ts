import { CONTESTS, makeReadings, type Reading } from './harness/contests.js'
import { program } from './harness/process.js'
import { race } from './harness/race.js'
import { unspecialise } from './harness/records.js'
import { megabytes, milliseconds, printTable, ratio } from './harness/report.js'

const [FEW, MANY] = [100_000, 1_000_000]

function addedPeak(name: string, side: 'ours' | 'theirs', count: number): string {
  return megabytes(Number(program('contest', [name, side, `${count}`]).stdout))
}

const peaks = Object.keys(CONTESTS).map(
  (name) =>
    [
      addedPeak(name, 'ours', FEW),
      addedPeak(name, 'ours', MANY),
      addedPeak(name, 'theirs', MANY),
    ] as const,
)

unspecialise()
const [small, large] = [makeReadings(FEW), makeReadings(MANY)]
const rows = []
for (const [index, [name, { peer, ours, theirs, normalize }]] of Object.entries(
  CONTESTS,
).entries()) {
  const at = (readings: Reading[], rounds: number): Promise<Record<string, number>> =>
    race(
      { ours: () => ours(readings), theirs: () => theirs(readings) },
      { rounds, normalize: normalize as (result: unknown) => unknown },
    )
  const [few, many] = [await at(small, 5), await at(large, 3)]
  const [fewPeak, manyPeak, peerPeak] = peaks[index]!
  rows.push([
    `\`${name}\``,
    milliseconds(few.ours!),
    fewPeak,
    milliseconds(many.ours!),
    manyPeak,
    peer,
    ratio(many.ours!, many.theirs!),
    peerPeak,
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
