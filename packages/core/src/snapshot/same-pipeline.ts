import { membersOf, type Outline } from './outline.js'
import { innerRuns, rearrange } from './saved-groups.js'

/** An option that is not the same in two outlines of a step. */
export interface Difference {
  readonly option: string
  readonly was: string | undefined
  readonly is: string | undefined
}

/** The steps that save each key as the `key` of a group, where its parts can be put in another order. */
const HAS_GROUPS = ['aggregate', 'annotate', 'group', 'perGroup', 'pivot', 'regroup', 'top']

/** Whether its saved groups have an item for each field. With two stages, `annotate` saves only records. */
export function hasFieldStates({ name, width }: Outline): boolean {
  return name === 'aggregate' || (name === 'annotate' && width === 1)
}

export function differencesOf(saved: Outline, present: Outline): Difference[] {
  const [before, after] = [new Map(saved.options), new Map(present.options)]
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((option) => ({ option, was: before.get(option), is: after.get(option) }))
    .filter(({ was, is }) => was !== is)
}

export function describeDifference({ option, was, is }: Difference): string {
  const subject = option === '' ? 'its argument' : JSON.stringify(option)
  if (was?.startsWith('#') || is?.startsWith('#')) return `${subject} has changed`
  return `${subject} was ${was ?? 'absent'}, and is now ${is ?? 'absent'}`
}

/** The first step that is not the same in two pipelines, in words. The order of options is no matter. */
export function firstChange(
  saved: readonly Outline[],
  present: readonly Outline[],
): string | undefined {
  for (let index = 0; index < Math.max(saved.length, present.length); index++) {
    const [was, is] = [saved[index], present[index]]
    if (was === undefined || is === undefined || was.name !== is.name) {
      return `step ${index + 1} was ${was?.name ?? 'absent'}, and is now ${is?.name ?? 'absent'}`
    }
    const changes = differencesOf(was, is).map(describeDifference)
    const inner = firstChange(was.inner ?? [], is.inner ?? [])
    if (inner !== undefined) changes.push(`in "step", ${inner}`)
    if (changes.length === 0 && hasFixedKeyOrder(is) && newOrder(was, is, 'by') !== undefined) {
      changes.push('the parts of "by" are in another order')
    }
    if (changes.length > 0) {
      return `step ${index + 1} (${is.name}) has other options: ${changes.join('; ')}`
    }
  }
  return undefined
}

/** Whether the step saves its keys in a form that cannot be put in another order. */
export function hasFixedKeyOrder({ name, keepsState }: Outline): boolean {
  return keepsState && !HAS_GROUPS.includes(name)
}

/** Where each member of an option stood before, if both have the same ones in another order. */
export function newOrder(saved: Outline, present: Outline, option: string): number[] | undefined {
  const before = [...membersOf(saved, option).keys()]
  const order = [...membersOf(present, option).keys()].map((name) => before.indexOf(name))
  return order.every((place, index) => place === index) ? undefined : order
}

/** Puts saved keys and fields in the order in which the same pipeline has them written today. */
export function reorder(
  stages: readonly unknown[],
  saved: readonly Outline[],
  present: readonly Outline[],
): void {
  let position = 0
  present.forEach((is, index) => {
    const was = saved[index]!
    const own = stages.slice(position, position + is.width)
    position += is.width
    const keys = newOrder(was, is, 'by')
    if (keys !== undefined) rearrange(own, 'key', keys)
    const fields = hasFieldStates(is) ? newOrder(was, is, 'fields') : undefined
    if (fields !== undefined) rearrange(own, 'state', fields)
    if (is.inner === undefined) return
    for (const run of innerRuns(own)) reorder(run.stages, was.inner!, is.inner)
  })
}
