import { child } from './child.js'
import type { Query } from './query.js'
import { compile, literal, WIDEST_GENERATED } from '../codegen/compile.js'
import { whenWarm } from '../codegen/when-warm.js'

type Reader = (record: unknown) => unknown
type Segment = string | number

/** On a Map, this name means the entry, not the property. */
const SHADOWED = 'size'

/**
 * `query.read` with a property load of its own for each name, which V8 makes as fast as `?.`.
 *
 * It comes in two parts, because V8 inlines only so much code into one loop. The short part takes a
 * value that is surely data. The thorough part runs only where that finds none.
 */
export function compileReader(query: Query): Reader {
  const plain: Reader = (record) => query.read(record)
  if (!query.isDefinite || query.segments.length > WIDEST_GENERATED) return plain
  const segments = query.segments as Segment[]
  const source = `(() => {
    const thorough = ${thoroughSource(segments, query.flatName)}
    return ${shortSource(segments)}
  })()`
  return compile<Reader>(source, { child, base: Object.prototype }) ?? plain
}

/** {@link compileReader} once it has been called often, so that a short run does not pay for it. */
export function lazyReader(query: Query): Reader {
  return whenWarm(
    (record: unknown) => query.read(record),
    () => compileReader(query),
  )
}

function shortSource(segments: readonly Segment[]): string {
  const checks = [...segments.map(tryDescend), `value !== undefined`, `typeof value !== 'function'`]
  return `(record) => {
    let value = record
    return ${checks.join(' && ')} ? value : thorough(record)
  }`
}

/** A condition that moves `value` one level down, and fails if a plain load cannot be trusted. */
function tryDescend(segment: Segment): string {
  if (typeof segment === 'number') return `Array.isArray(value) && (value = ${item(segment)}, true)`
  const key = literal(segment)
  const isUnshadowed = segment === SHADOWED ? '!(value instanceof Map) &&' : ''
  return `typeof value === 'object' && value !== null && ${isUnshadowed}
    !(${key} in base) && (value = value[${key}], true)`
}

function thoroughSource(segments: readonly Segment[], flatName: string | undefined): string {
  return `(record) => {
    let value = record, parent
    ${segments.map(descend).join('\n')}
    ${flatName === undefined ? '' : `if (value === undefined) { value = record; ${descend(flatName)} }`}
    return value
  }`
}

/** Takes what a plain load finds when that is surely data, and asks `child` otherwise. */
function descend(segment: Segment): string {
  const key = literal(segment)
  if (typeof segment === 'number')
    return `value = Array.isArray(value) ? ${item(segment)} : child(value, ${key})`
  if (segment === '__proto__' || segment === SHADOWED) return `value = child(value, ${key})`
  return `if (typeof value === 'object' && value !== null) {
      parent = value
      value = parent[${key}]
      if (value === undefined ? parent instanceof Map : typeof value === 'function' || base[${key}] !== undefined)
        value = child(parent, ${key})
    } else value = undefined`
}

function item(index: number): string {
  return `value[${index < 0 ? 'value.length + ' : ''}${literal(index)}]`
}
