import { property } from '../codegen/builder.js'
import { compile, literal, WIDEST_GENERATED } from '../codegen/compile.js'
import { isList, isMissing, isPlainObject, type Fields } from '../kind/kinds.js'
import { notedOrder, noteOrder } from '../record/fields.js'
import { ORIGINAL, type Model, type Place } from './model.js'

/** Makes a row, or a list of rows, from a record and some values that are to go into it. */
export type Edit<Row = unknown> = (record: unknown, values: readonly unknown[]) => Row

/**
 * Gives a placeholder for `convert(value)`, which the compiled edit computes for every value but `null`.
 * `convert` must be pure. The edit must put the result where the value was, and change nothing else.
 */
export type Convert = (convert: (value: unknown) => unknown, placeholder: unknown) => unknown

/** Does to a model what an edit does to a record. It throws if that depends on more than the shape. */
export type Trace = (record: unknown, values: readonly unknown[], convert: Convert) => unknown

/** An edit, compiled for one shape. */
export interface Template<Row> {
  readonly fits: Edit<boolean>
  /** For a record that fits. */
  readonly build: Edit<Row>
  /** For any record. */
  readonly edit: Edit<Row>
}

interface Fallbacks<Row> {
  readonly plain: Edit<Row>
  /** Takes the records that do not fit. */
  readonly miss: Edit<Row>
}

/** Objects and lists with more values than this in all are left to the plain way. */
const LARGEST_RESULT = 16 * WIDEST_GENERATED

/** Runs an edit on a model, and writes what comes out as literals. Throws if it cannot. */
export function compileTemplate<Row>(
  model: Model,
  trace: Trace,
  fallbacks: Fallbacks<Row>,
): Template<Row> | undefined {
  const writer = new ResultWriter(model)
  const result = writer.write(
    trace(model.record, model.values, (convert, value) => writer.convert(convert, value)),
  )
  // Whatever throws in here, be it a getter or a conversion, the plain way says why.
  const source = `(() => {
    const fits = (record, values) => {
      try {
        ${model.checks.join('\n')}
        return true
      } catch {
        return false
      }
    }
    const build = (record, values) => {
      try {
        ${writer.statements.join('\n')}
        return ${result}
      } catch {
        return plain(record, values)
      }
    }
    const edit = (record, values) => fits(record, values) ? build(record, values) : miss(record, values)
    return { fits, build, edit }
  })()`
  return compile<Template<Row>>(source, { ...model.scope, ...fallbacks, noteOrder })
}

/** Writes the statements that build from a real record what the edit made of the model. */
class ResultWriter {
  readonly statements: string[] = []
  /** The variable of each place that has been read, and of each container that has been built. */
  private readonly variables = new Map<unknown, string>()
  private readonly converted = new Set<unknown>()
  /** For the result of a conversion, and each copy that was made for one: what was in its place. */
  private readonly replaced = new Map<unknown, Place>()
  private size = 0

  constructor(private readonly model: Model) {}

  convert(convert: (value: unknown) => unknown, value: unknown): unknown {
    if (typeof value !== 'symbol' || this.converted.has(value)) throw noTemplate()
    this.converted.add(value)
    const given = this.write(value)
    const result = this.model.placeholder(
      `${given} === null ? null : ${this.model.share(convert)}(${given})`,
    )
    this.replaced.set(result, this.model.places.get(value)!)
    // It is called even if its result is not used, since it may throw.
    this.write(result)
    return result
  }

  /** JavaScript for a value of the result. */
  write(value: unknown): string {
    if (++this.size > LARGEST_RESULT) throw noTemplate()
    if (isMissing(value)) return String(value)
    if (typeof value === 'string') return literal(value)
    const place = this.model.places.get(value)
    if (place !== undefined) return this.read(place)
    if (!this.variables.has(value)) {
      const source = this.unlessUnchanged(value, this.container(value))
      this.declare(value, source, this.model.newName())
    }
    return this.variables.get(value)!
  }

  private read(place: Place): string {
    if (!this.variables.has(place)) {
      if (place.parent !== undefined) this.read(place.parent)
      this.declare(place, place.source, place.variable)
    }
    return place.variable
  }

  private declare(key: unknown, source: string, variable: string): void {
    this.statements.push(`const ${variable} = ${source}`)
    this.variables.set(key, variable)
  }

  /** Where conversions give their values back as they are, nothing is copied. */
  private unlessUnchanged(container: unknown, source: string): string {
    const changed = Object.values(container as Fields).filter((value) => this.replaced.has(value))
    if (changed.length === 0) return source
    const original = this.replaced.get(changed[0])!.parent!
    this.replaced.set(container, original)
    const tests = changed.map(
      (value) => `${this.write(value)} === ${this.read(this.replaced.get(value)!)}`,
    )
    return `${tests.join(' && ')} ? ${this.read(original)} : ${source}`
  }

  private container(value: unknown): string {
    if (isList(value)) return `[${value.map((item) => this.write(item)).join()}]`
    if (!isPlainObject(value) || Object.keys(value).length > WIDEST_GENERATED) throw noTemplate()
    const original = (value as { [ORIGINAL]?: Fields })[ORIGINAL]
    const source =
      original === undefined
        ? `{ ${this.fields(value, Object.keys(value))} }`
        : this.copy(value, original)
    const order = notedOrder(value)
    return order === undefined ? source : `noteOrder(${source}, ${this.model.share(order)})`
  }

  private fields(object: Fields, names: readonly string[]): string {
    return names.map((name) => `${property(name)}: ${this.write(object[name])}`).join()
  }

  /**
   * A copy also has the original's symbol-keyed fields. If the names stay the same, a spread brings those
   * along. Otherwise it takes a literal, and records that have such fields are left to the plain way.
   */
  private copy(copy: Fields, original: Fields): string {
    const [names, before] = [Object.keys(copy), Object.keys(original)]
    const place = this.model.places.get(original)!
    if (names.length === before.length && names.every((name, index) => name === before[index])) {
      const changed = names.filter((name) => copy[name] !== original[name])
      return `{ ...${this.read(place)}, ${this.fields(copy, changed)} }`
    }
    const symbols = notedOrder(original) === undefined ? 0 : 1
    this.model.refuse(`Object.getOwnPropertySymbols(${place.variable}).length !== ${symbols}`)
    // Copying reads even the fields that are dropped, and a getter may throw.
    for (const name of before) this.write(original[name])
    return `{ ${this.fields(copy, names)} }`
  }
}

function noTemplate(): Error {
  return new Error('no template can be made for this shape')
}
