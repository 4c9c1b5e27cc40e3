import { neededPaths } from '../engine/needed-paths.js'
import { stepOf, type Link } from '../engine/step.js'
import { SIDE_NAMES } from '../join/sides.js'
import { badOption } from '../option/check.js'
import { Query } from '../path/query.js'
import { copyingOnly, type Copy } from './copy.js'
import { formOf, type LiveForm, type Refused } from './forms.js'

/** A link that a view runs. One that keeps nothing has no form. */
export interface PlannedLink {
  readonly link: Link
  readonly position: number
  readonly form: Exclude<LiveForm, Refused> | undefined
}

/** All that the views of one step share. */
export interface Plan {
  readonly links: readonly PlannedLink[]
  /** Whether the order of the rows is part of the result. */
  readonly isOrdered: boolean
  /** Whether there is a join, and whether the input reaches it as the `{ left }` or `{ right }` that it was. */
  readonly hasSides: boolean
  readonly startsWithSides: boolean
  /** Copies the fields of a row that the step depends on. Absent if that may be any. */
  readonly copyNeeded: Copy | undefined
}

/** Refuses, by name, a step whose result cannot be kept right. */
export function planView(all: readonly Link[]): Plan {
  const links: PlannedLink[] = []
  let isOrdered = false
  all.forEach((link, position) => {
    // A link's form covers the later links of the same step too.
    if (link.isContinuation === true && links.at(-1)!.form !== undefined) return
    const form = checkedForm(link, isOrdered)
    if (form?.does === 'takes') isOrdered ||= form.ordering !== undefined
    else if (form !== undefined) isOrdered = form.does === 'sorts'
    links.push({ link, position, form })
  })
  const joinAt = links.findIndex(({ form }) => form?.does === 'pairs')
  const paths = neededPaths(stepOf(links.map(withJoinOpened)))
  return {
    links,
    isOrdered,
    hasSides: joinAt >= 0,
    startsWithSides: joinAt >= 0 && links.slice(0, joinAt).every(({ link }) => keepsSides(link)),
    copyNeeded: paths && copyingOnly(paths),
  }
}

function checkedForm(link: Link, isOrdered: boolean): PlannedLink['form'] {
  const form = formOf(link)
  if (link.givesPromises === true) throw refusal(`${link.name} with an async function`)
  if (form === undefined && link.isStateless !== true) throw refusal(link.name)
  if (form?.does === 'refuses') throw refusal(`${link.name} with "${form.option}"`)
  if (form?.does === 'takes' && form.keys === undefined && !isOrdered) {
    throw refusal(`${link.name} without an orderBy before it`)
  }
  return form
}

function refusal(what: string): Error {
  const problem = `cannot hold ${what}: a view cannot keep its result right under updates and deletes`
  return badOption('step', problem)
}

function keepsSides({ passesRecord, writes = [] }: Link): boolean {
  const isSide = ({ name, segments }: Query): boolean =>
    segments.length === 0 || SIDE_NAMES.some((side) => side === name)
  return passesRecord === true && !writes.some(isSide)
}

/** A join reads only its keys, and leaves all else under `left` and `right`, where it was. */
function withJoinOpened({ link, form }: PlannedLink): Link {
  if (form?.does !== 'pairs') return link
  const reads = SIDE_NAMES.flatMap((name, side) =>
    form.matching.keys[side]!.queries.flatMap(({ leadingNames, flatName }) => [
      new Query([name, ...leadingNames]),
      ...(flatName === undefined ? [] : [new Query([name, flatName])]),
    ]),
  )
  return { ...link, reads, passesRecord: true }
}
