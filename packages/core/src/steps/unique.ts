import { NOTHING } from '../engine/stage.js'
import { createStep, type Step } from '../engine/step.js'
import type { By, CheckBy } from '../key/by-types.js'
import { readBy, type KeyReader } from '../key/by.js'
import { readFlag, readOptions } from '../option/check.js'
import { readDuration, type Duration } from '../option/duration.js'
import { openExpiring } from '../table/expiring-stage.js'
import { openFirsts } from '../table/firsts-stage.js'
import { Grouping } from '../table/grouping.js'
import { isObject } from '../kind/kinds.js'

/**
 * The first record of each key, or of each content if there is no `by`. Emits at once, and keeps
 * every key it has seen, or with `expireAfter` those seen lately.
 *
 * @example
 * unique({ by: 'messageId', expireAfter: '10m' })
 */
export function unique<T, const B extends By<T> = By<T>>(options?: {
  readonly by?: B & CheckBy<T, B>
  /** Compares objects by reference, not by content. */
  readonly identity?: boolean
  /** Forgets a key that has not been seen for this long. */
  readonly expireAfter?: Duration
}): Step<T, T> {
  return createStep('unique', options, () => {
    const {
      by = '$',
      identity,
      expireAfter,
    } = readOptions(options ?? {}, ['by', 'identity', 'expireAfter'])
    const byContent = readBy(by)
    const seesIdentity = readFlag('identity', identity)
    const keys = seesIdentity ? byIdentity(byContent) : byContent
    const paths = { reads: keys.queries, passesRecord: true, seesIdentity }
    if (expireAfter === undefined) return { ...paths, open: () => openFirsts(keys) }
    const life = readDuration('expireAfter', expireAfter)
    const grouping = new Grouping(keys, [])
    return {
      ...paths,
      open: (context) =>
        openExpiring(grouping, life, context, (_, isNew, record) => (isNew ? record : NOTHING)),
    }
  })
}

/** Puts a symbol in place of each object, since symbols are never compared by content. */
function byIdentity(keys: KeyReader): KeyReader {
  const symbols = new WeakMap<object, symbol>()
  const identify = (part: unknown): unknown => {
    if (!isObject(part)) return part
    if (!symbols.has(part)) symbols.set(part, Symbol("an object's identity"))
    return symbols.get(part)
  }
  return { ...keys, read: (record) => keys.read(record).map(identify) }
}
