import { literal } from '../codegen/compile.js'
import type { Fields } from '../kind/kinds.js'
import { notedOrder, noteOrder, ORDER, putField } from '../record/fields.js'
import type { Reach } from './reach.js'

/** Where a part of the model lies in a real record. */
export interface Place {
  /** What generated code calls the value there. */
  readonly variable: string
  /** JavaScript that gives it, once the parent's variable is set. */
  readonly source: string
  readonly parent?: Place
}

/** Each object of a model holds itself under this symbol, and so does each copy that a step makes of it. */
export const ORIGINAL: unique symbol = /* @__PURE__ */ Symbol('original')

/**
 * A stand-in for all records of one shape. It has their objects and lists as far as a step reaches,
 * and a symbol of its own in place of each other value.
 */
export class Model {
  readonly record: unknown
  readonly values: readonly unknown[]
  /** The place of each placeholder, object and list. */
  readonly places = new Map<unknown, Place>()
  /** Statements that return `false` unless `record` and `values` have this shape. */
  readonly checks: string[] = []
  /** What generated code has to be given, by name. */
  readonly scope: Record<string, unknown> = { ORDER, isSameOrder }
  private count = 0

  constructor(record: unknown, values: readonly unknown[], reach: Reach) {
    this.refuse(`values.length !== ${values.length}`)
    this.values = values.map((value, index) => {
      this.refuse(`values[${index}] ${value === undefined ? '!==' : '==='} undefined`)
      return value === undefined ? undefined : this.placeholder(`values[${index}]`)
    })
    this.record = this.modelValue(record, 'record', undefined, reach)
  }

  /** A symbol that stands for what this JavaScript gives. */
  placeholder(source: string, parent?: Place): symbol {
    const placeholder = Symbol()
    this.places.set(placeholder, { variable: this.newName(), source, parent })
    return placeholder
  }

  /** The name under which generated code sees a value. */
  share(value: unknown): string {
    const name = this.newName()
    this.scope[name] = value
    return name
  }

  newName(): string {
    return `v${this.count++}`
  }

  /** Adds a check: a record for which this JavaScript is true has another shape. */
  refuse(condition: string): void {
    this.checks.push(`if (${condition}) return false`)
  }

  private modelValue(value: unknown, source: string, parent?: Place, reach?: Reach): unknown {
    if (reach === undefined) return this.placeholder(source, parent)
    const form = reach.formOf(value)
    if (form === 'unusual') throw new Error('a getter has changed its answer')
    const place = { variable: this.newName(), source, parent }
    this.checks.push(`const ${place.variable} = ${source}`)
    if (form === 'undefined' || form === 'null') {
      this.refuse(`${place.variable} !== ${form}`)
      return value
    }
    let standIn: unknown = Symbol()
    if (form === 'object') standIn = this.modelObject(value as Fields, place, reach)
    else if (form === 'list') standIn = this.modelList(value as unknown[], place, reach)
    else this.refuse(reach.notLeaf(place.variable))
    this.places.set(standIn, place)
    return standIn
  }

  private modelObject(fields: Fields, place: Place, reach: Reach): Fields {
    const { variable } = place
    const names = reach.only ?? Object.keys(fields)
    const order = notedOrder(fields)
    this.refuse(`typeof ${variable} !== 'object' || ${variable} === null`)
    if (reach.only === undefined) this.expectNames(variable, names, reach)
    // After this load V8 knows the object's hidden class, and the next check costs nothing.
    this.refuse(
      order === undefined
        ? `${variable}[ORDER] !== undefined`
        : `!isSameOrder(${variable}[ORDER], ${this.share(order)})`,
    )
    this.refuse(`Object.getPrototypeOf(${variable}) !== Object.prototype`)

    const standIn: Fields = {}
    for (const name of names) {
      const inside = reach.inside(name)
      const source = `${variable}[${literal(name)}]`
      putField(standIn, name, this.modelValue(inside && fields[name], source, place, inside))
    }
    Object.assign(standIn, { [ORIGINAL]: standIn })
    return order === undefined ? standIn : noteOrder(standIn, order)
  }

  private expectNames(variable: string, names: readonly string[], reach: Reach): void {
    const keys = this.newName()
    this.checks.push(`const ${keys} = Object.keys(${variable})`)
    this.refuse(`${keys}.length !== ${names.length}`)
    names.forEach((name, index) => this.refuse(`${keys}[${index}] !== ${literal(name)}`))
    for (const name of reach.names) {
      if (!names.includes(name)) this.refuse(`${literal(name)} in ${variable}`)
    }
  }

  private modelList(items: readonly unknown[], place: Place, reach: Reach): unknown[] {
    const { variable } = place
    this.refuse(`!Array.isArray(${variable}) || ${variable}.length !== ${items.length}`)
    this.refuse(`Object.getPrototypeOf(${variable}) !== Array.prototype`)
    return items.map((item, index) => {
      this.refuse(`${variable}[${index}] === undefined`)
      return this.modelValue(item, `${variable}[${index}]`, place, reach.inside())
    })
  }
}

function isSameOrder(noted: readonly string[] | undefined, names: readonly string[]): boolean {
  if (noted === names) return true
  return noted?.length === names.length && names.every((name, index) => noted[index] === name)
}
