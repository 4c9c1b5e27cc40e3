import { isIntegerLike, notedOrder } from '../record/fields.js'
import { property } from './builder.js'
import { compile, literal, numbered, WIDEST_GENERATED } from './compile.js'

type Read = (record: unknown) => unknown
type Write = (record: unknown, values: readonly unknown[]) => unknown

/** How many records go the plain way before their shape is taken to be worth compiling. */
const WARM_UP = 64

/** How often the shape may change before the plain way is kept for good. */
const MOST_SHAPES = 8

/**
 * Copies records with some top-level fields set, as `write` does. Streams repeat one shape, and for
 * that an object literal is several times faster than any general copy. A name is `undefined` where
 * the path is more than one name.
 */
export function compileExtension(
  names: readonly (string | undefined)[],
  readers: readonly Read[],
  write: Write,
): Read {
  const plain: Read = (record) =>
    write(
      record,
      readers.map((read) => read(record)),
    )
  if (!names.every((name) => name !== undefined && !isIntegerLike(name))) return plain
  let misses = 0
  let current = miss

  function miss(record: unknown): unknown {
    if (++misses % WARM_UP === 0 && misses <= WARM_UP * MOST_SHAPES && isUnadorned(record)) {
      current = forShape(Object.keys(record), names as string[], readers, { write, miss }) ?? miss
    }
    return plain(record)
  }
  return (record) => current(record)
}

function isUnadorned(record: unknown): record is object {
  return (
    typeof record === 'object' &&
    record !== null &&
    notedOrder(record) === undefined &&
    Object.getPrototypeOf(record) === Object.prototype
  )
}

function forShape(
  shape: readonly string[],
  names: readonly string[],
  readers: readonly Read[],
  fallbacks: { write: Write; miss: Read },
): Read | undefined {
  if (shape.length + names.length > WIDEST_GENERATED) return undefined
  const values = names.map((_, index) => `value${index}`)
  const fields = new Map(shape.map((name) => [name, `record[${literal(name)}]`]))
  names.forEach((name, index) => fields.set(name, values[index]!))
  const source = `(record) => {
    if (!isUnadorned(record)) return miss(record)
    let count = 0
    for (const name in record) if (name !== shape[count++]) return miss(record)
    if (count !== shape.length) return miss(record)
    ${values.map((value, index) => `const ${value} = read${index}(record)`).join('\n')}
    if (${['false', ...values.map((value) => `${value} === undefined`)].join(' || ')}) {
      return write(record, [${values.join()}])
    }
    return { ${Array.from(fields, ([name, value]) => `${property(name)}: ${value}`).join()} }
  }`
  return compile<Read>(source, { shape, isUnadorned, ...fallbacks, ...numbered('read', readers) })
}
