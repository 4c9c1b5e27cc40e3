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
  const build = (values: readonly unknown[]): Fields => {
    const record: Fields = {}
    names.forEach((name, index) => {
      if (values[index] !== undefined) putField(record, name, values[index])
    })
    return isOrdered ? noteOrder(record, names) : record
  }
  const plain = (source: Source): Fields => build(readers.map((read) => read(source)))
  if (isOrdered || names.length === 0 || names.length > WIDEST_GENERATED) return plain
  const values = names.map((_, index) => `value${index}`)
  const source = `(source) => {
    ${values.map((value, index) => `const ${value} = read${index}(source)`).join('\n')}
    if (${values.map((value) => `${value} === undefined`).join(' || ')}) return build([${values.join()}])
    return { ${names.map((name, index) => `${property(name)}: value${index}`).join()} }
  }`
  return compile<typeof plain>(source, { build, ...numbered('read', readers) }) ?? plain
}

/** In a literal, `"__proto__": x` sets the prototype; the computed form makes a field. */
export function property(name: string): string {
  return name === '__proto__' ? `[${literal(name)}]` : literal(name)
}
