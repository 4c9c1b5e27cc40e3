import { AS_SAVED, type Migration, type RunState } from '../engine/saved-state.js'
import { align, type Pairing } from './align.js'
import { blockingChange, isKeyRenamed } from './blocking-change.js'
import {
  describeDifference,
  differencesOf,
  membersOf,
  newOrder,
  type Difference,
  type Outline,
} from './outline.js'
import { presentSteps, type PresentStep } from './present-step.js'
import { canBeRemoved, couldEndRun } from './removed-steps.js'
import { migrationOf, type Sources } from './same-pipeline.js'
import { refusal } from './snapshot.js'

/** The way from a saved pipeline to the present one. Making it throws, if there is none. */
export class Upgrade {
  readonly changes: string[] = []
  private readonly pairings: readonly Pairing[]

  /** By the present place of a step that runs others inside it. */
  private readonly inner = new Map<number, Upgrade>()

  /** `within` names the step that this pipeline is an option of. */
  constructor(
    private readonly saved: readonly Outline[],
    private readonly present: readonly PresentStep[],
    private readonly within = '',
  ) {
    this.pairings = align(saved, present)
    for (const { was, is } of this.pairings) {
      if (is === undefined) this.noteRemoved(was!)
      else if (was === undefined) this.noteAdded(is)
      else this.noteChanged(saved[was]!, is)
    }
  }

  /** The state of a run of the saved pipeline, as the present one would load it. */
  carry(state: RunState): RunState {
    const stages: unknown[] = []
    const migrations: Migration[] = []
    /** The new place of the stage that follows each old one. */
    const places = new Map<number, number>()
    let position = 0
    for (const { was, is } of this.pairings) {
      const old = state.stages.slice(position, position + (this.saved[was ?? -1]?.width ?? 0))
      if (is !== undefined) {
        const start = stages.length
        const isKept = this.saved[was ?? -1]?.keepsState === true
        const migration = isKept ? this.migrationFor(this.saved[was!]!, is) : AS_SAVED
        for (const index of this.present[is]!.links.keys()) {
          stages.push(isKept ? old[index] : undefined)
          migrations.push(migration)
        }
        old.forEach((_, index) => places.set(position + index + 1, start + index + 1))
      }
      position += old.length
    }
    if (!places.has(position)) places.set(position, stages.length)
    const pending = state.pending.map(({ to, rows }) => ({
      to: places.get(to) ?? refuseUnfinished('the rows of a removed step were on their way'),
      rows,
    }))
    const flushed = this.carryFlushed(state, stages.length)
    return { ...state, flushed, stages, pending, migrations }
  }

  private migrationFor(saved: Outline, is: number): Migration {
    const step = this.present[is]!
    const inner = this.inner.get(is)
    const keyParts = isKeyRenamed(saved, step) ? undefined : newOrder(saved, step.outline, 'by')
    return migrationOf(keyParts, fieldSources(saved, step), (run) => {
      if (run !== null) return inner!.carry(run)
      // Such a group would go on dropping its records, with no limit left to say so.
      if (!inner!.losesLimit()) return null
      const reason = 'groups that had reached the removed limit kept no state; start afresh'
      throw refusal('upgrade', `in ${this.placeOf(is)}, ${reason}`)
    })
  }

  private losesLimit(): boolean {
    return this.pairings.some(({ was, is }) => is === undefined && couldEndRun(this.saved[was!]!))
  }

  private carryFlushed({ flushed, stages }: RunState, length: number): number | undefined {
    if (flushed === undefined || this.changes.length === 0) return flushed
    return flushed < stages.length ? refuseUnfinished('its run was emitting its last rows') : length
  }

  private noteRemoved(was: number): void {
    const saved = this.saved[was]!
    const { name, keepsState } = saved
    const place = `${this.within}the former step ${was + 1} (${name})`
    const isMoved = this.pairings.some(
      (other) => other.was === undefined && this.present[other.is!]!.outline.name === name,
    )
    if (keepsState && (isMoved || !canBeRemoved(saved))) {
      throw refusal('upgrade', `${place} was removed or moved, and its state would be lost`)
    }
    this.changes.push(`${place} was removed${keepsState ? ', with its state' : ''}`)
  }

  private noteAdded(is: number): void {
    const isEmpty = this.present[is]!.links.some((link) => link.isStateless !== true)
    this.changes.push(`${this.placeOf(is)} was added${isEmpty ? ', and starts empty' : ''}`)
  }

  private noteChanged(saved: Outline, is: number): void {
    const present = this.present[is]!
    const place = this.placeOf(is)
    const blocking = saved.keepsState ? blockingChange(saved, present) : undefined
    if (blocking !== undefined) {
      throw refusal('upgrade', `the state of ${place} would mean something else: ${blocking}`)
    }
    for (const difference of differencesOf(saved, present.outline)) {
      this.changes.push(`${place}: ${describeChange(difference, present)}`)
    }
    if (saved.inner === undefined) return
    const inner = new Upgrade(saved.inner, presentSteps(present.inner), `${place}, `)
    this.inner.set(is, inner)
    this.changes.push(...inner.changes)
  }

  private placeOf(is: number): string {
    return `${this.within}step ${is + 1} (${this.present[is]!.outline.name})`
  }
}

/** Where each present field's accumulator was. One that is new, or computed otherwise, starts empty. */
function fieldSources(saved: Outline, { outline, state }: PresentStep): Sources | undefined {
  const { emptyField } = state
  const [before, after] = [membersOf(saved, 'fields'), membersOf(outline, 'fields')]
  if (emptyField === undefined || before.size + after.size === 0) return undefined
  const names = [...before.keys()]
  return Array.from(after, ([name, text]) =>
    before.get(name) === text ? names.indexOf(name) : () => emptyField(name),
  )
}

function describeChange(difference: Difference, { state }: PresentStep): string {
  const { option, was, is } = difference
  if (state.emptyField === undefined || !option.startsWith('fields.')) {
    return describeDifference(difference)
  }
  const field = `the field ${JSON.stringify(option.slice('fields.'.length))}`
  if (is === undefined) return `${field} was removed`
  return `${field} ${was === undefined ? 'was added' : `was ${was}, is now ${is}`}, and starts empty`
}

function refuseUnfinished(moment: string): never {
  const remedy = 'resume it with its own pipeline, take those rows, and take a snapshot again'
  throw refusal('upgrade', `the snapshot was taken while ${moment}; ${remedy}`)
}
