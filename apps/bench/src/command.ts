// What the command costs beside its work: starting up, and the share that threads and copied cells save.
import { join } from 'node:path'
import { DATA_FOLDER, dataFile, keyfold, measure } from './harness/process.js'
import { race } from './harness/race.js'
import { printRace } from './harness/report.js'
import { tableFile } from './harness/table.js'

const small = dataFile('small.csv', 10, (random) => `${random(3)},x`, { head: 'k,v\n' })
printRace(
  'Start-up',
  await race({
    'node -e 0': () => void measure(process.execPath, ['-e', '0']),
    'keyfold --version': () => void keyfold(['--version']),
    'An aggregate of ten rows': () => void keyfold(['aggregate', '--by', 'k', small]),
  }),
)

const filter = [
  'convert',
  '--where',
  'v3 > 50',
  tableFile(2_000_000, 'csv'),
  '-o',
  join(DATA_FOLDER, 'output.csv'),
]
printRace(
  'Filtering 2M rows of CSV',
  await race(
    {
      'As it is': () => void keyfold(filter),
      'On two threads': () => void keyfold([...filter, '--workers', '2']),
      // A text for null, even one that no cell holds, keeps cells from being copied.
      'Without copying cells': () => void keyfold([...filter, '--null', 'none']),
    },
    { rounds: 3 },
  ),
)
