import { wrongType } from '../error/describe.js'
import { readFunction, readList, readOptions, readText } from '../option/check.js'
import { readPath } from '../path/selector.js'
import { isObject } from '../kind/kinds.js'
import { allOf } from './held.js'
import { NOTHING, type Context, type Stage } from './stage.js'
import { createStep, type Step } from './step.js'

/** What a step of your own does. */
export interface StepDefinition<In, Out, State = undefined> {
  /**
   * The paths that it reads, so that a file's other fields can be skipped, and a misspelt one is
   * reported. It may still pass the record on, with its fields in their places. Default: any path.
   */
  readonly reads?: readonly string[]
  /**
   * Fresh state for one run. Keep all state in it, as plain data, and snapshots will carry it. A
   * step without `create` is taken to keep nothing, and may run on several threads or machines.
   */
  create?(): State
  /**
   * The rows for one record: a list, or a generator, which runs as the consumer asks. Throw, before
   * changing the state, to reject the record.
   */
  push(record: In, state: State): Iterable<Out> | undefined
  /** The rows owed at the end of input. */
  flush?(state: State): Iterable<Out>
}

/**
 * A {@link StepDefinition} whose `push` has its parameters inferred as one list. Inferred one by
 * one, they would be fixed before the compiler sees that `define` is generic, and `T` would be lost.
 */
interface GenericDefinition<Given extends unknown[], Out, State> extends Pick<
  StepDefinition<never, Out, State>,
  'reads' | 'create'
> {
  push(...given: Given): Iterable<Out> | undefined
  flush?(state: NoInfer<State>): Iterable<Out>
}

/**
 * Makes a step of your own, which runs in every adapter. `define` receives the step's argument.
 *
 * @example
 * const repeat = defineStep('repeat', <T>(times: number) => ({
 *   *push(record: T) {
 *     for (let copy = 0; copy < times; copy++) yield record
 *   },
 * }))
 */
export function defineStep<
  In,
  Out,
  State = undefined,
  Args extends [argument?: unknown] = [],
  Given extends [record: unknown, state?: State] = [record: In, state: State],
>(
  name: string,
  define: (...args: Args) => GenericDefinition<Given, Out, State>,
): (...args: Args) => Step<Given[0] & In, Out>
export function defineStep<In, Out, State = undefined, Args extends [argument?: unknown] = []>(
  name: string,
  define: (...args: Args) => StepDefinition<In, Out, State>,
): (...args: Args) => Step<In, Out>
export function defineStep(
  name: string,
  define: (argument?: unknown) => StepDefinition<unknown, unknown, unknown>,
): (argument?: unknown) => Step<unknown> {
  readText('name', name)
  readFunction('define', define)
  return (...args) =>
    createStep(name, args[0], () => {
      const definition = define(...args)
      const {
        reads = ['$'],
        create,
        push,
        flush,
      } = readOptions(definition, ['reads', 'create', 'push', 'flush'])
      readFunction('push', push)
      const isStateless = create === undefined && flush === undefined
      return {
        isOwn: true,
        reads: readList('reads', reads).map((path) => readPath('reads', path)),
        passesRecord: definition.reads !== undefined,
        isStateless,
        emits: isStateless ? 'at once' : undefined,
        open: (context) => openDefined(definition, context),
      }
    })
}

function openDefined(
  definition: StepDefinition<unknown, unknown, unknown>,
  context: Context,
): Stage {
  let state = definition.create?.()

  function* rejectOnThrow(rows: Iterable<unknown>, record: unknown): Generator<unknown> {
    try {
      yield* rows
    } catch (thrown) {
      context.reject(thrown, { record, recordNumber: context.recordNumber() })
    }
  }

  return {
    push(record) {
      const rows = definition.push(record, state)
      if (rows === undefined) return NOTHING
      if (!isObject(rows) || !(Symbol.iterator in rows)) {
        throw wrongType('push to return a list or a generator of rows', rows)
      }
      return context.emitAll(rejectOnThrow(rows, record))
    },
    flush: definition.flush && (() => definition.flush!(state)),
    save: () => ({ state }),
    load(saved) {
      state = (saved as { state: unknown }).state
    },
    held: definition.create && (() => [allOf([state])]),
  }
}
