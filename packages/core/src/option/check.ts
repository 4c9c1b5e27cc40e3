import { describe } from '../error/describe.js'
import { KeyfoldError, locate } from '../error/keyfold-error.js'
import { suggest } from '../error/suggest.js'
import { words, type Wording } from '../error/wording.js'
import { hasFields, isList, type Fields } from '../kind/kinds.js'

/** The error for a wrong option. `problem` continues a sentence that starts with its name. */
export function badOption(option: string, problem: Wording): KeyfoldError {
  return new KeyfoldError('bad-option', [{ name: option }, ' ', problem])
}

/** The error for an option that is absent or of the wrong kind. */
export function expected(option: string, wanted: string, value: unknown): KeyfoldError {
  return value === undefined
    ? badOption(option, `is required: ${wanted}`)
    : badOption(option, `must be ${wanted}, got ${describe(value)}`)
}

/** Runs `build`, and names the step in whatever it throws. */
export function inStep<Result>(step: string, build: () => Result): Result {
  try {
    return build()
  } catch (error) {
    if (!(error instanceof KeyfoldError)) throw error
    throw locate(error, { step: error.step === undefined ? step : `${step}, ${error.step}` })
  }
}

/** An options object that has none but the known names. `label` names it if it is itself an option. */
export function readOptions<Name extends string>(
  options: unknown,
  known: readonly Name[],
  label = 'options',
): Partial<Record<Name, unknown>> {
  if (!hasFields(options)) throw expected(label, `an object with ${known.join(', ')}`, options)
  for (const name of Object.keys(options)) {
    if (!(known as readonly string[]).includes(name)) {
      const prefix = label === 'options' ? '' : `${label}.`
      throw new KeyfoldError(
        'bad-option',
        words`unknown option ${{ name: prefix + name }}${suggest(name, known)}`,
      )
    }
  }
  return options as Partial<Record<Name, unknown>>
}

export function readFields(option: string, value: unknown, wanted: string): Fields {
  if (!hasFields(value)) throw expected(option, wanted, value)
  return value
}

export function readList(option: string, value: unknown): readonly unknown[] {
  if (!isList(value)) throw expected(option, 'a list', value)
  return value
}

export function readText(option: string, value: unknown): string {
  if (typeof value !== 'string' || value === '') throw expected(option, 'non-empty text', value)
  return value
}

/** A switch that is off unless given. */
export function readFlag(option: string, value: unknown): boolean {
  if (value !== undefined && typeof value !== 'boolean') {
    throw expected(option, 'true or false', value)
  }
  return value === true
}

export function readCount(option: string, value: unknown, least: number): number {
  if (typeof value !== 'number' || !Number.isSafeInteger(value) || value < least) {
    throw expected(option, `a whole number, ${least} or more`, value)
  }
  return value
}

export function readChoice<Choice extends string>(
  option: string,
  value: unknown,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value as Choice)) return value as Choice
  if (typeof value !== 'string') throw expected(option, `one of ${choices.join(', ')}`, value)
  throw badOption(option, `cannot be ${describe(value)}${suggest(value, choices)}`)
}

export function readFunction(option: string, value: unknown): (input: unknown) => unknown {
  if (typeof value !== 'function') throw expected(option, 'a function', value)
  return value as (input: unknown) => unknown
}

/** Refuses output names that would overwrite one another. */
export function checkDistinct(names: readonly string[]): void {
  const seen = new Set<string>()
  for (const name of names) {
    if (seen.has(name)) {
      const reason = `two outputs are named ${describe(name)}; give one of them another name`
      throw new KeyfoldError('bad-option', reason)
    }
    seen.add(name)
  }
}
