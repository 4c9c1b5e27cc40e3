import { describe, recordOf } from '@keyfold/core/internal'
import { wrongCall } from '../command/exit.js'
import { toPath } from '../command/flag-values.js'
import type { StepFlags } from '../command/flags.js'

/** Up to this many rows, `top` saves sorting the rest. It keeps them in memory, and `orderBy` spills. */
const MOST_FOR_TOP = 10_000

/** The steps that run before the verb. Each `--assign` is a step, so it sees the ones before it. */
export function stepsBefore({ assign = [], where = [] }: StepFlags): object[] {
  return [
    ...assign
      .map(readAssignment)
      .map(({ name, text }) => ({ assign: recordOf([[name, { expr: text }]]) })),
    ...where.map((text) => ({ where: text })),
  ]
}

/** The steps that run after the verb. */
export function stepsAfter({ sort, limit, select }: StepFlags): object[] {
  const steps: object[] = []
  const order = sort?.map(toOrderTerm)
  if (order !== undefined && limit !== undefined && limit <= MOST_FOR_TOP) {
    steps.push({ top: { n: limit, order } })
  } else {
    if (order !== undefined) steps.push({ orderBy: order })
    if (limit !== undefined) steps.push({ limit })
  }
  if (select !== undefined) steps.push({ select: select.map(toPath) })
  return steps
}

export function readAssignment(flag: string): { readonly name: string; readonly text: string } {
  const [, name, text] = /^((?:\["(?:[^"\\]|\\.)*"\]|[^=])+)=(?!=)(.+)$/s.exec(flag) ?? []
  if (name !== undefined) return { name: toPath(name.trim()), text: text!.trim() }
  throw wrongCall(`--assign is NAME=EXPRESSION, such as 'total=qty * price'; got ${describe(flag)}`)
}

function toOrderTerm(field: string): unknown {
  return field.startsWith('-') ? { desc: toPath(field.slice(1)) } : toPath(field)
}
