import type { OptionChange } from '../engine/saved-state.js'
import { isStep, linksOf, type Link } from '../engine/step.js'
import { meaningOf } from '../instance/meaning.js'
import { hashText } from '../key/hash-text.js'
import { keyText } from '../key/key-text.js'
import { hasToJSON, isList, isObject, isPlainObject, type Fields } from '../kind/kinds.js'
import { specFormOf } from '../option/spec-form.js'
import { checkDepth } from '../record/depth.js'
import { fieldEntries } from '../record/fields.js'

/** What a snapshot notes of one step. Stored snapshots hold this, so its spelling is for good. */
export interface Outline {
  readonly name: string
  /** As written, each under a name such as `window.size`. A bare argument has the name `''`. */
  readonly options: readonly (readonly [name: string, text: string])[]
  /** How many stages it has. */
  readonly width: number
  readonly keepsState: boolean
  /** The steps of its `step` option. */
  readonly inner?: readonly Outline[]
}

/** Beyond these, an option such as a lookup table stands as a hash, so that snapshots stay small. */
const LONGEST_TEXT = 200
const MOST_MEMBERS = 32

const known = /* @__PURE__ */ new WeakMap<readonly Link[], Outline[]>()

/** The links of each step. */
export function splitSteps(links: readonly Link[]): [Link, ...Link[]][] {
  const steps: [Link, ...Link[]][] = []
  for (const link of links) {
    if (link.isContinuation === true) steps.at(-1)!.push(link)
    else steps.push([link])
  }
  return steps
}

export function outlinesOf(links: readonly Link[]): Outline[] {
  if (!known.has(links)) known.set(links, splitSteps(links).map(outlineOf))
  return known.get(links)!
}

/** The members of an option such as `fields`, in the order written. */
export function membersOf({ options }: Outline, option: string): Map<string, string> {
  const members = new Map<string, string>()
  for (const [name, text] of options) {
    if (name.startsWith(`${option}.`)) members.set(name.slice(option.length + 1), text)
  }
  return members
}

/** An option that is not the same in two outlines of a step. */
export interface Difference {
  readonly option: string
  readonly was: string | undefined
  readonly is: string | undefined
}

export function differencesOf(saved: Outline, present: Outline): Difference[] {
  const [before, after] = [new Map(saved.options), new Map(present.options)]
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((option) => ({ option, was: before.get(option), is: after.get(option) }))
    .filter(({ was, is }) => was !== is)
}

export function describeDifference({ option, was, is }: Difference): string {
  const subject = option === '' ? 'its argument' : JSON.stringify(option)
  if (was?.startsWith('#') || is?.startsWith('#')) return `${subject} has changed`
  return `${subject} was ${was ?? 'absent'}, and is now ${is ?? 'absent'}`
}

/** A difference as the step is asked about it: in values, and not in the outline's text. */
export function changeOf({ was, is }: Difference): OptionChange {
  return {
    wasGiven: was !== undefined,
    isGiven: is !== undefined,
    was: valueOf(was),
    is: valueOf(is),
    hadFirst(member, value) {
      const alone = spell({ [member]: value }, 0)
      return was === alone || was?.startsWith(`${alone.slice(0, -1)}, `) === true
    },
  }
}

/** Plain data is spelt as JSON. */
function valueOf(text = ''): unknown {
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** Where each member of an option stood before, if both have the same ones in another order. */
export function newOrder(saved: Outline, present: Outline, option: string): number[] | undefined {
  const before = [...membersOf(saved, option).keys()]
  const order = [...membersOf(present, option).keys()].map((name) => before.indexOf(name))
  return order.every((place, index) => place === index) ? undefined : order
}

function outlineOf(links: [Link, ...Link[]]): Outline {
  const { name, argument } = links[0]
  const step = { name, width: links.length, keepsState: links.some((link) => !link.isStateless) }
  if (!isData(argument)) {
    return { ...step, options: argument === undefined ? [] : [['', shortText(argument)]] }
  }
  const options: [string, string][] = []
  let inner: Outline[] | undefined
  for (const [option, value] of givenEntries(argument)) {
    if (option === 'step' && isStep(value)) inner = outlinesOf(linksOf(value))
    else if (hasMembers(option, value)) {
      for (const [member, each] of givenEntries(value)) {
        options.push([`${option}.${member}`, shortText(each)])
      }
    } else options.push([option, shortText(value)])
  }
  return { ...step, options, inner }
}

function isData(value: unknown): value is Fields {
  return isPlainObject(value) && !('~standard' in value || '~spec' in value || isStep(value))
}

function hasMembers(option: string, value: unknown): value is Fields {
  if (!isData(value)) return false
  return option === 'fields' || option === 'by' || Object.keys(value).length <= MOST_MEMBERS
}

function givenEntries(fields: Fields): [string, unknown][] {
  return fieldEntries(fields).filter(([, value]) => value !== undefined)
}

function shortText(value: unknown): string {
  const text = spell(value, 0)
  if (text.length <= LONGEST_TEXT) return text
  return `#${hashText(text).toString(16)}${hashText(text, 1).toString(16)}`
}

/** Functions and schemas all look alike: their source changes with every bundler and upgrade. */
function spell(value: unknown, depth: number): string {
  checkDepth(depth)
  const spellInner = (inner: unknown): string => spell(inner, depth + 1)
  const spellCall = (name: string, argument: unknown): string =>
    `${name}(${argument === undefined || argument === null ? '' : spellInner(argument)})`

  const form = specFormOf(value)
  if (form !== undefined) return spellCall(form.name, form.argument)
  if (typeof value === 'function') return 'a function'
  if (typeof value === 'string') return JSON.stringify(value)
  if (!isObject(value) || value instanceof RegExp) return String(value)
  if (isStep(value)) {
    return linksOf(value)
      .map(({ name, argument }) => spellCall(name, argument))
      .join(', ')
  }
  if (isList(value)) {
    return `[${value.map(spellInner).join(', ')}]`
  }
  if (value instanceof Map || value instanceof Set) {
    return `{${Array.from<unknown, string>(value, spellInner).sort().join(', ')}}`
  }
  if ('~standard' in value) return 'a schema'
  if (isPlainObject(value)) {
    const members = givenEntries(value).map(
      ([name, inner]) => `${JSON.stringify(name)}: ${spellInner(inner)}`,
    )
    return `{${members.sort().join(', ')}}`
  }
  if (value instanceof Date) return spellCall('date', value.toJSON())
  if (meaningOf(value) !== undefined) return keyText(value)
  return hasToJSON(value) ? spellInner(value.toJSON()) : 'an object'
}
