import { isIntegerLike, noteOrder, putField } from '../record/fields.js'
import type { Fields } from '../kind/kinds.js'
import { compile, literal, numbered, WIDEST_GENERATED } from './compile.js'

type Builder = (values: readonly unknown[]) => Fields
type Read<Source> = (source: Source) => unknown

/** Makes records with these fields from lists of values. An object literal saves a lookup a field. */
export function compileBuilder(names: readonly string[]): Builder {
  const plain: Builder = (values) => {
    const record: Fields = {}
    names.forEach((name, index) => putField(record, name, values[index]))
    return record
  }
  const fields = names.map((name, index) => `${property(name)}: values[${index}]`)
  const generated =
    names.length > WIDEST_GENERATED
      ? undefined
      : compile<Builder>(`(values) => ({ ${fields.join()} })`, {})
  const build = generated ?? plain
  return names.some(isIntegerLike) ? (values) => noteOrder(build(values), names) : build
}

/**
 * Generated code that runs some statements, and makes a record of the variables that they declare:
 * `value0` for the first field, `value1` for the next, and so on.
 */
export function compileLiteral(
  names: readonly string[],
  statements: string,
  scope: Record<string, unknown>,
): (() => Fields) | undefined {
  if (names.length > WIDEST_GENERATED) return undefined
  const fields = names.map((name, index) => `${property(name)}: value${index}`)
  const build = compile<() => Fields>(`() => { ${statements}; return { ${fields.join()} } }`, scope)
  return build && names.some(isIntegerLike) ? () => noteOrder(build(), names) : build
}

/** Makes records whose fields are read from a source. Missing values are left out. */
export function compileProjection<Source>(
  names: readonly string[],
  readers: readonly Read<Source>[],
): (source: Source) => Fields {
  const isOrdered = names.some(isIntegerLike)
  const plain = (source: Source): Fields => {
    const record: Fields = {}
    names.forEach((name, index) => {
      const value = readers[index]!(source)
      if (value !== undefined) putField(record, name, value)
    })
    return isOrdered ? noteOrder(record, names) : record
  }
  if (isOrdered || names.length === 0 || names.length > WIDEST_GENERATED) return plain
  const values = names.map((_, index) => `value${index}`)
  const puts = names.map((name, index) =>
    name in Object.prototype
      ? `putField(record, ${literal(name)}, value${index})`
      : `record[${literal(name)}] = value${index}`,
  )
  const source = `(source) => {
    ${values.map((value, index) => `const ${value} = read${index}(source)`).join('\n')}
    if (${values.map((value) => `${value} !== undefined`).join(' && ')}) {
      return { ${names.map((name, index) => `${property(name)}: value${index}`).join()} }
    }
    const record = {}
    ${values.map((value, index) => `if (${value} !== undefined) ${puts[index]}`).join('\n')}
    return record
  }`
  return compile<typeof plain>(source, { putField, ...numbered('read', readers) }) ?? plain
}

/** In a literal, `"__proto__": x` sets the prototype; the computed form makes a field. */
export function property(name: string): string {
  return name === '__proto__' ? `[${literal(name)}]` : literal(name)
}
