import { operatorNames } from '../condition/operators.js'
import {
  anything,
  choice,
  condition,
  either,
  expressionText,
  flag,
  listOf,
  nothing,
  options,
  path,
  text,
  type Shape,
} from './shapes.js'
import { aggregatorTable, analyticTable, stepTable, type Table } from './table.js'

/** The JSON Schema (draft 7) for pipeline files. */
export function pipelineSchema(): Shape {
  const operands: Partial<Record<string, Shape>> = {
    in: listOf(anything),
    notIn: listOf(anything),
    matches: text,
    flags: text,
    exists: flag,
    defined: flag,
  }
  const operators = Object.fromEntries(
    operatorNames().map((name) => [name, operands[name] ?? anything]),
  )
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Keyfold pipeline',
    ...listOf(oneOfTable(stepTable())),
    definitions: {
      pipeline: either({ $ref: '#' }, { $ref: '#/items' }),
      aggregator: oneOfTable(aggregatorTable()),
      analytic: oneOfTable({ ...analyticTable(), ...aggregatorTable() }),
      selector: either(path, options({ expr: expressionText })),
      condition: either(expressionText, {
        type: 'object',
        properties: { anyOf: listOf(condition), not: condition },
        additionalProperties: either(
          { type: ['string', 'number', 'boolean', 'null', 'array'] },
          { ...options({}, operators), minProperties: 1 },
        ),
      }),
    },
  }
}

/** `{ name: argument }` for one of the table's names, or a bare name where no argument is needed. */
function oneOfTable(table: Table): Shape {
  const shapes = Object.entries(table).flatMap(([name, { shape }]) =>
    shape ? [[name, shape] as const] : [],
  )
  const bare = shapes.filter(([, shape]) => shape.anyOf?.includes(nothing)).map(([name]) => name)
  return either(choice(...bare), {
    ...options({}, Object.fromEntries(shapes)),
    minProperties: 1,
    maxProperties: 1,
  })
}
