import { from, map, Observable, Subject } from 'rxjs'
import { TestScheduler } from 'rxjs/testing'
import { expect, test } from 'vitest'
import { agg, aggregate, chain, deepGet, explode, limit, toOperator } from './index.js'

test('each subscription has its own state', () => {
  const rows: unknown[] = []
  const count$ = from([1, 2]).pipe(toOperator(aggregate({ fields: { n: agg.count() } })))
  count$.subscribe((row) => rows.push(row))
  count$.subscribe((row) => rows.push(row))
  expect(rows).toEqual([{ n: 2 }, { n: 2 }])
})

test('what a subscriber feeds back waits for the rows before it', () => {
  const source = new Subject<number[]>()
  const seen: unknown[] = []
  source.pipe(toOperator(explode('$'))).subscribe({
    next(n) {
      if (n === 1) {
        source.next([3, 4])
        source.complete()
      }
      seen.push(n)
    },
    complete: () => seen.push('done'),
  })
  source.next([1, 2])
  expect(seen).toEqual([1, 2, 3, 4, 'done'])
})

test('windows follow the scheduler', () => {
  const scheduler = new TestScheduler((actual, expected) => expect(actual).toEqual(expected))
  scheduler.run(({ cold, expectObservable, expectSubscriptions }) => {
    const step = chain(aggregate({ window: { size: 5 }, fields: { n: agg.count() } }), deepGet('n'))
    const source = cold('-aa--------a----a-|')
    expectObservable(source.pipe(toOperator(step, { scheduler }))).toBe('-----t---------o--(o|)', {
      o: 1,
      t: 2,
    })
    const left = cold('-a------')
    expectObservable(left.pipe(toOperator(step, { scheduler })), '---!').toBe('---')
    expectSubscriptions(left.subscriptions).toBe('^--!')
  })
})

test('a source is torn down once, also behind other operators, and is not heard after its end', () => {
  const seen: unknown[] = []
  const source = new Observable<number>((subscriber) => {
    for (let n = 0; !subscriber.closed; n++) subscriber.next(n)
    subscriber.next(-1)
    return () => seen.push('torn down')
  })
  for (const source$ of [source, source.pipe(map(Number))])
    source$.pipe(toOperator(limit(1))).subscribe((n) => seen.push(n))
  expect(seen).toEqual([0, 'torn down', 0, 'torn down'])
})
