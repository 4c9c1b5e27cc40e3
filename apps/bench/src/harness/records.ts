import { agg, aggregate, assign, chain, fromSpec, group, run, where } from 'keyfold'

export interface Sale {
  readonly shop: { readonly region: string; readonly id: number }
  readonly item: { readonly kind: string; readonly price: { readonly net: number } }
  readonly status: number
}

/** Whole numbers below a bound, the same in every run (mulberry32). */
export function seededRandom(): (bound: number) => number {
  let state = 1
  return (bound) => {
    state = (state + 0x6d2b79f5) | 0
    let mixed = Math.imul(state ^ (state >>> 15), state | 1)
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61)
    return ((mixed ^ (mixed >>> 14)) >>> 0) % bound
  }
}

/** Nested records with 100 regions and 100 kinds. */
export function makeSales(count: number): Sale[] {
  const random = seededRandom()
  const names = (prefix: string): string[] =>
    Array.from({ length: 100 }, (_, n) => `${prefix}-${n}`)
  const [regions, kinds] = [names('region'), names('kind')]
  return Array.from({ length: count }, () => ({
    shop: { region: regions[random(100)]!, id: random(1000) },
    item: { kind: kinds[random(100)]!, price: { net: random(10_000) / 100 } },
    status: random(10) === 0 ? 500 : 200,
  }))
}

/** Runs other pipelines on other shapes, so that the engine is not specialised to the one measured. */
export function unspecialise(): void {
  for (const name of 'abcdef') {
    const records = Array.from({ length: 30_000 }, (_, n) => ({
      [name]: { k: n % 2 ? n % 97 : `${n % 89}` },
      v: n / 3,
      xs: [n, 1],
    }))
    const by = `${name}.k`
    const fields = { n: agg.count(), sum: agg.sum('v'), max: agg.max('v'), spread: agg.stddev('v') }
    run<unknown, unknown>(
      records,
      chain(where({ v: { gt: 5 } }), assign({ w: 'v' }), aggregate({ by, fields })),
    )
    run<unknown, unknown>(records, group({ by: [by, 'xs'] }))
    run(
      records,
      fromSpec([
        { explode: 'xs' },
        { select: ['v', 'xs'] },
        { unique: { by: 'xs' } },
        { orderBy: 'v' },
        { limit: 9 },
      ]),
    )
  }
}
