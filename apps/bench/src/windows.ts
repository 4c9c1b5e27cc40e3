import { agg, aggregate, chain, fromSpec, run, type Step } from 'keyfold'
import { race } from './harness/race.js'
import { unspecialise } from './harness/records.js'
import { megabytes, printTable, ratio } from './harness/report.js'

interface Event {
  readonly user: number
  readonly time: number
}

/** One event a millisecond. `users` are active at a time, and each is replaced after ten events. */
function* events(
  count: number,
  users: number,
  onEvent?: (index: number) => void,
): Generator<Event> {
  for (let time = 0; time < count; time++) {
    onEvent?.(time)
    yield { user: Math.floor(time / users / 10) * users + (time % users), time }
  }
}

/** Each user has a window open all the time, with ten events in it. */
const WINDOWS: Record<string, (users: number) => object> = {
  tumbling: (users) => ({ time: 'time', size: users * 10 }),
  hopping: (users) => ({ time: 'time', size: users * 10, every: users * 5 }),
  session: (users) => ({ time: 'time', gap: users * 2 }),
  count: () => ({ count: 10 }),
}

function counting(window: object): Step<Event, unknown> {
  const windowed = fromSpec([{ aggregate: { by: 'user', window, fields: { n: 'count' } } }])
  return chain(windowed, aggregate({ fields: { n: agg.sum('n') } }))
}

/** The least that any keyed window must do, to show what the caches alone make of more keys. */
function countByHand(source: Iterable<Event>): unknown {
  const open = new Map<number, { n: number }>()
  let n = 0
  for (const { user } of source) {
    const window = open.get(user) ?? { n: 0 }
    if (window.n === 0) open.set(user, window)
    if (++window.n < 10) continue
    open.delete(user)
    n += window.n
  }
  return n
}

const ENTRANTS: Record<string, (source: Iterable<Event>, users: number) => unknown> = {
  ...Object.fromEntries(
    Object.entries(WINDOWS).map(([name, windowFor]) => [
      name,
      (source: Iterable<Event>, users: number) => run(source, counting(windowFor(users))),
    ]),
  ),
  'count, by hand in a `Map`': countByHand,
}

function liveHeap(): number {
  globalThis.gc?.()
  return process.memoryUsage().heapUsed
}

unspecialise()
const EVENTS = 3_000_000
const rows = []
for (const [name, count] of Object.entries(ENTRANTS)) {
  const entrant = (users: number) => () => count(events(EVENTS, users), users)
  const { few, many } = await race({ few: entrant(1000), many: entrant(100_000) }, { rounds: 3 })
  const heaps: number[] = []
  count(
    events(20_000_000, 1000, (index) => index % 2_000_000 === 1_999_999 && heaps.push(liveHeap())),
    1000,
  )
  const perEvent = (time: number): string => `${Math.round((time * 1e6) / EVENTS)} ns`
  rows.push([
    name,
    perEvent(few!),
    perEvent(many!),
    ratio(many!, few!),
    megabytes(heaps[0]!),
    megabytes(heaps.at(-1)!),
  ])
}
printTable(
  'Windows with changing keys',
  ['Window', 'An event, 1,000 keys', '100,000 keys', 'Ratio', 'Live heap at 2M events', 'At 20M'],
  rows,
)
