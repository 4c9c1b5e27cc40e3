import { AS_SAVED, type Migration, type RunState } from '../engine/saved-state.js'
import type { Key } from '../key/key-index.js'
import { differencesOf, describeDifference, newOrder, type Outline } from './outline.js'
import { presentSteps, type PresentStep } from './present-step.js'

/** The first step that is not the same in two pipelines, in words. The order of options is no matter. */
export function firstChange(
  saved: readonly Outline[],
  present: readonly PresentStep[],
): string | undefined {
  for (let index = 0; index < Math.max(saved.length, present.length); index++) {
    const [was, step] = [saved[index], present[index]]
    const is = step?.outline
    if (was === undefined || is === undefined || was.name !== is.name) {
      return `step ${index + 1} was ${was?.name ?? 'absent'}, and is now ${is?.name ?? 'absent'}`
    }
    const changes = differencesOf(was, is).map(describeDifference)
    const inner = firstChange(was.inner ?? [], presentSteps(step!.inner))
    if (inner !== undefined) changes.push(`in "step", ${inner}`)
    if (changes.length === 0 && isKeyOrderRefused(was, step!)) changes.push(OTHER_KEY_ORDER)
    if (changes.length > 0) {
      return `step ${index + 1} (${is.name}) has other options: ${changes.join('; ')}`
    }
  }
  return undefined
}

export const OTHER_KEY_ORDER = 'the parts of "by" are in another order'

/** Whether the parts of `by` have changed places, in a step whose saved keys cannot follow. */
export function isKeyOrderRefused(saved: Outline, { outline, state }: PresentStep): boolean {
  return outline.keepsState && !state.reordersKeys && newOrder(saved, outline, 'by') !== undefined
}

/** For the same pipeline, with `by` or `fields` written in another order: the migrations that follow that. */
export function reordered(
  state: RunState,
  saved: readonly Outline[],
  present: readonly PresentStep[],
): RunState {
  const migrations = present.flatMap(({ outline, state: facts, inner, links }, index) => {
    const was = saved[index]!
    const migration = migrationOf(
      newOrder(was, outline, 'by'),
      facts.emptyField && newOrder(was, outline, 'fields'),
      (run) => run && reordered(run, was.inner!, presentSteps(inner)),
    )
    return links.map(() => migration)
  })
  return { ...state, migrations }
}

/** For each item of a new list: its place in the old one, or a function that makes it. */
export type Sources = readonly (number | (() => unknown))[]

/** Takes the parts of each key, and the accumulators of each group, from other places. */
export function migrationOf(
  keyParts: Sources | undefined,
  fields: Sources | undefined,
  run: Migration['run'],
): Migration {
  if (keyParts === undefined && fields === undefined) return { ...AS_SAVED, run }
  const key = (saved: Key): Key => pick(saved, keyParts)
  return {
    key,
    group: (group) => ({ ...group, key: key(group.key), state: pick(group.state as Key, fields) }),
    run,
  }
}

function pick(items: readonly unknown[], sources: Sources | undefined): readonly unknown[] {
  return sources?.map((source) => (typeof source === 'number' ? items[source] : source())) ?? items
}
