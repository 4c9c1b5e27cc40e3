import { allowCodegen } from '../codegen/compile.js'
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

/** Changes the settings for steps and getters that are built from now on. */
export function configure(configuration: Configuration): void {
  const { codegen } = readOptions(configuration, ['codegen'])
  if (codegen !== undefined) allowCodegen(readFlag('codegen', codegen))
}
