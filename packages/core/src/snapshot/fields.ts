import { saveState } from '../aggregators/aggregator.js'
import { readField } from '../analytic/read-field.js'
import { membersOf, type Outline } from './outline.js'
import { rearrange } from './saved-groups.js'
import type { Link } from '../engine/step.js'
import type { Fields } from '../kind/kinds.js'

/** Gives each saved group the present fields. Those that are new, or computed otherwise, start empty. */
export function carryFields(stages: unknown, saved: Outline, present: Outline, link: Link): void {
  const before = membersOf(saved, 'fields')
  const names = [...before.keys()]
  const { fields } = link.argument as { fields: Fields }
  const sources = Array.from(membersOf(present, 'fields'), ([name, text]) => {
    if (before.get(name) === text) return names.indexOf(name)
    const { reducer } = readField(name, fields[name]).reduction
    return () => saveState(reducer, reducer.create())
  })
  rearrange(stages, 'state', sources)
}
