import { createAggregator, readAggregator, type Aggregator } from '../aggregators/aggregator.js'
import { label, linksOf, stepOf, type AnyStep, type Link, type Step } from '../engine/step.js'
import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { suggest } from '../error/suggest.js'
import { inStep, readOptions } from '../option/check.js'
import { fieldEntries, recordOf } from '../value/fields.js'
import { isList, isPlainObject } from '../kind/kinds.js'
import { aggregator, type Shape } from './shapes.js'
import { aggregatorTable, stepTable, type Entry, type Table } from './table.js'

/** A pipeline as data: each step is `{ name: argument }`, or its bare name if it has no argument. */
export type Spec = readonly (string | { readonly [name: string]: unknown })[]

/** Steps and aggregators of your own, by the names that a spec calls them. */
export interface Definitions {
  readonly steps?: { readonly [name: string]: (argument: never) => AnyStep }
  readonly aggregators?: { readonly [name: string]: (argument: never) => Aggregator<never> }
}

/**
 * Builds a pipeline from its JSON or YAML form, checking all of it. No text in it is run as code.
 *
 * @example
 * fromSpec([{ where: { status: 200 } }, { aggregate: { by: 'url', fields: { hits: 'count' } } }])
 */
export function fromSpec(spec: unknown, definitions: Definitions = {}): Step<unknown> {
  inStep('fromSpec', () => readOptions(definitions, ['steps', 'aggregators']))
  if (!isList(spec)) {
    throw new KeyfoldError('bad-option', `a pipeline is a list of steps, got ${describe(spec)}`)
  }
  const steps = withOwn(stepTable(), definitions.steps)
  const aggregators = withOwn(aggregatorTable(), definitions.aggregators)

  function buildAggregator(item: unknown): unknown {
    const { name, argument, entry } = readItem('aggregator', item, aggregators)
    const built = readAggregator(name, entry.build(argument as never))
    return createAggregator(name, argument, () => built)
  }

  function buildAggregators(value: unknown, shape: Shape | false | undefined): unknown {
    if (!shape) return value
    if (shape === aggregator) return buildAggregator(value)
    if (!isPlainObject(value)) return value
    if (shape.anyOf?.includes(aggregator)) return buildAggregator(value)
    if (shape.properties === undefined && shape.additionalProperties !== aggregator) return value
    return recordOf(
      fieldEntries(value).map(([name, inner]) => [
        name,
        buildAggregators(inner, shape.properties?.[name] ?? shape.additionalProperties),
      ]),
    )
  }

  function buildStep(item: unknown): Link[] {
    const { name, argument, entry } = readItem('step', item, steps)
    const built = inStep(name, () => buildAggregators(argument, entry.shape))
    return label(name, built, linksOf(entry.build(built as never)))
  }

  return stepOf(spec.flatMap(buildStep))
}

function withOwn(
  builtIn: Table,
  own: Readonly<Record<string, Entry['build']>> = {},
): Map<string, Entry> {
  const entries = Object.entries(own).map(([name, build]) => [name, { build }] as const)
  return new Map<string, Entry>([...Object.entries(builtIn), ...entries])
}

function readItem(
  kind: string,
  item: unknown,
  table: ReadonlyMap<string, Entry>,
): { name: string; argument: unknown; entry: Entry } {
  const pairs =
    typeof item === 'string'
      ? [[item, null] as const]
      : isPlainObject(item)
        ? Object.entries(item)
        : []
  const [pair] = pairs
  if (pair === undefined || pairs.length > 1) {
    const found = pair
      ? `the names ${pairs.map(([name]) => describe(name)).join(' and ')}`
      : describe(item)
    throw new KeyfoldError(
      'bad-option',
      `each ${kind} is one name, or { name: argument }; got ${found}`,
    )
  }
  const [name, argument] = pair
  const entry = table.get(name)
  if (entry === undefined) {
    throw new KeyfoldError(
      'bad-option',
      `unknown ${kind} ${describe(name)}${suggest(name, [...table.keys()])}`,
    )
  }
  return { name, argument: argument ?? undefined, entry }
}
