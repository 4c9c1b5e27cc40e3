import { holding } from '../engine/carrier.js'
import { passing } from '../engine/field-facts.js'
import { NOTHING, type Context } from '../engine/stage.js'
import { createStep, type Behavior, type Step } from '../engine/step.js'
import { describe } from '../error/describe.js'
import { keyReading, readBy, type KeyReader } from '../key/by.js'
import type { By, CheckBy } from '../key/by-types.js'
import type { Key } from '../key/key-index.js'
import { isObject } from '../kind/kinds.js'
import type { LiveForm } from '../live/forms.js'
import { readFlag, readOptions } from '../option/check.js'
import { readDuration, type Duration } from '../option/duration.js'
import { openExpiring } from '../table/expiring-stage.js'
import { openFirsts } from '../table/firsts-stage.js'
import { Grouping } from '../table/grouping.js'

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
    const given = readBy(by)
    const byContent = { ...given, read: keyReading(given.selections) }
    const seesIdentity = readFlag('identity', identity)
    const keys = seesIdentity ? byIdentity(byContent) : byContent
    const live: LiveForm =
      seesIdentity || expireAfter !== undefined
        ? { does: 'refuses', option: seesIdentity ? 'identity' : 'expireAfter' }
        : { does: 'takes', n: 1, keys, watchDropped: (context) => watchMissingKeys(keys, context) }
    const facts = {
      ...passing(keys.queries),
      emits: 'at once',
      keepsOnlyKeys: true,
      seesIdentity,
      live,
      // Without `expireAfter`, it saves its keys in another form.
      state: { adjustable: { expireAfter: ({ wasGiven, isGiven }) => wasGiven && isGiven } },
    } satisfies Partial<Behavior>
    if (expireAfter === undefined) {
      return {
        ...facts,
        divides: { isKeyed: true, keeps: 'records' },
        ...holding(
          (carrier) => (context) => openFirsts(keys, carrier, watchMissingKeys(keys, context)),
        ),
      }
    }
    const life = readDuration('expireAfter', expireAfter)
    const grouping = new Grouping(keys, [])
    return {
      ...facts,
      open(context) {
        const onRepeat = watchMissingKeys(keys, context)
        return openExpiring(grouping, life, context, ({ key }, isNew, record) => {
          if (isNew) return record
          onRepeat(key)
          return NOTHING
        })
      },
    }
  })
}

/** Gives a function to call with each dropped record's key. Records without one are seldom duplicates. */
function watchMissingKeys({ selections }: KeyReader, context: Context): (key: Key) => void {
  const unreported = new Set(selections.filter(({ path }) => path !== '$'))
  return (key) => {
    for (let part = 0; part < key.length; part++) {
      if (key[part] !== null || !unreported.delete(selections[part]!)) continue
      const { path } = selections[part]!
      const subject = path === undefined ? 'their key' : describe(path)
      const text = `records that have no value for ${subject} count as having the same one, and some were dropped as duplicates; to keep them, give each a key that tells it apart, or if this is meant, fill in a default first`
      context.warn({ code: 'missing-key', path, text })
    }
  }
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
