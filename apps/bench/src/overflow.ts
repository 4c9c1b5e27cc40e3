// What the `spill` option costs in a program: while it only watches, and once state goes to disk.
import { agg, aggregate, group, orderBy, run, unique, type Step } from 'keyfold'
import { spillToDisk } from 'keyfold/node'
import { race } from './harness/race.js'
import { seededRandom } from './harness/records.js'
import { milliseconds, printTable, ratio } from './harness/report.js'

const random = seededRandom()
const visits = Array.from({ length: 200_000 }, () => ({
  site: `site${random(100)}`,
  user: `user${random(50_000)}`,
  page: random(100_000),
  seconds: random(1_000_000) / 1000,
}))
type Visit = (typeof visits)[number]

const JOBS: Record<string, Step<Visit>> = {
  '100 keys': aggregate({ by: 'site', fields: { seconds: agg.sum('seconds') } }),
  'four records a key': aggregate({ by: 'user', fields: { seconds: agg.sum('seconds') } }),
  'a key for each record': aggregate({
    by: ['site', 'user', 'page'],
    fields: { seconds: agg.sum('seconds'), n: agg.count() },
  }),
  unique: unique({ by: ['user', 'page'] }),
  group: group({ by: 'user' }),
  orderBy: orderBy('seconds'),
}

const rows: string[][] = []
for (const [title, step] of Object.entries(JOBS)) {
  const { plain, watched, spilled } = await race(
    {
      plain: () => run(visits, step),
      watched: () => run(visits, step, { spill: spillToDisk() }),
      spilled: () => run(visits, step, { spill: spillToDisk({ memory: '8mb' }) }),
    },
    { rounds: 3, normalize: (result) => JSON.stringify(result) },
  )
  rows.push([title, milliseconds(plain!), ratio(watched!, plain!), ratio(spilled!, plain!)])
}
printTable(
  'Spilling in a program',
  ['200k records', 'No `spill`', 'Within budget', 'In 8 MB'],
  rows,
)
