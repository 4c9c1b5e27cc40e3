/**
 * What is known of a step that a snapshot has, and the present pipeline lacks. There is no link left
 * to ask, and the snapshot has little more than its name.
 */
import type { Outline } from './outline.js'

/** These hold no rows back, so nothing that is owed goes with their state. */
export function canBeRemoved({ name }: Outline): boolean {
  return name === 'unique' || name === 'limit'
}

/** Whether it could end the run that it was in. */
export function couldEndRun({ name }: Outline): boolean {
  return name === 'limit'
}
