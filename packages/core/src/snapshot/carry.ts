import { membersOf, outlinesOf, splitSteps, type Outline } from './outline.js'
import type { RunState } from './run-state.js'
import {
  describeDifference,
  differencesOf,
  hasFieldStates,
  newOrder,
  type Difference,
} from './same-pipeline.js'
import { hasEndedRun, innerRuns, rearrange } from './saved-groups.js'
import { refusal } from './snapshot.js'
import { linksOf, type Link } from '../engine/step.js'
import { align, type Pairing } from './align.js'
import { carryFields } from './fields.js'
import { blockingDifference, isKeyRenamed } from './rules.js'

/** These hold no rows back, so nothing that is owed goes with them. */
const REMOVABLE = ['unique', 'limit']

/** The way from a saved pipeline to the present one. Making it throws, if there is none. */
export class Upgrade {
  readonly changes: string[] = []
  private readonly pairings: readonly Pairing[]
  private readonly steps: readonly [Link, ...Link[]][]
  /** By the present place of a step that runs others inside it. */
  private readonly inner = new Map<number, Upgrade>()

  /** `within` names the step that this pipeline is an option of. */
  constructor(
    private readonly saved: readonly Outline[],
    private readonly present: readonly Outline[],
    links: readonly Link[],
    private readonly within = '',
  ) {
    this.steps = splitSteps(links)
    this.pairings = align(saved, present)
    for (const { was, is } of this.pairings) {
      if (is === undefined) this.noteRemoved(was!)
      else if (was === undefined) this.noteAdded(is)
      else this.noteChanged(saved[was]!, is)
    }
  }

  /** The state of a run of the saved pipeline, as the present one would have it. Takes the old apart. */
  carry(state: RunState): RunState {
    const stages: unknown[] = []
    /** The new place of the stage that follows each old one. */
    const places = new Map<number, number>()
    let position = 0
    for (const { was, is } of this.pairings) {
      const old = state.stages.slice(position, position + (this.saved[was ?? -1]?.width ?? 0))
      if (is !== undefined) {
        const start = stages.length
        stages.push(...this.carryStep(old, was, is))
        old.forEach((_, index) => places.set(position + index + 1, start + index + 1))
      }
      position += old.length
    }
    if (!places.has(position)) places.set(position, stages.length)
    const pending = state.pending.map(({ to, rows }) => ({
      to: places.get(to) ?? refuseUnfinished('the rows of a removed step were on their way'),
      rows,
    }))
    return { ...state, flushed: this.carryFlushed(state, stages.length), stages, pending }
  }

  private carryStep(old: unknown[], was: number | undefined, is: number): unknown[] {
    const [saved, present, links] = [this.saved[was ?? -1], this.present[is]!, this.steps[is]!]
    if (!saved?.keepsState) return links.map(() => undefined)
    const keys = isKeyRenamed(saved, present) ? undefined : newOrder(saved, present, 'by')
    if (keys !== undefined) rearrange(old, 'key', keys)
    if (hasFieldStates(present) && membersOf(present, 'fields').size > 0)
      carryFields(old, saved, present, links[0])
    const inner = this.inner.get(is)
    if (inner === undefined) return old
    // Such a group would go on dropping its records, with no limit left to say so.
    if (inner.losesLimit() && hasEndedRun(old)) {
      const reason = 'groups that had reached the removed limit kept no state; start afresh'
      throw refusal('upgrade', `in ${this.placeOf(is)}, ${reason}`)
    }
    for (const run of innerRuns(old)) Object.assign(run, inner.carry(run))
    return old
  }

  private losesLimit(): boolean {
    return this.pairings.some(
      ({ was, is }) => is === undefined && this.saved[was!]!.name === 'limit',
    )
  }

  private carryFlushed({ flushed, stages }: RunState, length: number): number | undefined {
    if (flushed === undefined || this.changes.length === 0) return flushed
    return flushed < stages.length ? refuseUnfinished('its run was emitting its last rows') : length
  }

  private noteRemoved(was: number): void {
    const { name, keepsState } = this.saved[was]!
    const place = `${this.within}the former step ${was + 1} (${name})`
    const isMoved = this.pairings.some(
      (other) => other.was === undefined && this.present[other.is!]!.name === name,
    )
    if (keepsState && (isMoved || !REMOVABLE.includes(name))) {
      throw refusal('upgrade', `${place} was removed or moved, and its state would be lost`)
    }
    this.changes.push(`${place} was removed${keepsState ? ', with its state' : ''}`)
  }

  private noteAdded(is: number): void {
    const isEmpty = this.steps[is]!.some((link) => link.isStateless !== true)
    this.changes.push(`${this.placeOf(is)} was added${isEmpty ? ', and starts empty' : ''}`)
  }

  private noteChanged(saved: Outline, is: number): void {
    const present = this.present[is]!
    const place = this.placeOf(is)
    const blocking = saved.keepsState ? blockingDifference(saved, present) : undefined
    if (blocking !== undefined) {
      throw refusal('upgrade', `the state of ${place} would mean something else: ${blocking}`)
    }
    for (const difference of differencesOf(saved, present)) {
      this.changes.push(`${place}: ${describeChange(difference, saved)}`)
    }
    if (saved.inner === undefined) return
    const links = linksOf((this.steps[is]![0].argument as { step: unknown }).step)
    const inner = new Upgrade(saved.inner, outlinesOf(links), links, `${place}, `)
    this.inner.set(is, inner)
    this.changes.push(...inner.changes)
  }

  private placeOf(is: number): string {
    return `${this.within}step ${is + 1} (${this.present[is]!.name})`
  }
}

function describeChange(difference: Difference, outline: Outline): string {
  const { option, was, is } = difference
  if (!hasFieldStates(outline) || !option.startsWith('fields.')) {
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
