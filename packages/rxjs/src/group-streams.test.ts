import {
  concatMap,
  count,
  forkJoin,
  from,
  lastValueFrom,
  map,
  mergeMap,
  range,
  Subject,
  take,
  tap,
  toArray,
} from 'rxjs'
import { TestScheduler } from 'rxjs/testing'
import { expect, test } from 'vitest'
import { groupStreams } from './index.js'

test('keys compare by value, and a late subscriber loses nothing', async () => {
  const groups$ = from([{ k: [1] }, { k: ['1'] }, { k: [1] }, { k: ['1'] }, {}]).pipe(
    groupStreams({ by: { id: 'k' } }),
    concatMap((group$) =>
      group$.pipe(
        count(),
        map((n) => [group$.key, n]),
      ),
    ),
    toArray(),
  )
  expect(await lastValueFrom(groups$)).toEqual([
    [{ id: [1] }, 2],
    [{ id: ['1'] }, 2],
    [{ id: null }, 1],
  ])
})

test('a silent group completes, and its key opens a new one', () => {
  const scheduler = new TestScheduler((actual, expected) => expect(actual).toEqual(expected))
  scheduler.run(({ cold, expectObservable }) => {
    const sizes$ = cold('ab-a------a-|').pipe(
      groupStreams({ by: '$', expireAfter: 4, scheduler }),
      mergeMap((group$) => group$.pipe(count())),
    )
    expectObservable(sizes$).toBe('-----o-t----(o|)', { o: 1, t: 2 })
  })
})

test('a group goes on after the outer subscriber has left, and the source stops with the last', () => {
  const source = new Subject<string>()
  const seen: string[] = []
  source
    .pipe(
      groupStreams({ by: '$' }),
      take(1),
      mergeMap((group$) => group$.pipe(take(2))),
    )
    .subscribe((letter) => seen.push(letter))
  for (const letter of 'aba') source.next(letter)
  expect([seen, source.observed]).toEqual([['a', 'a'], false])
})

test('leaving stops a synchronous source', () => {
  let reads = 0
  range(0, 1000)
    .pipe(
      tap(() => reads++),
      groupStreams({ by: (n) => n % 2 }),
      mergeMap((group$) => group$),
      take(3),
    )
    .subscribe()
  expect(reads).toBe(3)
})

test('an error reaches the groups after their records', () => {
  const source = new Subject<number>()
  const seen: unknown[] = []
  const observer = {
    next: (value: unknown) => seen.push(value),
    error: (error: unknown) => seen.push(error),
  }
  const later: (() => void)[] = []
  source
    .pipe(groupStreams({ by: '$' }))
    .subscribe({ ...observer, next: (group$) => later.push(() => group$.subscribe(observer)) })
  source.next(1)
  source.error('broken')
  later.forEach((subscribe) => subscribe())
  expect(seen).toEqual(['broken', 1, 'broken'])
})

test.each([mergeMap, concatMap])(
  'two subscribers of a group both get all of it (%#)',
  async (flatten) => {
    const groups$ = from('aba').pipe(
      groupStreams({ by: '$' }),
      flatten((group$) => forkJoin([group$.pipe(count()), group$.pipe(count())])),
      toArray(),
    )
    expect(await lastValueFrom(groups$)).toEqual([
      [2, 2],
      [1, 1],
    ])
  },
)

test('what a subscriber feeds back comes after the first record', () => {
  const source = new Subject<number>()
  const seen: number[] = []
  source
    .pipe(
      groupStreams({ by: () => 'all' }),
      tap(() => source.next(2)),
      mergeMap((group$) => group$),
    )
    .subscribe((n) => seen.push(n))
  source.next(1)
  expect(seen).toEqual([1, 2])
})
