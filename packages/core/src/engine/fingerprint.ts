import { specFormOf } from '../option/spec-form.js'
import { checkDepth } from '../value/depth.js'
import { hashText } from '../value/hash.js'
import { isList, isObject, isPlainObject, isScalar } from '../kind/kinds.js'
import type { Link } from './step.js'

const known = /* @__PURE__ */ new WeakMap<Link, string>()

/**
 * Each step's name, with a hash of its options. Stored snapshots hold these, so the spelling below
 * is part of their format.
 */
export function fingerprint(links: readonly Link[]): string[] {
  return links
    .filter((link) => !link.isContinuation)
    .map((link) => {
      if (!known.has(link))
        known.set(link, `${link.name}#${hashText(spell(link.argument, 0)).toString(16)}`)
      return known.get(link)!
    })
}

/** Functions and schemas all look alike: their source changes with every bundler and upgrade. */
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
  // The order of a step's options means nothing. The order of its keys and fields does.
  if (depth === 0) names.sort()
  return `{${names.map((name) => `${JSON.stringify(name)}:${spell(option[name], depth + 1)}`).join()}}`
}
