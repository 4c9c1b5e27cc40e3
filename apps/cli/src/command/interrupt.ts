import { showStatus } from './messages.js'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** What must be undone before a signal ends the process. */
const cleanUps = new Set<() => unknown>()

/**
 * Has `cleanUp` run if a signal ends the process, until the returned function is called. While there
 * is none, signals keep their default, which works even in the middle of a long sort.
 */
export function onInterrupt(cleanUp: () => unknown): () => void {
  if (cleanUps.size === 0) for (const signal of SIGNALS) process.on(signal, interrupt)
  cleanUps.add(cleanUp)
  return () => {
    cleanUps.delete(cleanUp)
    if (cleanUps.size === 0) for (const signal of SIGNALS) process.off(signal, interrupt)
  }
}

function interrupt(signal: NodeJS.Signals): void {
  for (const each of SIGNALS) process.off(each, interrupt)
  showStatus()
  const waits = [...cleanUps]
    .map((cleanUp) => cleanUp())
    .filter((result) => result instanceof Promise)
  const die = (): void => void process.kill(process.pid, signal)
  if (waits.length === 0) die()
  else void Promise.allSettled(waits).then(die)
}
