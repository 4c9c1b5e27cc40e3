import { createStep, eachRecord, type Step } from '../engine/step.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { badOption, expected, readList, readOptions } from '../option/check.js'
import type { CheckPath } from '../path/check-types.js'
import { valueAt } from '../path/child.js'
import { targetsOf } from '../path/edit.js'
import { formatLocation } from '../path/format-path.js'
import type { Query } from '../path/query.js'
import { readPath, wholeRecord } from '../path/selector.js'
import type { IsLoose, Leaf, Segments, Simplify } from '../path/types.js'
import type { Wildcard } from '../path/segment.js'
import { isMissing, isObject } from '../kind/kinds.js'

/** The part of Standard Schema, version 1, that is used here. Zod, Valibot and others have it. */
interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => Outcome<Output> | Promise<Outcome<Output>>
    readonly types?: { readonly output: Output } | undefined
  }
}

type Outcome<Output> =
  { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly Issue[] }

interface Issue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

type Head<Paths> = Paths extends [infer First, ...unknown[]] ? First : never
type Tail<Paths, Key> = Paths extends [Key, ...infer Rest] ? Rest : never

/** `T` where each of the paths, and all on the way to it, is there and is not `null`. */
type Filled<T, Paths> = [Paths] extends [never]
  ? T
  : IsLoose<T> extends true
    ? T
    : T extends null | undefined
      ? never
      : [Head<Paths>] extends [never]
        ? T
        : T extends Leaf | ReadonlyMap<unknown, unknown>
          ? T
          : T extends readonly (infer Item)[]
            ? Filled<Item, Tail<Paths, Wildcard>>[]
            : Simplify<
                Omit<T, Head<Paths> & string> & {
                  [K in Head<Paths> & keyof T]: Filled<T[K], Tail<Paths, K>>
                }
              >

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
    const reads = schema === undefined ? required : [wholeRecord(), ...required]
    return eachRecord({ reads, passesRecord: true }, (record) => {
      for (const query of required) checkPresent(record, query)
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
    outcome.catch(() => {})
    throw badOption('schema', 'is asynchronous, and steps never await')
  }
  if (outcome.issues === undefined) return outcome.value
  const [first, ...others] = outcome.issues
  const location = (first?.path ?? []).map((part) => (isObject(part) ? part.key : part))
  const more = others.length === 0 ? '' : ` (and ${others.length} more)`
  throw new KeyfoldError('invalid', `${first?.message ?? 'the schema refused it'}${more}`, {
    path: location.length === 0 ? undefined : formatLocation(location),
    cause: outcome.issues,
  })
}
