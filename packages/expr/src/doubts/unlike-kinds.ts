/** Tests for equality between values of different kinds, such as `year(day) == "2024"`. */
import {
  describe,
  isList,
  isMissing,
  isScalar,
  parseDecimal,
  type Doubt,
} from '@keyfold/core/internal'
import { mistake, shortened } from '../syntax/mistake.js'
import { constantOf, isConstant, isSamePart, pathOf, type Part } from '../syntax/part.js'
import type { Kind } from '../tree.js'
import {
  equalitiesBySubject,
  isComparing,
  isEquality,
  outcomeOf,
  rewritten,
  type Comparison,
} from './comparisons.js'
import { kindOfPart, kindOfValue, mayBeEqual } from './kinds.js'
import { doubtAbout, type Probe, type Verdict } from './probe.js'

/** Refuses a test whose sides are of different kinds whatever the record. */
export function refuseUnlikeKinds(text: string, comparisons: readonly Comparison[]): void {
  for (const comparison of comparisons.filter(isEquality)) {
    const { part, subject, other, literals } = comparison
    if (isConstant(other) && literals.length === 0) continue
    const kind = kindOfPart(subject)
    const others = isConstant(other) ? literals.map(kindOfValue) : [kindOfPart(other)]
    const isNullTest = isNegation(subject) && literals.length > 0 && literals.every(isMissing)
    if (!isNullTest && others.some((each) => mayBeEqual(kind, each))) continue
    const cause = `${shortened(subject.text)} gives ${kind}, and is compared with ${others[0] ?? 'null'}`
    const problem = `this ${outcomeOf(comparison)}, because ${cause}; ${adviceFor(comparison, kind!, others[0])}`
    throw mistake(text, part.start, problem)
  }
}

/** Where only the records can tell the kinds. */
export function kindProbes(parts: readonly Part[], comparisons: readonly Comparison[]): Probe[] {
  const withLiterals = equalitiesBySubject(comparisons).flatMap((group) => {
    const uses = parts.filter((part) => isSamePart(part, group[0]!.subject)).length
    return literalProbes(group, uses > group.length)
  })
  const others = comparisons.filter(
    (each) => each.operator === 'has' || (isEquality(each) && !isConstant(each.other)),
  )
  return [...withLiterals, ...others.map(pairProbe)]
}

function literalProbes(group: readonly Comparison[], isUsedElsewhere: boolean): Probe[] {
  // A test for `""` or `null` is a test for a gap, and suits a field of any kind.
  const isValue = (literal: unknown): boolean => !isMissing(literal) && literal !== ''
  const comparison = group.find(({ literals }) => literals.some(isValue))
  if (comparison === undefined || kindOfPart(comparison.subject) !== undefined) return []
  const { subject } = comparison
  const literals = group.flatMap((each) => each.literals).filter(isValue)
  const kinds = [...new Set(literals.map(kindOfValue))]
  const hasOnlyWords = literals.every((each) => typeof each === 'string' && !spelledValue(each))
  // `a == "n/a" ? 0 : a * 2` is ready for a marker that this input does not have.
  if (isUsedElsewhere && hasOnlyWords) return []
  const path = pathOf(subject)
  const name = path === undefined ? shortened(subject.text) : `the path "${path}"`
  const unlike: Probe = {
    parts: [subject],
    needs: 'all',
    judge(value) {
      if (isMissing(value)) return undefined
      const kind = kindOfValue(value)
      return kinds.some((each) => mayBeEqual(kind, each)) ? 'fine' : 'suspect'
    },
    explain(value): Doubt {
      const kind = kindOfValue(value)!
      const text = `${name} holds ${kind}, but is compared with ${kinds[0]}, so no value can match; ${adviceFor(comparison, kind, kinds[0])}`
      return { code: 'unmatched-kind', path, text, isLikely: true }
    },
  }
  if (path === undefined || !kinds.includes('numbers') || kinds.includes('text')) return [unlike]
  // A source may start to send its numbers as text at any time.
  const partlyText: Probe = {
    parts: [subject],
    needs: 'one',
    judge: (value) =>
      typeof value === 'string' && parseDecimal(value) !== undefined ? 'suspect' : undefined,
    explain(value): Doubt {
      const text = `${name} holds some numbers as text, such as ${describe(value)}, which match no number; a cast step converts them`
      return { code: 'numeric-text', path, text, isLikely: true }
    },
  }
  return [unlike, partlyText]
}

