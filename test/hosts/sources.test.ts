import {
  agg,
  aggregate,
  chain,
  defineStep,
  explode,
  group,
  KeyfoldError,
  limit,
  mapEach,
  type Step,
} from '@keyfold/core'
import { linksOf, stepOf } from '@keyfold/core/internal'
import { describe, expect, test, vi } from 'vitest'
import { range, settle } from '../support.js'
import { hosts, streamingHosts } from './hosts.js'

/** An endless source that counts what is asked of it. */
function endless() {
  const seen = { reads: 0, closes: 0 }
  const source: Iterable<{ n: number }> = {
    [Symbol.iterator]: () => {
      const close = () => (seen.closes++, { done: true as const, value: undefined })
      return { next: () => ({ done: false, value: { n: seen.reads++ } }), return: close }
    },
  }
  return { seen, source }
}

function flushSpy() {
  const flush = vi.fn(() => [])
  const step: Step<unknown> = defineStep('spy', () => ({ push: (record) => [record], flush }))()
  return { flush, step }
}

describe.each(Object.entries(hosts))('%s', (name, host) => {
  test('an empty source gives no groups', async () => {
    expect(await host([], group({ by: 'k' }))).toEqual([])
  })

  test('one step serves two runs at once', async () => {
    const step = aggregate({ fields: { n: agg.count() } })
    expect(await Promise.all([host([1, 2], step), host([1], step)])).toEqual([
      [{ n: 2 }],
      [{ n: 1 }],
    ])
  })

  test('limit ends an endless source, and later steps flush', async () => {
    const { seen, source } = endless()
    const step = chain(limit(4), aggregate({ fields: { total: agg.sum('n') } }))
    expect(await host(source, step)).toEqual([{ total: 6 }])
    await settle()
    expect(seen.closes).toBe(1)
    // Streams read ahead by their high-water marks.
    if (name === 'node' || name === 'web') expect(seen.reads).toBeLessThan(40)
    else expect(seen.reads).toBe(4)
  })

  test('limit(0) takes nothing', async () => {
    const step = chain(limit(0), aggregate({ fields: { n: agg.count() } }))
    expect(await host(endless().source, step)).toEqual([{ n: 0 }])
  })

  test('limit stops a list in the middle, and earlier steps do not flush', async () => {
    const { flush, step } = flushSpy()
    const seen = vi.fn((record: unknown) => record)
    const rows = await host(
      [{ xs: range(1000) }],
      chain(step, explode('xs'), mapEach(seen), limit(2)),
    )
    expect(rows).toEqual([{ xs: 0 }, { xs: 1 }])
    expect(seen).toHaveBeenCalledTimes(2)
    expect(flush).not.toHaveBeenCalled()
  })

  test("a source's error is the one reported, and nothing flushes", async () => {
    const { flush, step } = flushSpy()
    const broken = new Error('broken source')
    function* source() {
      yield* [1, 2]
      throw broken
    }
    await expect(host(source(), step)).rejects.toBe(broken)
    expect(flush).not.toHaveBeenCalled()
  })

  test('a bad record fails the run with its place, and closes the source', async () => {
    const { seen, source } = endless()
    const cause = new Error('no threes')
    const step = mapEach((record: { n: number }) => {
      if (record.n === 3) throw cause
      return record
    })
    const failure: unknown = await host(source, step).catch((error: unknown) => error)
    expect(failure).toBeInstanceOf(KeyfoldError)
    expect(failure).toMatchObject({
      code: 'thrown',
      step: 'mapEach',
      recordNumber: 4,
      record: { n: 3 },
      cause,
    })
    await settle()
    expect(seen.closes).toBe(1)
  })

  test('an error thrown by onReject fails the run as it is', async () => {
    const mine = new Error('mine')
    const onReject = () => {
      throw mine
    }
    await expect(
      host([{ v: 'x' }], aggregate({ fields: { s: agg.sum('v') } }), { onReject }),
    ).rejects.toBe(mine)
  })

  test('warnings go to onWarning', async () => {
    const warning = stepOf([
      {
        ...linksOf(limit(1))[0]!,
        open: ({ warn }) => ({ push: () => (warn({ code: 'test', text: 'careful' }), 1) }),
      },
    ])
    const onWarning = vi.fn()
    await host([1, 2], warning, { onWarning })
    expect(onWarning.mock.calls).toEqual([['limit: careful']])
  })

  test('a misspelt run option is refused', async () => {
    const attempt = async () => host([], limit(1), { onRejected: () => {} } as object)
    await expect(attempt()).rejects.toThrow('did you mean "onReject"?')
  })
})

describe.each(Object.entries(streamingHosts))('%s', (_, host) => {
  test('a consumer that leaves closes the source once, and nothing flushes', async () => {
    const { seen, source } = endless()
    const { flush, step } = flushSpy()
    expect(await host(source, step, {}, 2)).toEqual([{ n: 0 }, { n: 1 }])
    await settle()
    expect(seen.closes).toBe(1)
    expect(flush).not.toHaveBeenCalled()
  })

  test.each([
    ['groups at the end of input', () => range(20_000), group({ by: '$' })],
    ['one exploded list', () => [{ xs: range(20_000) }], explode('xs')],
  ])('%s are made only as they are asked for', async (_, source, step) => {
    let made = 0
    await host(
      source(),
      chain(
        step as Step<unknown>,
        mapEach(() => ++made),
      ),
      {},
      3,
    )
    await settle()
    expect(made).toBeLessThan(host === streamingHosts.iterateBatches ? 4097 : 40)
  })
})
