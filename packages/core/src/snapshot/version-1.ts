import type { RunState } from '../engine/saved-state.js'
import type { Link } from '../engine/step.js'
import { hashText } from '../key/hash-text.js'
import { isList, isObject, isPlainObject, isScalar } from '../kind/kinds.js'
import { specFormOf } from '../option/spec-form.js'
import { checkDepth } from '../record/depth.js'
import { splitSteps, type Outline } from './outline.js'
import { presentSteps, type PresentStep } from './present-step.js'

/** Version 1 names a step with a hash of its options, which are spelt as below for good. */
export function outlineOfHash(step: string): Outline {
  const hash = step.lastIndexOf('#')
  const name = step.slice(0, hash)
  const width = name === 'regroup' ? 2 : 1
  return { name, options: [['', step.slice(hash)]], width, keepsState: true }
}

/** The steps of today, with no more than version 1 would know of them. */
export function hashedSteps(links: readonly Link[]): PresentStep[] {
  const outlines = splitSteps(links).map(([{ name, argument }]) =>
    outlineOfHash(`${name}#${hashText(spell(argument, 0)).toString(16)}`),
  )
  return presentSteps(links, outlines)
}

/** Version 1 does not say whether it was the source that ended, or a `limit` that may have been reached. */
export function fromVersion1(state: RunState, links: readonly Link[]): RunState {
  if (state.flushed === undefined) return state
  let mostRecords = state.consumed
  for (const link of links.slice(0, state.flushed)) {
    if (link.name === 'limit' && (link.argument as number) <= mostRecords) return state
    if (link.emits === 'at the end' && link.name !== 'tail') break
    if (!/^(limit|where|select|assign|cast|rename|omit|unique)$/.test(link.name))
      mostRecords = Infinity
  }
  return { ...state, hasSourceEnded: true }
}

function spell(option: unknown, depth: number): string {
  if (option === undefined || option === null) return 'null'
  const form = specFormOf(option)
  if (form !== undefined) return spell({ [form.name]: form.argument ?? null }, depth + 1)
  if (typeof option === 'function') return 'function'
  if (typeof option === 'string') return JSON.stringify(option)
  if (isScalar(option) || option instanceof RegExp) return String(option)
  if (!isObject(option)) return 'symbol'
  if (option instanceof Date) return `date ${option.getTime()}`
  checkDepth(depth)
  if (isList(option) || option instanceof Map) {
    return `[${Array.from<unknown, string>(option, (item) => spell(item, depth + 1)).join()}]`
  }
  if ('~standard' in option || !isPlainObject(option)) return 'object'
  const names = Object.keys(option).filter((name) => option[name] !== undefined)
  if (depth === 0) names.sort()
  return `{${names.map((name) => `${JSON.stringify(name)}:${spell(option[name], depth + 1)}`).join()}}`
}
