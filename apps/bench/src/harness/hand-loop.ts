import { canonical } from './race.js'

export interface Total {
  readonly region: string
  readonly kind: string
  count: number
  sum: number
}

/** What one would write by hand: nested `Map`s, and no checks. */
export class HandTotals {
  private readonly regions = new Map<string, Map<string, Total>>()

  add(region: string, kind: string, value: number): void {
    let kinds = this.regions.get(region)
    if (kinds === undefined) this.regions.set(region, (kinds = new Map<string, Total>()))
    let total = kinds.get(kind)
    if (total === undefined) kinds.set(kind, (total = { region, kind, count: 0, sum: 0 }))
    total.count++
    total.sum += value
  }

  rows(): Total[] {
    return [...this.regions.values()].flatMap((kinds) => [...kinds.values()])
  }
}

export function normalizeTotals(rows: unknown): string[] {
  return canonical(
    (rows as Total[]).map(({ region, kind, count, sum }) => [region, kind, count, sum]),
  )
}
