import { spawnSync } from 'node:child_process'
import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { cellsOf, DATA_FOLDER, keyfold, measure, program } from './harness/process.js'
import { canonical, race } from './harness/race.js'
import { megabytes, printRace } from './harness/report.js'
import { tableFile } from './harness/table.js'

const hasMiller = spawnSync('mlr', ['--version']).status === 0
if (!hasMiller) console.log('Miller (mlr) is not installed, and is left out.')
const output = join(DATA_FOLDER, 'output.csv')

for (const format of ['csv', 'ndjson'] as const) {
  const file = tableFile(2_000_000, format)
  const args = [
    'aggregate',
    '--by',
    'id1',
    '--by',
    'id2',
    '--field',
    'sum=sum:v1',
    '--field',
    'mean=mean:v3',
    file,
    '--to',
    'csv',
  ]
  const miller = [
    format === 'csv' ? '--icsv' : '--ijsonl',
    '--ocsv',
    'stats1',
    '-a',
    'sum,mean',
    '-f',
    'v1,v3',
    '-g',
    'id1,id2',
    'then',
    'cut',
    '-f',
    'id1,id2,v1_sum,v3_mean',
    file,
  ]
  const times = await race(
    {
      DuckDB: () => {
        program('duckdb', [`SELECT id1, id2, sum(v1), avg(v3) FROM '${file}' GROUP BY ALL`, output])
        return readFileSync(output, 'utf8')
      },
      Keyfold: () => keyfold(args).stdout,
      'Keyfold, one thread': () => keyfold([...args, '--workers', '1']).stdout,
      ...(hasMiller && { Miller: () => measure('mlr', miller).stdout }),
    },
    { rounds: 5, normalize: (csv) => canonical(cellsOf(csv)) },
  )
  printRace(
    `The command on 2M rows of ${format.toUpperCase()} (${megabytes(statSync(file).size)})`,
    times,
  )
}

const version = await race({
  'node -e 0': () => void measure(process.execPath, ['-e', '0']),
  'keyfold --version': () => void keyfold(['--version']),
})
printRace('Start-up', version)
