import { fromSpec, type Definitions, type KeyfoldError, type Step } from '@keyfold/core'
import { holdsExpression, isStep, linksOf, locate, stepOf, type Link } from '@keyfold/core/internal'
import type { LookupTables } from './lookup-tables.js'

/** A pipeline before it is built. */
export interface Pipeline {
  /** Items of a spec, or steps. */
  readonly items: readonly unknown[]
  readonly definitions?: Definitions
  /** Where the files that `lookup` names are looked for. Default: the working folder. */
  readonly folder?: string
  /** Where an item was written, for an error in it. */
  readonly placeOf?: (item: unknown, error: KeyfoldError) => { file?: string; line?: number }
}

/** Builds the items one at a time, so that an error can be traced to its place. */
export async function buildPipeline(
  { items, definitions, placeOf }: Pipeline,
  tables?: LookupTables,
): Promise<Step<unknown>> {
  const links: Link[] = []
  for (const item of items) {
    const complete = tables === undefined || isStep(item) ? item : await tables.fillIn(item)
    try {
      links.push(...linksOf(isStep(complete) ? complete : await buildItem(complete, definitions)))
    } catch (thrown) {
      const error = locate(thrown, {})
      throw placeOf === undefined ? error : locate(error, placeOf(item, error))
    }
  }
  return stepOf(links)
}

/** The parser of expressions is loaded only for a step that has one. */
async function buildItem(item: unknown, definitions: Definitions = {}): Promise<Step<unknown>> {
  if (!holdsExpression([item])) return fromSpec([item], definitions)
  const { expr } = await import('@keyfold/expr')
  return fromSpec([item], { ...definitions, expr })
}
