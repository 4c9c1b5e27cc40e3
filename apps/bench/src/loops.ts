import { createHash } from 'node:crypto'
import { fromSpec, run } from 'keyfold'
import { race } from './harness/race.js'
import { unspecialise } from './harness/records.js'
import { milliseconds, printTable, ratio } from './harness/report.js'
import { FLAT } from './loops/flat.js'
import { NESTED } from './loops/nested.js'
import { makeOrders, type Contests, type Orders } from './loops/orders.js'
import { RAGGED } from './loops/ragged.js'

const COUNT = 300_000

const CONTESTS: Record<keyof Orders, Contests<never>> = {
  flat: FLAT,
  nested: NESTED,
  ragged: RAGGED,
  // With so many shapes, no step learns any. Three show what the plain way costs.
  scattered: { omit: RAGGED.omit!, rename: RAGGED.rename!, assign: RAGGED.assign! },
}

/** Unlike `deepStrictEqual`, this also compares the order of fields. */
function digest(rows: unknown[]): string {
  const hash = createHash('sha1')
  for (let start = 0; start < rows.length; start += 1000) {
    hash.update(JSON.stringify(rows.slice(start, start + 1000)))
  }
  return hash.digest('hex')
}

/** Those of the names that the arguments ask for, or all if they ask for none. */
function chosen<Name extends string>(names: readonly Name[]): readonly Name[] {
  const asked = names.filter((name) => process.argv.includes(name))
  return asked.length > 0 ? asked : names
}

const allShapes = Object.keys(CONTESTS) as (keyof Orders)[]
const allSteps = Object.keys({ ...FLAT, ...NESTED })
const unknown = process.argv.slice(2).find((name) => ![...allShapes, ...allSteps].includes(name))
if (unknown !== undefined) {
  console.error(`There is no "${unknown}". Choose from: ${[...allShapes, ...allSteps].join(', ')}.`)
  process.exit(2)
}

unspecialise()
const shapes = chosen(allShapes)
const rows = new Map(chosen(allSteps).map((name) => [name, [`\`${name}\``]]))
for (const shape of shapes) {
  const orders = makeOrders(shape, COUNT) as never[]
  for (const [name, cells] of rows) {
    const contest = CONTESTS[shape][name]
    if (contest === undefined) {
      cells.push('')
      continue
    }
    const { spec, loop } = contest
    // The step is built anew each time, so learning and compiling are part of its time.
    const times = await race(
      { step: () => run(orders, fromSpec([spec])), loop: () => loop(orders) },
      { rounds: 5, normalize: digest },
    )
    cells.push(`${ratio(times.step!, times.loop!)} (${milliseconds(times.step!)})`)
  }
}
printTable('300,000 records: time ÷ a hand-written loop', ['Step', ...shapes], [...rows.values()])
