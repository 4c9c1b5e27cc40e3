import { isList, isPlainObject, type Fields } from '../kind/kinds.js'
import type { RunState } from './run-state.js'

/** The names under which saved forms have their groups and inner runs. Others may hold users' data. */
const CONTAINERS = ['panes', 'tracks', 'sessions', 'groups', 'group', 'runs', 'run']

/** The objects in a stage's saved form that have a list under this name. */
function* holdersOf(property: string, saved: unknown): Generator<Fields> {
  if (isList(saved)) for (const item of saved) yield* holdersOf(property, item)
  if (!isPlainObject(saved)) return
  if (isList(saved[property])) yield saved
  for (const name of CONTAINERS) if (name in saved) yield* holdersOf(property, saved[name])
}

/**
 * Rebuilds, in place, each saved group's `key` or its `state`, which has an item for each field.
 * Each of `sources` is the place that an item had, or a function that makes a new one.
 */
export function rearrange(
  saved: unknown,
  property: 'key' | 'state',
  sources: readonly (number | (() => unknown))[],
): void {
  for (const group of holdersOf(property, saved)) {
    const items = group[property] as unknown[]
    group[property] = sources.map((source) =>
      typeof source === 'number' ? items[source] : source(),
    )
  }
}

/** Whether one of a stage's inner runs has ended before its window, which leaves `null` for it. */
export function hasEndedRun(saved: unknown): boolean {
  return [...holdersOf('runs', saved)].some(({ runs }) =>
    (runs as Fields[]).some(({ run }) => run === null),
  )
}

/** The runs that a stage such as `perGroup` has saved inside its own state. */
export function innerRuns(saved: unknown): RunState[] {
  return [...holdersOf('stages', saved)] as unknown as RunState[]
}
