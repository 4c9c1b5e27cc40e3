import { deserialize, serialize } from '../codec/codec.js'
import type { RunState } from '../engine/saved-state.js'
import type { Link } from '../engine/step.js'
import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { hashText } from '../key/hash-text.js'
import { isObject } from '../kind/kinds.js'
import { outlinesOf, type Outline } from './outline.js'
import { presentSteps } from './present-step.js'
import { firstChange, reordered } from './same-pipeline.js'
import { fromVersion1, hashedSteps, outlineOfHash } from './version-1.js'

/** A run's state, as plain JSON data. Store it whole, and pass it back as the `resume` option. */
export interface Snapshot {
  readonly format: 'keyfold-snapshot'
  readonly version: number
  /** How many source records it accounts for. */
  readonly consumed: number
  /** Each step's name and options. */
  readonly steps: readonly string[]
  /** Text, so that a store that reorders JSON fields cannot alter it. */
  readonly state: string
  readonly checksum: string
}

/** A change that an earlier release would misread needs a new version, and a migration below. */
const VERSION = 2

export function seal(links: readonly Link[], { consumed, ...rest }: RunState): Snapshot {
  const steps = outlinesOf(links).map((outline) => JSON.stringify(outline))
  const content = { consumed, steps, state: serialize(rest) }
  return { format: 'keyfold-snapshot', version: VERSION, ...content, checksum: checksum(content) }
}

/** The state in a snapshot of this very pipeline. */
export function unseal(links: readonly Link[], snapshot: Snapshot): RunState {
  const state = openSnapshot(snapshot, 'resume')
  const isFirstVersion = snapshot.version === 1
  const saved = savedOutlines(snapshot)
  const present = isFirstVersion ? hashedSteps(links) : presentSteps(links)
  const change = firstChange(saved, present)
  if (change !== undefined)
    throw refusal('resume', `the snapshot is of another pipeline: ${change}`)
  return isFirstVersion ? fromVersion1(state, links) : reordered(state, saved, present)
}

/** The state in a whole snapshot, of whatever pipeline. */
export function openSnapshot(snapshot: Snapshot, action: 'resume' | 'upgrade'): RunState {
  if (!isObject(snapshot) || snapshot.format !== 'keyfold-snapshot') {
    const hint = typeof snapshot === 'string' ? '; parse its JSON first' : ''
    throw refusal(action, `${describe(snapshot)} is not a Keyfold snapshot${hint}`)
  }
  const { version, consumed, steps, state } = snapshot
  if (version !== 1 && version !== VERSION) {
    const reason = `the snapshot has version ${describe(version)}, and this release reads up to ${VERSION}`
    throw refusal(action, reason)
  }
  const isWhole =
    typeof state === 'string' &&
    snapshot.checksum === checksum(snapshot) &&
    steps.every((step) => step.endsWith('}') === version > 1)
  if (!isWhole) throw refusal(action, 'the snapshot is damaged: its checksum does not match')
  return { ...(deserialize(state) as RunState), consumed }
}

export function savedOutlines({ version, steps }: Snapshot): Outline[] {
  return steps.map((step) => (version === 1 ? outlineOfHash(step) : (JSON.parse(step) as Outline)))
}

export function refusal(action: 'resume' | 'upgrade', reason: string): KeyfoldError {
  return new KeyfoldError('bad-snapshot', `cannot ${action}: ${reason}`)
}

function checksum({
  consumed,
  steps,
  state,
}: Pick<Snapshot, 'consumed' | 'steps' | 'state'>): string {
  return hashText(state, hashText(JSON.stringify([consumed, steps]))).toString(16)
}
