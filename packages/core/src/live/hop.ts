import { NOTHING, type Context } from '../engine/stage.js'
import type { Link } from '../engine/step.js'
import { KeyfoldError, locate } from '../error/keyfold-error.js'
import type { Ordering } from '../key/order.js'
import { SAMPLE_GAP } from '../run/run-watches.js'
import { derivePlace, type Place } from './place.js'

/** Takes a row on to the next link. */
export type Pass = (value: unknown, place: Place, name: string) => void

/** A link that keeps nothing in a view. Given what follows it, it gives what takes its own records. */
export type Hop = (next: Pass) => Pass

/** A link inside one view, with what it may ask of the run. */
export interface InnerLink {
  readonly link: Link
  readonly position: number
  readonly context: Context
}

export function innerLink(link: Link, position: number, outer: Context): InnerLink {
  const watch = outer.watch?.inner[position]
  const context: Context = {
    ...outer,
    watch,
    warn: (warning) => watch?.warn(warning),
    reject(error) {
      throw error
    },
  }
  return { link, position, context }
}

/** Names the link in what it threw, unless that comes from a later one. */
export function thrownIn({ link }: InnerLink, thrown: unknown): unknown {
  const isNamed = thrown instanceof KeyfoldError && thrown.step !== undefined
  return isNamed ? thrown : locate(thrown, { step: link.name })
}

/** Shows the link's watch as many records as it asks for, and names the link in errors. */
export function entering(inner: InnerLink, pass: Pass): Pass {
  const { watch } = inner.context
  let untilShown = 1
  return (value, place, name) => {
    if (--untilShown === 0 && watch?.isOpen) untilShown = watch.see(value) ? 1 : SAMPLE_GAP
    try {
      pass(value, place, name)
    } catch (thrown) {
      throw thrownIn(inner, thrown)
    }
  }
}

/** Runs the link's own stage, which takes one record at a time. */
export function throughStage(inner: InnerLink): Hop {
  const { link, position, context } = inner
  let emitted: Iterable<unknown> | undefined
  const stage = link.open({
    ...context,
    emitAll(rows) {
      emitted = rows
      return NOTHING
    },
  })
  return (next) =>
    entering(inner, (value, place, name) => {
      emitted = undefined
      const only = stage.push(value)
      if (only !== NOTHING) return next(only, place, name)
      let index = 0
      for (const row of emitted ?? []) {
        if (index === 0) next(row, place, name)
        else next(row, derivePlace(position, place, index), `${name}/${position}.${index}`)
        index++
      }
    })
}

/** To sort is only to give each row another place. */
export function sorting(inner: InnerLink, ordering: Ordering): Hop {
  return (next) =>
    entering(inner, (value, place, name) =>
      next(value, derivePlace(inner.position, 0, place, ordering, ordering.read(value)), name),
    )
}
