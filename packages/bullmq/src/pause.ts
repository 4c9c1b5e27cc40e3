import { setImmediate as nextTurn } from 'node:timers/promises'

/** The longest that a task keeps the event loop to itself, in milliseconds. Its lock lasts 15 s. */
const LONGEST_STRETCH = 100

/**
 * For a task to call between any two records. Now and then it gives a promise to wait for, so that
 * timers can renew the task's lock, and the rest of the process can run.
 */
export function openPause(): () => Promise<void> | undefined {
  let due = performance.now() + LONGEST_STRETCH
  return () => {
    const now = performance.now()
    if (now < due) return undefined
    due = now + LONGEST_STRETCH
    return nextTurn()
  }
}