/** For two sides that both depend on the record, and for the items of a list that does. */
function pairProbe(comparison: Comparison): Probe {
  const { part, operator, subject, other } = comparison
  const isSearch = operator === 'has'
  const judgePair = (a: unknown, b: unknown): Verdict => {
    if (isMissing(a) || isMissing(b)) return undefined
    return mayBeEqual(kindOfValue(a), kindOfValue(b)) ? 'fine' : 'suspect'
  }
  const judgeItems = (items: unknown, b: unknown): Verdict => {
    if (!isList(items)) return isMissing(items) ? undefined : 'fine'
    const verdicts = items.map((item) => judgePair(item, b))
    return verdicts.includes('fine') ? 'fine' : verdicts.find((each) => each !== undefined)
  }
  return {
    parts: [subject, other],
    needs: 'all',
    judge: isSearch ? judgeItems : judgePair,
    explain(a, b) {
      const kind = kindOfValue(isSearch ? (a as unknown[]).find((item) => !isMissing(item)) : a)!
      const cause = `it compares ${kind} with ${kindOfValue(b)}`
      const advice = adviceFor(comparison, kind, kindOfValue(b))
      return doubtAbout(
        part,
        'comparison',
        `this ${outcomeOf(comparison)}, because ${cause}; ${advice}`,
      )
    },
  }
}

function isNegation({ operator, text }: Part): boolean {
  return operator === '!' && text.startsWith('!')
}

/** How to write the test, given the kinds of its subject and of its other side. */
function adviceFor(comparison: Comparison, kind: Kind, otherKind: Kind | undefined): string {
  const { operator } = comparison
  const [subject, other] = [shortened(comparison.subject.text), shortened(comparison.other.text)]
  const not = operator === '!=' ? '!' : ''
  const isPlain = operator === '==' || operator === '!='
  if (isPlain && isNegation(comparison.subject))
    return `! applies to ${subject.slice(1)} alone, so write ${subject.slice(1)} ${not ? '==' : '!='} ${other}`
  if (isPlain && isComparing(comparison.subject) && !subject.startsWith('('))
    return 'comparisons do not chain, so write a == b && b == c'
  if (isPlain && otherKind === 'lists') return `write ${not}contains(${other}, ${subject})`
  if (isPlain && kind === 'lists') return `write ${not}contains(${subject}, ${other})`
  if ([kind, otherKind].some((each) => each === 'lists' || each === 'objects'))
    return 'compare one item or field, as in a[0] or a.name'
  if (kind === 'dates') return 'write a date as ISO text, such as "2024-01-31"'
  const literal = respelled(constantOf(comparison.other), kind)
  const cast =
    pathOf(comparison.subject) && operator !== 'has' ? ', or a cast step converts it' : ''
  if (literal !== undefined)
    return `write ${rewritten(comparison, subject, shortened(literal))}${cast}`
  if (isConstant(comparison.other))
    return cast ? 'a cast step converts it' : `compare it with ${kind}`
  if (operator === 'has') return `convert ${other} with ${kind === 'text' ? 'text' : 'number'}()`
  const convert = [kind, otherKind].includes('numbers') ? 'number' : 'text'
  const converted = (text: string, from: Kind | undefined): string =>
    from?.startsWith(convert) ? text : `${convert}(${text})`
  return `write ${rewritten(comparison, converted(subject, kind), converted(other, otherKind))}`
}

/** The kind of the number or boolean that text spells, if it spells one. */
function spelledValue(text: string): Kind | undefined {
  if (/^(?:true|false)$/i.test(text)) return 'booleans'
  return parseDecimal(text) === undefined ? undefined : 'numbers'
}

/** A literal, or a list of them, written as a value of another kind. */
function respelled(literal: unknown, kind: Kind): string | undefined {
  if (isList(literal)) {
    const items = literal.map((item) => respelled(item, kind))
    return items.includes(undefined) ? undefined : `[${items.join(', ')}]`
  }
  if (!isScalar(literal)) return undefined
  const text = String(literal)
  if (kind === 'text') return JSON.stringify(text)
  if (kind === 'booleans' && (literal === 0 || literal === 1)) return String(literal === 1)
  if (kind === 'numbers' && typeof literal === 'boolean') return String(Number(literal))
  // A number cannot start with 0.
  return spelledValue(text) === kind ? text.toLowerCase().replace(/^0+(?=\d)/, '') : undefined
}
