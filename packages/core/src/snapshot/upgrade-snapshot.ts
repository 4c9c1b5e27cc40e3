import { AS_SAVED, type Migration, type RunState } from '../engine/saved-state.js'
import { idleContext } from '../engine/stage.js'
import { linksOf, type Link, type Step } from '../engine/step.js'
import { KeyfoldError, locate } from '../error/keyfold-error.js'
import { isMissing, isPlainObject } from '../kind/kinds.js'
import { inStep } from '../option/check.js'
import { Upgrade } from './carry.js'
import type { Outline } from './outline.js'
import { presentSteps } from './present-step.js'
import { openSnapshot, refusal, savedOutlines, seal, unseal, type Snapshot } from './snapshot.js'
import { hashedSteps } from './version-1.js'

/** State that is ready for the present pipeline, and what had changed. */
interface Carried {
  readonly state: RunState
  readonly changes: string[]
}

/**
 * A snapshot for a pipeline that has changed since it was taken, and a line for each change. State
 * is kept through added, removed and changed steps that keep nothing, through `lateness` and `idle`,
 * and through added and removed fields; a new field starts empty. It throws for a change that would
 * lose state or give it another meaning, such as another key or window.
 *
 * @example
 * const { snapshot, changes } = upgradeSnapshot(stored, pipeline)
 * iterate(source, pipeline, { resume: snapshot })
 */
export function upgradeSnapshot(
  snapshot: Snapshot,
  step: Step<never>,
): { snapshot: Snapshot; changes: string[] } {
  const links = inStep('upgradeSnapshot', () => linksOf(step))
  const saved = openSnapshot(snapshot, 'upgrade')
  const { state, changes } =
    snapshot.version === 1
      ? carryVersion1(snapshot, saved, links)
      : carry(new Upgrade(savedOutlines(snapshot), presentSteps(links)), saved)
  const { migrations, ...rest } = state
  const stages = links.map((link, position) =>
    migrate(link, state.stages[position], migrations?.[position] ?? AS_SAVED),
  )
  return { snapshot: seal(links, { ...rest, stages }), changes }
}

/** A stage migrates itself as it loads, and then saves its state in today's form. */
function migrate(link: Link, saved: unknown, migration: Migration): unknown {
  if (isMissing(saved)) return saved
  const stage = link.open(
    idleContext((thrown, origin) => {
      throw locate(thrown, { step: link.name, ...origin })
    }),
  )
  stage.load?.(saved, migration)
  return stage.save?.() ?? null
}

function carry(upgrade: Upgrade, state: RunState): Carried {
  const { changes } = upgrade
  if (changes.length > 0 && state.flushed !== undefined && state.hasSourceEnded !== true) {
    throw refusal('upgrade', 'its run was ended by a limit, and kept no state; start afresh')
  }
  return { state: upgrade.carry(state), changes }
}

/** Version 1 has only a hash of each step's options, so only the steps without state may differ. */
function carryVersion1(snapshot: Snapshot, state: RunState, links: readonly Link[]): Carried {
  try {
    if (state.flushed !== undefined) return { state: unseal(links, snapshot), changes: [] }
    const saved = withStateKnown(savedOutlines(snapshot), state)
    return carry(new Upgrade(saved, hashedSteps(links)), state)
  } catch (error) {
    if (!(error instanceof KeyfoldError) || error.code !== 'bad-snapshot') throw error
    const remedy =
      'a snapshot of version 1 has only a hash of the options, so upgrade it with its own pipeline first'
    throw new KeyfoldError('bad-snapshot', `${error.reason}; ${remedy}`)
  }
}

function withStateKnown(outlines: readonly Outline[], { stages }: RunState): Outline[] {
  let end = 0
  return outlines.map((outline) => {
    end += outline.width
    const saved = stages[end - 1]
    // A step of the user's own saves `{ state }`, even if it has none.
    const isOwnAndEmpty = isPlainObject(saved) && 'state' in saved && saved.state === undefined
    return { ...outline, keepsState: saved !== null && !isOwnAndEmpty }
  })
}
