import type { Shared } from '../engine/divisible.js'
import type { Context } from '../engine/stage.js'
import { describeKey } from '../key/describe-key.js'
import type { Key } from '../key/key-index.js'
import type { Doubt } from '../watch/watcher.js'
import { canMatch, LEFT, RIGHT, SIDE_NAMES, type Side } from './sides.js'

interface Saved {
  readonly hasMatched: boolean
  readonly samples: readonly (Sample | null)[]
}

/** A key, as a message shows it. */
interface Sample {
  readonly text: string
  readonly canMatch: boolean
}

/** Notices a join in which nothing matches. Its keys are then most likely misspelt, or of two kinds. */
export class MatchWatch implements Shared {
  hasMatched = false
  private readonly samples: (Sample | null)[] = [null, null]

  see(side: Side, key: Key): void {
    if (this.hasMatched || this.samples[side]?.canMatch) return
    this.keep(side, { text: describeKey(key), canMatch: canMatch(key) })
  }

  /** Warns if there were records, and none matched. `limits` names what else had to fit. */
  report(context: Context, limits = ''): void {
    const [left, right] = this.samples
    if (this.hasMatched || (!left && !right)) return
    const side = SIDE_NAMES[left ? RIGHT : LEFT]
    const text = `no key matched: no ${side} record reached the join; check that input`
    context.warn(this.doubt(limits) ?? { code: 'no-join-match', text })
  }

  /** Only once both sides have had records: until the end, the other may yet come. */
  doubt(limits = ''): Doubt | undefined {
    const [left, right] = this.samples
    if (this.hasMatched || !left || !right) return undefined
    const [leftKey, rightKey] = [left, right].map((sample, side) =>
      sample.canMatch
        ? `a ${SIDE_NAMES[side]} key is ${sample.text}`
        : `every ${SIDE_NAMES[side]} key is missing or has a missing part`,
    )
    const advice = 'check "on", and that the keys of both sides are of one kind and spelt alike'
    const text = `no key matched${limits}: ${leftKey}, and ${rightKey}; ${advice}`
    return { code: 'no-join-match', text }
  }

  save(): Saved {
    return { hasMatched: this.hasMatched, samples: this.samples }
  }

  merge(saved: unknown): void {
    const { hasMatched, samples } = saved as Saved
    this.hasMatched ||= hasMatched
    for (const side of [LEFT, RIGHT] as const) this.keep(side, samples[side] ?? null)
  }

  /** The first key that could match is the one to show. */
  private keep(side: Side, sample: Sample | null): void {
    if (sample !== null && !this.samples[side]?.canMatch) this.samples[side] = sample
  }
}
