import { agg, aggregate, chain, fromSpec, run } from 'keyfold'
import { megabytes, printTable } from './harness/report.js'

const EVENTS = 20_000_000

/** The live heap after a tenth of the events, and after the last. */
function heapsOf(event: (index: number) => unknown, spec: unknown): string[] {
  const heaps: string[] = []
  function* events(): Generator<unknown> {
    for (let index = 1; index <= EVENTS; index++) {
      yield event(index)
      if (index !== EVENTS / 10 && index !== EVENTS) continue
      globalThis.gc?.()
      heaps.push(megabytes(process.memoryUsage().heapUsed))
    }
  }
  const start = performance.now()
  run(events(), chain(fromSpec([spec]), aggregate({ fields: { n: agg.count() } })))
  return [...heaps, `${Math.round(((performance.now() - start) * 1e6) / EVENTS)} ns`]
}

// One event a millisecond. Each order has a new key, and is paid half a second later.
const payments = (t: number): unknown =>
  t % 2 === 0 ? { left: { k: t, t } } : { right: { k: t - 501, t } }
const readings = (t: number): unknown => ({ k: t % 1000, v: t % 97 })
const fields = { before: { lag: 'v' }, recent: { rolling: { of: { max: 'v' }, size: 10 } } }
printTable(
  'Live heap on a long stream',
  ['Step', 'At 2M events', 'At 20M', 'An event'],
  [
    [
      '`join` within 2 s',
      ...heapsOf(payments, { join: { on: 'k', kind: 'left', time: 't', within: '2s' } }),
    ],
    [
      '`annotate` with `lag` and `rolling`',
      ...heapsOf(readings, { annotate: { by: 'k', fields } }),
    ],
  ],
)
