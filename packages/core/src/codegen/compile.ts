/**
 * The one place where code is generated. Each template lies beside the code whose layout it knows,
 * and has a plain twin that gives the same results. Users' text enters code only through
 * {@link literal}.
 */

/** Wider than this, generated code costs more to compile than it saves. */
export const WIDEST_GENERATED = 128

let isEnabled = true
let serial = 0

export function allowCodegen(isAllowed: boolean): void {
  isEnabled = isAllowed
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
