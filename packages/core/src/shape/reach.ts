import { isList, isObject } from '../kind/kinds.js'
import type { Query } from '../path/query.js'
import type { Segment } from '../path/segment.js'

/**
 * What a step can tell of a value. An `object` is a plain one, and a `list` a plain array. A `leaf`
 * is any value that the step does not look into. No shape is learnt for a value that is `unusual`.
 */
export type Form = 'undefined' | 'null' | 'leaf' | 'object' | 'list' | 'unusual'

/** How far a step looks into a value. Where it has no reach, it can only move the value or drop it. */
export interface Reach {
  formOf(value: unknown): Form
  /** JavaScript for the test that a variable holds no `leaf`. */
  notLeaf(variable: string): string
  /** The reach inside a field, or without a name inside each item of a list. */
  inside(name?: string): Reach | undefined
  /** The names that the step asks for, at any depth. It would find even fields that are not listed. */
  readonly names: readonly string[]
  /** Set if it reads these fields of an object, and takes no notice of the others. */
  readonly only?: readonly string[]
}

type Route = readonly Segment[]

/** The reach of a step that reads and writes these paths, each followed by `further`. */
export function reachOf(paths: readonly Query[], further: Route = []): Reach {
  const routes = routesOf(paths).map((route) => [...route, ...further])
  return along(routes, namesIn(routes), false)
}

/** The reach of a step that takes the values at these paths, and leaves all else behind. */
export function pickingReachOf(paths: readonly Query[]): Reach {
  const routes = routesOf(paths)
  return along(routes, namesIn(routes), true)
}

function routesOf(paths: readonly Query[]): Route[] {
  return paths.flatMap(({ segments, flatName }) =>
    flatName === undefined ? [segments] : [segments, [flatName]],
  )
}

function namesIn(routes: readonly Route[]): string[] {
  return [...new Set(routes.flat().filter((segment) => typeof segment === 'string'))]
}

/** `routes` are what is left of the paths that lead to a value. */
function along(routes: readonly Route[], names: readonly string[], isPicking: boolean): Reach {
  if (routes.length > 0 && routes.every((route) => route.length === 0)) return AT_AN_END
  // A name finds a list's `length`, or a property that someone has put on it.
  const entersLists = routes.every(([first]) => typeof first !== 'string')
  // A value that is taken whole may be copied, with all that is in it.
  const picksInside = isPicking && routes.every((route) => route.length > 0)
  const isByName = routes.every(
    ([first]) => typeof first === 'string' && !(first in Object.prototype),
  )
  return {
    names,
    only: picksInside && isByName ? namesIn(routes.map((route) => route.slice(0, 1))) : undefined,
    formOf(value) {
      if (value === undefined) return 'undefined'
      if (value === null) return 'null'
      const form = typeof value === 'object' ? formOfContainer(value) : 'leaf'
      return form === 'list' && !entersLists ? 'unusual' : form
    },
    notLeaf: (variable) => `${variable} === undefined || typeof ${variable} === 'object'`,
    inside(name) {
      const rest = routes.flatMap((route) => advance(route, name))
      return rest.length === 0 ? undefined : along(rest, names, picksInside)
    },
  }
}

/** What is left of a route after one more field or item. An index counts for every item. */
function advance(route: Route, name: string | undefined): Route[] {
  const [first, ...rest] = route
  if (first === undefined) return []
  if (typeof first === 'string') return first === name ? [rest] : []
  if (typeof first === 'number') return name === undefined ? [rest] : []
  return first.kind === 'wildcard' ? [rest] : [route, ...advance(rest, name)]
}

/** At the end of a path, a step tells only whether there is a value. */
const AT_AN_END: Reach = {
  names: [],
  formOf: (value) => (value === undefined ? 'undefined' : 'leaf'),
  notLeaf: (variable) => `${variable} === undefined`,
  inside: () => undefined,
}

/** The reach of a step that enters all plain objects and lists, and takes a date as it is. */
export const EVERY_BRANCH: Reach = {
  names: [],
  formOf: (value) => (!isObject(value) || value instanceof Date ? 'leaf' : formOfContainer(value)),
  notLeaf: (variable) =>
    `typeof ${variable} === 'object' && ${variable} !== null && !(${variable} instanceof Date)`,
  inside: () => EVERY_BRANCH,
}

/** A guess, since asking for a prototype is slow here. A template checks it, where that is free. */
function formOfContainer(value: object): Form {
  if (isList(value)) return 'list'
  const isPlain = value.constructor === Object || Object.getPrototypeOf(value) === Object.prototype
  return isPlain ? 'object' : 'unusual'
}
