/**
 * All generated code is in this folder. Each generator has a plain twin that gives the same
 * results, and users' text enters code only through {@link literal}.
 */
import { readFlag, readOptions } from '../option/check.js'

/** Settings for the whole program. */
export interface Configuration {
  /**
   * Whether steps may compile their hot loops with `new Function` (default `true`). Where that is
   * forbidden, Keyfold falls back to closures by itself; `false` spares the one failed attempt,
   * which a content security policy would report.
   */
  readonly codegen?: boolean
}

/** Wider than this, generated code costs more to compile than it saves. */
export const WIDEST_GENERATED = 128

let isEnabled = true
let serial = 0

/** Changes the settings for steps and getters that are built from now on. */
export function configure(configuration: Configuration): void {
  const { codegen } = readOptions(configuration, ['codegen'])
  if (codegen !== undefined) isEnabled = readFlag('codegen', codegen)
}

/** A name or index as JavaScript source. */
export function literal(value: string | number): string {
  return JSON.stringify(value)
}

/** Evaluates a function expression that sees `scope`'s names, if generating code is possible. */
export function compile<Result>(
  source: string,
  scope: Record<string, unknown>,
): Result | undefined {
  if (!isEnabled) return undefined
  // V8 shares type feedback between equal sources. The serial number gives each its own.
  const body = `'use strict'; /* ${serial++} */ const { ${Object.keys(scope).join()} } = scope; return (${source})`
  try {
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- this is the one place for it
    return (new Function('scope', body) as (names: object) => Result)(scope)
  } catch (error) {
    if (error instanceof SyntaxError) throw error
    isEnabled = false
    return undefined
  }
}

/** Names for a list of values in a generated function's scope: `read0`, `read1` and so on. */
export function numbered(prefix: string, values: readonly unknown[]): Record<string, unknown> {
  return Object.fromEntries(values.map((value, index) => [`${prefix}${index}`, value]))
}
