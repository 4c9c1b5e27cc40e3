import { deepStrictEqual } from 'node:assert'

export type Entrants<Result> = Record<string, () => Result | Promise<Result>>

interface Rules<Result> {
  readonly rounds?: number
  /** Brings a result to the form in which all are compared. It is not timed. */
  readonly normalize?: (result: Result, name: string) => unknown
}

/** Each entrant's median time in milliseconds, over runs that take turns. Throws if results differ. */
export async function race<Result>(
  entrants: Entrants<Result>,
  rules: Rules<Result> = {},
): Promise<Record<string, number>> {
  const { rounds = 7, normalize = (result) => result } = rules
  const times = new Map(Object.keys(entrants).map((name) => [name, [] as number[]]))
  let first: unknown
  for (let round = 0; round < rounds; round++) {
    for (const [name, entrant] of Object.entries(entrants)) {
      const start = performance.now()
      const result = await entrant()
      times.get(name)!.push(performance.now() - start)
      if (round > 0) continue
      const normal = normalize(result, name)
      deepStrictEqual(normal, (first ??= normal), `${name} gives another result`)
    }
  }
  return Object.fromEntries(Array.from(times, ([name, samples]) => [name, median(samples)]))
}

export function median(samples: readonly number[]): number {
  return samples.toSorted((a, b) => a - b)[samples.length >> 1]!
}

/** Rows as sorted lines, with numbers cut to nine digits, since peers add up in other orders. */
export function canonical(rows: Iterable<Iterable<unknown>>): string[] {
  const spell = (value: unknown): string => {
    const number = value === '' || value === null ? NaN : Number(value)
    // Adding a little first keeps short decimals off the boundaries of the rounding.
    return Number.isNaN(number)
      ? String((value as string | null) ?? '')
      : (number * (1 + Math.PI * 1e-11)).toPrecision(9)
  }
  return Array.from(rows, (row) => Array.from(row, spell).join()).sort()
}
