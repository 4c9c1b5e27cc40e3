import { isList, isPlainObject } from '../kind/kinds.js'
import { fieldEntries, recordOf } from '../record/fields.js'

/** A fragment of JSON Schema: the form that an argument takes in a pipeline file. */
export interface Shape {
  readonly properties?: Readonly<Record<string, Shape>>
  readonly additionalProperties?: Shape | false
  readonly items?: Shape
  readonly anyOf?: readonly Shape[]
  readonly [keyword: string]: unknown
}

export const anything: Shape = {}
export const nothing: Shape = { type: 'null' }
export const text: Shape = { type: 'string' }
export const flag: Shape = { type: 'boolean' }
export const wholeNumber: Shape = { type: 'integer', minimum: 0 }
export const path: Shape = { type: 'string', description: 'A path, such as lines[0].qty' }
export const duration: Shape = { type: ['string', 'number'], description: 'Such as 10s, 5m or 1d' }

// Where `fromSpec` meets one of the following shapes, it builds what the shape stands for.

export const aggregator: Shape = { $ref: '#/definitions/aggregator' }
/** A field of `annotate`: an aggregator, or one of `over`. */
export const analytic: Shape = { $ref: '#/definitions/analytic' }
/** A spec inside a step's argument, or its one step. */
export const pipeline: Shape = { $ref: '#/definitions/pipeline' }
/** A path or `{ expr }`, where TypeScript takes a path or a function. */
export const selector: Shape = { $ref: '#/definitions/selector' }
/** Paths with their tests, or the text of an expression. */
export const condition: Shape = { $ref: '#/definitions/condition' }
/** The bare text of an expression, where TypeScript takes a function and no path. */
export const expressionText: Shape = {
  type: 'string',
  description: 'An expression, such as qty * price',
}

export function either(...anyOf: Shape[]): Shape {
  return { anyOf }
}

export function choice(...names: string[]): Shape {
  return { enum: names }
}

export function listOf(items: Shape): Shape {
  return { type: 'array', items }
}

export function mapOf(values: Shape): Shape {
  return { type: 'object', additionalProperties: values }
}

export function options(
  required: Record<string, Shape>,
  optional: Record<string, Shape> = {},
): Shape {
  const properties = { ...required, ...optional }
  return {
    type: 'object',
    properties,
    required: Object.keys(required),
    additionalProperties: false,
  }
}

/** The shapes that a value may have at one place, but for those of plain data, such as a table. */
export type Place = readonly Shape[]

export function placeOf(shape: Shape | false | undefined): Place {
  if (!shape) return []
  if (shape.anyOf) return shape.anyOf.flatMap(placeOf)
  const inside = shape.items ?? shape.properties ?? shape.additionalProperties
  return inside || '$ref' in shape || shape === expressionText ? [shape] : []
}

/** Whether bare text is an expression here. */
export function takesText(place: Place): boolean {
  return place.includes(condition) || place.includes(expressionText)
}

/** Whether `{ expr }` is an expression here. Where an object names fields, it is a field `expr`. */
export function takesExpr(place: Place): boolean {
  const isOffered = place.some((shape) => shape === selector || shape.properties?.expr)
  return isOffered && !place.some((shape) => shape.additionalProperties)
}

/** The text of the expression that a spec has at this place, if it has one. */
export function expressionAt(place: Place, value: unknown): unknown {
  if (typeof value === 'string') return takesText(place) ? value : undefined
  const isOnlyExpr = isPlainObject(value) && Object.keys(value).join() === 'expr'
  return isOnlyExpr && takesExpr(place) ? value.expr : undefined
}

/** A copy of a list or plain object, with each value changed according to its own place. */
export function mapInside(
  place: Place,
  value: unknown,
  change: (place: Place, value: unknown, name?: string) => unknown,
): unknown {
  if (isList(value)) {
    const inner = place.flatMap(({ items }) => placeOf(items))
    return value.map((item) => change(inner, item))
  }
  if (!isPlainObject(value)) return value
  return recordOf(
    fieldEntries(value).map(([name, field]) => [name, change(placeIn(place, name), field, name)]),
  )
}

function placeIn(place: Place, name: string): Place {
  return place.flatMap((shape) => {
    if (shape === condition) {
      if (name === 'anyOf') return [listOf(condition)]
      return name === 'not' ? [condition] : []
    }
    const { properties = {}, additionalProperties } = shape
    return placeOf(Object.hasOwn(properties, name) ? properties[name] : additionalProperties)
  })
}
