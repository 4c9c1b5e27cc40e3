/** `email == ""` where the gaps are `null`, as the empty cells of CSV are. */
import { isMissing } from '@keyfold/core/internal'
import { shortened } from '../syntax/mistake.js'
import { isSamePart, partsIn, pathOf, type Part } from '../syntax/part.js'
import { equalitiesBySubject, isEquality, type Comparison } from './comparisons.js'
import { TESTS } from './fixed-results.js'
import { doubtAbout, type Probe } from './probe.js'

export function emptyTextProbes(
  parts: readonly Part[],
  comparisons: readonly Comparison[],
): Probe[] {
  const testedForNull = [
    ...parts.filter(({ operator }) => TESTS.includes(operator)).map(({ operands }) => operands[0]!),
    ...parts.filter(({ operator }) => operator === '&&').map(({ operands }) => operands[1]!),
    ...comparisons
      .filter((each) => isEquality(each) && each.literals.some(isMissing))
      .map(({ subject }) => subject),
  ]
  return equalitiesBySubject(comparisons).flatMap((group) => {
    const { subject } = group[0]!
    const empty = subject.operator === 'length' ? 0 : ''
    const comparison = group.find(({ literals }) => literals.includes(empty))
    const inside = partsIn(subject)
    const field = inside.find((part) => pathOf(part) !== undefined)
    const isReady = inside.some((part) => testedForNull.some((each) => isSamePart(each, part)))
    if (comparison === undefined || field === undefined || isReady) return []
    return probeFor(comparison, field, empty)
  })
}

function probeFor({ part, operator, subject }: Comparison, field: Part, empty: '' | 0): Probe {
  const name = shortened(field.text)
  const test = `(${shortened(subject.text)} ?? ${JSON.stringify(empty)}) ${operator === '!=' ? '!=' : '=='} ${JSON.stringify(empty)}`
  const problem = `${name} is never empty, but it is null in some records, as an empty cell of CSV is; write ${name} ${operator === '!=' ? '!=' : '=='} null, or for both ${test}`
  return {
    parts: subject === field ? [subject] : [subject, field],
    needs: 'all',
    judge(value, inner) {
      if (value === empty) return 'fine'
      return value === null && (subject === field || inner === null) ? 'suspect' : undefined
    },
    // Empty text may only be rare, so a stream gets more time to send some.
    explain: () => ({ ...doubtAbout(part, 'comparison', problem), isLikely: false }),
  }
}
