import fc from 'fast-check'
import { expect, test } from 'vitest'
import { byHand } from '../../../../test/stateful-runs.js'
import { range, seededRandom } from '../../../../test/support.js'
import { fromSpec } from '../index.js'

const disorders = fc.constantFrom(0, 700, 20_000)

/** Times that are behind the latest by less than `disorder`. */
function timesOf(seed: number, disorder: number): number[] {
  const random = seededRandom(seed)
  return range(3000).map((n) => 2 * n + random(disorder))
}

function rowsWithRestart(spec: object, records: unknown[]): any[] {
  const hand = byHand(fromSpec([spec]))
  const rows = hand.send(...records.slice(0, 2000))
  hand.restart()
  return [...rows, ...hand.send(...records.slice(2000)), ...hand.end()]
}

test('a join within a time pairs the unsorted records of one key as a search does', () => {
  fc.assert(
    fc.property(fc.nat(), disorders, (seed, lateness) => {
      const items = timesOf(seed, lateness).map((t, n) => ({ k: 1, t, n }))
      const isLeft = ({ n }: { n: number }) => n % 2 === 0
      const pairs = items.flatMap((later) =>
        items
          .slice(0, later.n)
          .filter((other) => isLeft(other) !== isLeft(later) && Math.abs(other.t - later.t) <= 6)
          .map((other) => (isLeft(later) ? [later.n, other.n] : [other.n, later.n])),
      )
      const rows = rowsWithRestart(
        { join: { on: 'k', time: 't', within: 6, lateness } },
        items.map((item) => (isLeft(item) ? { left: item } : { right: item })),
      )
      expect(rows.map(({ left, right }) => [left.n, right.n]).join(' ')).toBe(pairs.join(' '))
    }),
    { numRuns: 8 },
  )
})

test('the unsorted records of one key make the sessions that sorted ones do', () => {
  fc.assert(
    fc.property(fc.nat(), disorders, (seed, lateness) => {
      const times = timesOf(seed, lateness)
      const sessions: [start: number, end: number, n: number][] = []
      for (const t of times.toSorted((a, b) => a - b)) {
        if (sessions.length === 0 || sessions.at(-1)![1] <= t) sessions.push([t, t, 0])
        sessions.at(-1)![1] = t + 4
        sessions.at(-1)![2]++
      }
      const rows = rowsWithRestart(
        { aggregate: { window: { time: 't', gap: 4, lateness }, fields: { n: 'count' } } },
        times.map((t) => ({ t })),
      )
      expect(rows.map((row) => [+row.windowStart, +row.windowEnd, row.n])).toEqual(sessions)
    }),
    { numRuns: 20 },
  )
})
