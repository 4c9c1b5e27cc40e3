import { isObject } from '../kind/kinds.js'

/** How a spec writes a value that is no plain data: as `{ name: argument }`. */
export interface SpecForm {
  readonly name: string
  readonly argument: unknown
}

/** A value that knows its spec form, such as an aggregator or an expression. */
export interface HasSpecForm {
  readonly '~spec': SpecForm
}

export function specFormOf(value: unknown): SpecForm | undefined {
  const canHave = isObject(value) || typeof value === 'function'
  return canHave && '~spec' in value ? (value as HasSpecForm)['~spec'] : undefined
}
