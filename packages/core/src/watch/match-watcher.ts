import { describe } from '../error/describe.js'
import type { Key } from '../key/key-index.js'
import type { Doubt, Watcher } from './watcher.js'

/** A key, as a message shows it. A key with a missing part matches nothing. */
export interface KeySample {
  readonly text: string
  readonly canMatch: boolean
}

/** A join's snapshot holds this. */
interface Saved {
  readonly hasMatched: boolean
  readonly samples: readonly (KeySample | null)[]
  readonly isDeferred?: boolean
}

/** Words the doubt, from a key of each side that had any. */
type Describe = (samples: Saved['samples'], isFinal: boolean) => Doubt | undefined

/**
 * Notices a `join` or a `lookup` in which nothing matches. Its keys are then most likely misspelt,
 * or of two kinds. The stage tells it of keys and matches.
 */
export class MatchWatcher implements Watcher {
  hasMatched = false
  /** Set while matches cannot be known, as a divided join finds them only at its end. */
  isDeferred = false
  private readonly samples: (KeySample | null)[] = [null, null]

  constructor(private readonly describeDoubt: Describe = () => undefined) {}

  noteKey(side: number, key: Key): void {
    if (this.hasMatched || this.samples[side]?.canMatch) return
    this.keep(side, { text: describeKey(key), canMatch: !key.includes(null) })
  }

  see(): boolean {
    return !this.hasMatched
  }

  doubt(isFinal: boolean): Doubt | undefined {
    return this.hasMatched || this.isDeferred
      ? undefined
      : this.describeDoubt(this.samples, isFinal)
  }

  save(): Saved {
    const { hasMatched, samples, isDeferred } = this
    return isDeferred ? { hasMatched, samples, isDeferred } : { hasMatched, samples }
  }

  merge(saved: unknown): void {
    const { hasMatched, samples, isDeferred = false } = saved as Saved
    this.hasMatched ||= hasMatched
    this.isDeferred ||= isDeferred
    samples.forEach((sample, side) => this.keep(side, sample))
  }

  /** The first key that could match is the one to show. */
  private keep(side: number, sample: KeySample | null): void {
    if (sample !== null && !this.samples[side]?.canMatch) this.samples[side] = sample
  }
}

export function describeKey(key: Key): string {
  const parts = key.map((part) =>
    part instanceof Date ? `the date ${part.toJSON()}` : describe(part),
  )
  return key.length === 1 ? parts[0]! : `[${parts.join(', ')}]`
}
