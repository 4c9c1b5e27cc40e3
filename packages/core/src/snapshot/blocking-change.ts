import { isList, isPlainObject, type Fields } from '../kind/kinds.js'
import { specFormOf } from '../option/spec-form.js'
import {
  changeOf,
  describeDifference,
  differencesOf,
  membersOf,
  type Difference,
  type Outline,
} from './outline.js'
import { presentSteps, type PresentStep } from './present-step.js'
import { firstChange, isKeyOrderRefused, OTHER_KEY_ORDER } from './same-pipeline.js'

/** Why the state of a step cannot serve it with its present options, if it cannot. */
export function blockingChange(saved: Outline, step: PresentStep): string | undefined {
  const blocking = differencesOf(saved, step.outline).filter(
    (difference) => !isHarmless(difference, saved, step),
  )
  if (blocking.length > 0) return blocking.map(describeDifference).join('; ')
  const inner = step.state.fixesInner && firstChange(saved.inner ?? [], presentSteps(step.inner))
  if (inner) return `in "step", ${inner}`
  if (!isKeyRenamed(saved, step) && isKeyOrderRefused(saved, step)) return OTHER_KEY_ORDER
  return saved.width === step.outline.width ? undefined : 'it keeps its state in another way'
}

/** Whether `by` reads the same values in the same order, under whatever names. */
export function isKeyRenamed(saved: Outline, { outline, links }: PresentStep): boolean {
  const [was, is] = [selectorsOf(saved), selectorsOf(outline)]
  const isSame = was === is || was === `[${is}]` || is === `[${was}]`
  // An outline does not tell one function from another.
  const { by } = (links[0].argument ?? {}) as Fields
  const selectors: unknown[] = isPlainObject(by) || isList(by) ? Object.values(by) : [by]
  return isSame && selectors.every((each) => typeof each !== 'function' || specFormOf(each))
}

function isHarmless(difference: Difference, saved: Outline, step: PresentStep): boolean {
  const { option, was, is } = difference
  const [parent = ''] = option.split('.')
  if (parent === 'by') return isKeyRenamed(saved, step)
  const { adjustable } = step.state
  if (adjustable === undefined) return false
  // To turn a switch off is the same as to leave it out.
  if ((was ?? 'false') === (is ?? 'false')) return true
  return (adjustable[option] ?? adjustable[parent])?.(changeOf(difference)) === true
}

function selectorsOf(outline: Outline): string {
  return new Map(outline.options).get('by') ?? [...membersOf(outline, 'by').values()].join(', ')
}
