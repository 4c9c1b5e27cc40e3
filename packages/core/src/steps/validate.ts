import { whenWarm } from '../codegen/when-warm.js'
import { compileAll } from '../condition/compile-all.js'
import { passing } from '../engine/field-facts.js'
import { createStep, eachRecord, type Step } from '../engine/step.js'
import { KeyfoldError, messageOf } from '../error/keyfold-error.js'
import { isMissing, isObject } from '../kind/kinds.js'
import { badOption, expected, readList, readOptions } from '../option/check.js'
import type { CheckPath } from '../path/check-types.js'
import { valueAt } from '../path/child.js'
import { compileReader } from '../path/compile-reader.js'
import { targetsOf } from '../path/edit.js'
import { formatLocation } from '../path/format-path.js'
import { silence } from '../path/never-await.js'
import type { Query } from '../path/query.js'
import { readPath, wholeRecord } from '../path/selector.js'
import type { Segments } from '../path/types.js'
import type { Filled } from '../path/write-types.js'

/** The part of Standard Schema, version 1, that is used here. Zod, Valibot and others have it. */
interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly vendor?: string
    readonly validate: (value: unknown) => Outcome<Output> | Promise<Outcome<Output>>
    readonly types?: { readonly output: Output } | undefined
  }
}

type Outcome<Output> =
  | { readonly value: Output; readonly issues?: undefined | null }
  | { readonly issues: readonly Issue[] }

interface Issue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

type Valid<T, Paths extends readonly string[], Schema> = [Schema] extends [never]
  ? Filled<T, Segments<T, Paths[number]>>
  : Schema extends StandardSchema
    ? NonNullable<Schema['~standard']['types']>['output']
    : never

/**
 * Rejects a record in which a `required` path is missing or `null`, or that fails a Standard Schema.
 * With a schema, the row is the schema's output, and has its type. Emits at once, and keeps nothing.
 *
 * @example
 * validate({ schema: z.object({ id: z.string(), qty: z.coerce.number() }) })
 */
export function validate<
  T,
  const Paths extends readonly string[] = [],
  Schema extends StandardSchema = never,
>(options: {
  readonly required?: Paths & CheckPath<T, Paths[number]>
  readonly schema?: Schema
}): Step<T, Valid<T, Paths, Schema>> {
  return createStep('validate', options, () => {
    const given = readOptions(options, ['required', 'schema'])
    if (given.required === undefined && given.schema === undefined) {
      throw badOption('required', 'or "schema" must be given')
    }
    const required = readList('required', given.required ?? []).map((path) =>
      readPath('required', path),
    )
    const schema = given.schema === undefined ? undefined : readSchema(given.schema)
    const facts =
      schema === undefined
        ? passing(required)
        : { reads: [wholeRecord(), ...required], passesRecord: true }
    const hasAll = presenceTest(required)
    return eachRecord(facts, (record) => {
      if (!hasAll(record)) for (const query of required) checkPresent(record, query)
      return schema === undefined ? record : parse(schema, record)
    })
  })
}

function readSchema(schema: unknown): StandardSchema {
  if (typeof (schema as Partial<StandardSchema> | null)?.['~standard']?.validate !== 'function') {
    throw expected('schema', 'a Standard Schema, such as one from zod or valibot', schema)
  }
  return schema as StandardSchema
}

/** A quick test, which only a record that has all the paths can pass. */
function presenceTest(paths: readonly Query[]): (record: unknown) => boolean {
  const tests = [(value: unknown) => !isMissing(value)]
  return whenWarm<[unknown], boolean>(
    () => false,
    () =>
      paths.every(({ isDefinite }) => isDefinite)
        ? compileAll(paths.map((query) => ({ read: compileReader(query), tests })))
        : undefined,
  )
}

/** Under a wildcard, every item must have the rest of the path. */
function checkPresent(record: unknown, query: Query): void {
  for (const location of targetsOf(query, record)) {
    const value = valueAt(record, location)
    if (isMissing(value)) {
      const reason = `a required value is ${value === null ? 'null' : 'missing'}`
      throw new KeyfoldError('missing', reason, { path: formatLocation(location) })
    }
  }
}

function parse(schema: StandardSchema, record: unknown): unknown {
  const outcome = schema['~standard'].validate(record)
  if (outcome instanceof Promise) {
    silence(outcome)
    rethrowFromZod(schema, record)
    throw badOption('schema', 'is asynchronous, and steps never await')
  }
  if (!outcome.issues) return outcome.value
  const [first, ...others] = outcome.issues
  const location = (first?.path ?? []).map((part) => (isObject(part) ? part.key : part))
  const more = others.length === 0 ? '' : ` (and ${others.length} more)`
  throw new KeyfoldError('invalid', `${first?.message ?? 'the schema refused it'}${more}`, {
    path: location.length === 0 ? undefined : formatLocation(location),
    cause: outcome.issues,
  })
}

/**
 * When a transform or a check throws, zod answers with a promise, as if the schema were
 * asynchronous. Only its own `safeParse` tells the two apart.
 */
function rethrowFromZod(schema: StandardSchema, record: unknown): void {
  if (schema['~standard'].vendor !== 'zod') return
  try {
    ;(schema as { safeParse?(value: unknown): unknown }).safeParse?.(record)
  } catch (thrown) {
    if (!/during synchronous parse/.test(messageOf(thrown))) throw thrown
  }
}
