/** A fragment of JSON Schema: the form that an argument takes in a pipeline file. */
export interface Shape {
  readonly properties?: Readonly<Record<string, Shape>>
  readonly additionalProperties?: Shape | false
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

/** `fromSpec` builds an aggregator wherever it meets this shape. */
export const aggregator: Shape = { $ref: '#/definitions/aggregator' }
/** A path, where a function may stand in TypeScript. */
export const selector: Shape = { ...path }
export const condition: Shape = { $ref: '#/definitions/condition' }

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
