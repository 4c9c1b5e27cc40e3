/** `*`: every item or field. */
export interface Wildcard {
  readonly kind: 'wildcard'
}

/** `..`: the next segment is tried on the value and on everything inside it. */
export interface Descent {
  readonly kind: 'descent'
}

/** One step of a path: a name, an index, a wildcard or a descent. */
export type Segment = string | number | Wildcard | Descent

/** A path as text (`'a.b[0]'`) or as segments (`['a', 'b', 0]`). */
export type Path = string | readonly Segment[]

/** The names and indexes that lead to one place. Inside a `Map`, a step may be any key. */
export type Location = readonly unknown[]

/** Whether the segments name at most one place. */
export function isDefinite(segments: readonly Segment[]): segments is (string | number)[] {
  return segments.every((segment) => typeof segment !== 'object')
}
