import { createAggregator, readAggregator, type Aggregator } from '../aggregators/aggregator.js'
import { label, linksOf, stepOf, type AnyStep, type Link, type Step } from '../engine/step.js'
import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { suggest } from '../error/suggest.js'
import { words } from '../error/wording.js'
import { isList, isPlainObject } from '../kind/kinds.js'
import { inStep, readFunction, readOptions } from '../option/check.js'
import { checkDepth } from '../record/depth.js'
import {
  aggregator,
  analytic,
  expressionAt,
  mapInside,
  pipeline,
  placeOf,
  selector,
  type Place,
  type Shape,
} from './shapes.js'
import { aggregatorTable, analyticTable, stepTable, type Entry, type Table } from './table.js'

/** A pipeline as data: each step is `{ name: argument }`, or its bare name if it has no argument. */
export type Spec = readonly (string | { readonly [name: string]: unknown })[]

/** What a spec may use besides the built-in steps and aggregators. */
export interface Definitions {
  /** Steps of your own, by the names that the spec calls them. */
  readonly steps?: { readonly [name: string]: (argument: never) => AnyStep }
  readonly aggregators?: { readonly [name: string]: (argument: never) => Aggregator<never> }
  /** `expr` from `keyfold/expr`. It turns on `{ expr: text }`, and text as a condition. */
  readonly expr?: (text: string) => (record: unknown) => unknown
}

/**
 * Builds a pipeline from its JSON or YAML form, checking all of it. No text in it is run as code.
 *
 * @example
 * fromSpec([{ where: { status: 200 } }, { aggregate: { by: 'url', fields: { hits: 'count' } } }])
 */
export function fromSpec(spec: unknown, definitions: Definitions = {}): Step<unknown> {
  const { expr } = inStep('fromSpec', () => {
    const given = readOptions(definitions, ['steps', 'aggregators', 'expr'])
    if (given.expr !== undefined) readFunction('expr', given.expr)
    return definitions
  })
  const steps = withOwn(stepTable(), definitions.steps)
  // An aggregator from `defineAggregator` takes a selector.
  const aggregators = withOwn(aggregatorTable(), definitions.aggregators, expr && selector)
  const analytics = new Map([...Object.entries(analyticTable()), ...aggregators])

  function buildPipeline(items: unknown, depth: number): Step<unknown> {
    if (!isList(items)) {
      throw new KeyfoldError('bad-option', `a pipeline is a list of steps, got ${describe(items)}`)
    }
    return stepOf(items.flatMap((item) => buildStep(readItem('step', item, steps), depth)))
  }

  function buildStep({ name, argument, entry }: Item, depth: number): Link[] {
    const built = inStep(name, () => build(placeOf(entry.shape), argument, depth))
    return label(name, built, linksOf(entry.build(built as never)))
  }

  function buildField({ name, argument, entry }: Item, depth: number): unknown {
    const built = inStep(name, () => build(placeOf(entry.shape), argument, depth))
    const field = entry.build(built as never)
    if (!aggregators.has(name)) return field
    const reduction = readAggregator(name, field)
    return createAggregator(name, built, () => reduction)
  }

  /** The argument as a step's function takes it. */
  function build(place: Place, value: unknown, depth: number): unknown {
    if (place.length === 0) return value
    checkDepth(depth)
    const text = expressionAt(place, value)
    if (text !== undefined) return (expr ?? refuseExpression)(text as string)
    if (place.includes(pipeline)) return buildPipeline(asSteps(value), depth + NESTING)
    if (place.includes(analytic)) return buildField(readItem('field', value, analytics), depth + 1)
    // Beside a selector, as in `pivot`'s value, a bare name is a path.
    if (place.includes(aggregator) && (place.length === 1 || isPlainObject(value)))
      return buildField(readItem('aggregator', value, aggregators), depth + 1)
    return mapInside(place, value, (inner, each) => build(inner, each, depth + 1))
  }

  return buildPipeline(spec, 0)
}

/** A pipeline inside a step takes as much of the stack as several levels of plain options. */
const NESTING = 10

/** Inside a step's argument, a single step needs no list around it. */
function asSteps(value: unknown): unknown {
  return isPlainObject(value) || typeof value === 'string' ? [value] : value
}

function refuseExpression(text: string): never {
  const reason = `${describe(text)} is an expression; to turn those on, import expr from "keyfold/expr", and call fromSpec(spec, { expr })`
  throw new KeyfoldError('bad-option', reason)
}

/**
 * Whether `fromSpec` needs `expr` for this spec, so that a program can load the parser only then.
 * Items that are built steps hold none, and faults are left for `fromSpec` to report.
 */
export function holdsExpression(spec: unknown): boolean {
  const steps = withOwn(stepTable())
  const fields = withOwn({ ...analyticTable(), ...aggregatorTable() })
  let isFound = false

  function visit(place: Place, value: unknown, depth: number): void {
    if (place.length === 0) return
    checkDepth(depth)
    if (expressionAt(place, value) !== undefined) isFound = true
    else if (place.includes(pipeline)) {
      for (const [name, argument] of [value].flat().flatMap(pairsOf))
        visit(placeOf(steps.get(name)?.shape), argument, depth + 1)
    } else if (place.includes(aggregator) || place.includes(analytic)) {
      for (const [name, argument] of pairsOf(value))
        visit(placeOf(fields.get(name)?.shape ?? selector), argument, depth + 1)
    } else mapInside(place, value, (inner, each) => visit(inner, each, depth + 1))
  }

  visit([pipeline], spec, 0)
  return isFound
}

/** A step or aggregator of a spec: `{ name: argument }`, or a bare name. */
interface Item {
  readonly name: string
  readonly argument: unknown
  readonly entry: Entry
}

/** The built-in entries, and the user's own, whose arguments have the given shape if any. */
function withOwn(
  builtIn: Table,
  own: Readonly<Record<string, Entry['build']>> = {},
  shape?: Shape,
): Map<string, Entry> {
  const entries = Object.entries(own).map(([name, build]) => [name, { build, shape }] as const)
  return new Map<string, Entry>([...Object.entries(builtIn), ...entries])
}

/** The names in an item, each with its argument. A right item has one. */
function pairsOf(item: unknown): [string, unknown][] {
  if (typeof item === 'string') return [[item, null]]
  return isPlainObject(item) ? Object.entries(item) : []
}

function readItem(kind: string, item: unknown, table: ReadonlyMap<string, Entry>): Item {
  const pairs = pairsOf(item)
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
      words`unknown ${kind} ${{ name }}${suggest(name, [...table.keys()])}`,
    )
  }
  return { name, argument: argument ?? undefined, entry }
}
