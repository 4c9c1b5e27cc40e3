import { allowCodegen } from '../codegen/compile.js'
import { readFlag, readOptions } from '../option/check.js'
import { teachTypes, type TypeDefinition } from '../instance/classes.js'

/** Settings for the whole program. */
export interface Configuration<Instances = Record<string, unknown>> {
  /**
   * Whether steps may compile their hot loops with `new Function` (default `true`). Where that is
   * forbidden, Keyfold falls back to closures by itself; `false` spares the one failed attempt,
   * which a content security policy would report.
   */
  readonly codegen?: boolean
  /**
   * Classes, each under the name that saved state knows it by. A class of your own comes with its
   * key, its order, and how to save and restore it. For a class that Keyfold knows, such as
   * decimal.js's, the class alone lets a new process restore it from a snapshot.
   */
  readonly types?: {
    readonly [Name in keyof Instances]:
      TypeDefinition<Instances[Name]> | { readonly prototype: object }
  }
}

/**
 * Changes the settings. Call it once, before any step is built.
 *
 * @example
 * configure({ types: { Money: { class: Money, key: (money) => [money.currency, money.cents] } } })
 */
export function configure<Instances>(configuration: Configuration<Instances>): void {
  const { codegen, types } = readOptions(configuration, ['codegen', 'types'])
  if (codegen !== undefined) allowCodegen(readFlag('codegen', codegen))
  if (types !== undefined) teachTypes(types)
}
