import { KeyfoldError, run, type Clock, type Step } from '@keyfold/core'

export function deepFreeze<T>(value: T): T {
  if (typeof value === 'object' && value !== null && !Object.isFrozen(value)) {
    Object.values(Object.freeze(value)).forEach(deepFreeze)
  }
  return value
}

/** A value as JSON would carry it. */
export function asJson(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value))
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index)
}

/** Whole numbers from 0 up to a bound, for a property whose input is too long to be generated whole. */
export function seededRandom(seed: number): (bound: number) => number {
  let state = seed
  return (bound) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0
    return Math.floor((state / 2 ** 32) * bound)
  }
}

/** The rows of a run, the errors of the records that it rejected, and its warnings. */
export function outcome(records: Iterable<any>, step: Step<any>) {
  const rejects: KeyfoldError[] = []
  const warnings: string[] = []
  const rows: any[] = run(records, step, {
    onReject: (error) => rejects.push(error),
    onWarning: (text) => warnings.push(text),
  })
  return { rows, rejects, warnings }
}

export function thrownBy(act: () => unknown): KeyfoldError {
  try {
    act()
  } catch (error) {
    if (error instanceof KeyfoldError) return error
    throw error
  }
  throw new Error('nothing was thrown')
}

export function cyclic(): Record<string, unknown> {
  const value: Record<string, unknown> = {}
  value.self = value
  return value
}

export async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const collected = []
  for await (const item of items) collected.push(item)
  return collected
}

/** Lets promises, stream callbacks and immediates run. */
export async function settle(): Promise<void> {
  for (let turn = 0; turn < 5; turn++) await new Promise(setImmediate)
}

/** A clock that moves only when told to. */
export class ManualClock implements Clock {
  time = 0
  readonly timers = new Set<{ at: number; callback: () => void }>()

  now() {
    return this.time
  }

  schedule(callback: () => void, delay: number) {
    const timer = { at: this.time + delay, callback }
    this.timers.add(timer)
    return () => void this.timers.delete(timer)
  }

  async advance(milliseconds: number) {
    await settle()
    this.time += milliseconds
    for (const timer of [...this.timers]) {
      if (timer.at <= this.time && this.timers.delete(timer)) timer.callback()
    }
    await settle()
  }
}
