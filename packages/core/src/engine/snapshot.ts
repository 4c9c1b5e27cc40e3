import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { deserialize, serialize } from '../value/codec.js'
import { hashText } from '../value/hash.js'
import { isObject } from '../kind/kinds.js'
import { fingerprint } from './fingerprint.js'
import type { Link } from './step.js'

/** A run's state, as plain JSON data. Store it whole, and pass it back as the `resume` option. */
export interface Snapshot {
  readonly format: 'keyfold-snapshot'
  readonly version: number
  /** How many source records it accounts for. */
  readonly consumed: number
  /** The name of each step, with a hash of its options. */
  readonly steps: readonly string[]
  /** Text, so that a store that reorders JSON fields cannot alter it. */
  readonly state: string
  readonly checksum: string
}

/** What a snapshot holds. */
export interface RunState {
  readonly consumed: number
  /** Absent while input is still wanted; then, how many stages have flushed or been stopped. */
  readonly flushed: number | undefined
  readonly stages: readonly unknown[]
  /** Rows on their way, each list with the stage it goes to. The last list is the next to go. */
  readonly pending: readonly { readonly to: number; readonly rows: readonly unknown[] }[]
}

/** A change to any stage's saved form needs a new version, and a migration in {@link unseal}. */
const VERSION = 1

export function seal(links: readonly Link[], { consumed, ...rest }: RunState): Snapshot {
  const content = { consumed, steps: fingerprint(links), state: serialize(rest) }
  return { format: 'keyfold-snapshot', version: VERSION, ...content, checksum: checksum(content) }
}

export function unseal(links: readonly Link[], snapshot: Snapshot): RunState {
  if (!isObject(snapshot) || snapshot.format !== 'keyfold-snapshot') {
    const hint = typeof snapshot === 'string' ? '; parse its JSON first' : ''
    throw refusal(`${describe(snapshot)} is not a Keyfold snapshot${hint}`)
  }
  if (snapshot.version !== VERSION) {
    throw refusal(
      `the snapshot has version ${describe(snapshot.version)}, and this release reads up to ${VERSION}`,
    )
  }
  const { consumed, steps, state } = snapshot
  if (typeof state !== 'string' || snapshot.checksum !== checksum(snapshot)) {
    throw refusal('the snapshot is damaged: its checksum does not match')
  }
  checkSamePipeline(steps, fingerprint(links))
  return { ...(deserialize(state) as RunState), consumed }
}

function checksum({
  consumed,
  steps,
  state,
}: Pick<Snapshot, 'consumed' | 'steps' | 'state'>): string {
  return hashText(state, hashText(JSON.stringify([consumed, steps]))).toString(16)
}

function checkSamePipeline(saved: readonly string[], present: readonly string[]): void {
  for (let index = 0; index < Math.max(saved.length, present.length); index++) {
    if (saved[index] === present[index]) continue
    const [was, is] = [saved, present].map(
      (steps) => steps[index]?.replace(/#\w+$/, '') ?? 'absent',
    )
    const change = was === is ? `(${is}) has other options` : `was ${was}, and is now ${is}`
    throw refusal(`the snapshot is of another pipeline: step ${index + 1} ${change}`)
  }
}

function refusal(reason: string): KeyfoldError {
  return new KeyfoldError('bad-snapshot', `cannot resume: ${reason}`)
}
