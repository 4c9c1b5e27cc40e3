import { describe, expect, test } from 'vitest'
import { outcome } from '../../../../test/support.js'
import {
  agg,
  aggregate,
  assign,
  batch,
  chain,
  group,
  limit,
  mapEach,
  orderBy,
  run,
  select,
  where,
} from '../index.js'

describe('a promise', () => {
  const steps = {
    assign: (f: never) => assign({ x: f }),
    select: (f: never) => select({ x: f }),
    where: (f: never) => where(f),
    group: (f: never) => group({ by: f }),
    orderBy: (f: never) => orderBy(f),
    list: (f: never) => aggregate({ fields: { x: agg.list(f) } }),
  }

  test.each(Object.entries(steps))('is refused by %s', (_, build) => {
    expect(() => build((async () => 1) as never)).toThrow('steps never await')
    const failing = build((() => Promise.reject(new Error('late'))) as never)
    expect(() => outcome([{}], failing)).toThrow('steps never await')
  })

  test('is passed on by mapEach, but not to a step that would look inside it', async () => {
    const fetched = mapEach(async (id) => ({ id }))
    const [promises] = run([1], chain(fetched, batch(2)))
    expect(await Promise.all(promises!)).toEqual([{ id: 1 }])
    expect(() => chain(fetched, limit(1), where({ id: 1 } as never))).toThrow('steps never await')
  })
})
