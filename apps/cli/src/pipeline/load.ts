import { readFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import { pathToFileURL } from 'node:url'
import { KeyfoldError, type Definitions, type Step } from '@keyfold/core'
import {
  describe,
  isList,
  isPlainObject,
  isStep,
  mentionsIn,
  messageOf,
  toWarn,
} from '@keyfold/core/internal'
import type { ReadOptions } from '@keyfold/formats'
import { asFileError, decodeFile, inFile, warnOfEachOnce } from '@keyfold/formats/internal'
import { buildPipeline, LookupTables, type Pipeline as JobPipeline } from '@keyfold/jobs/internal'
import { warn } from '../command/messages.js'
import { parseYaml, type Parsed } from './yaml.js'

export interface Pipeline extends JobPipeline {
  /** The file that it was read from. */
  readonly file?: string
}

/** A pipeline's items before they are built, and where they came from. */
interface Written {
  readonly items: readonly unknown[]
  readonly definitions?: Definitions
  readonly parsed?: Parsed
}

/** Reads a pipeline from a file, or from the argument itself. */
export async function loadPipeline(source: string): Promise<Pipeline> {
  const isInline = /^\s*[[{]/.test(source)
  const file = isInline ? 'the pipeline' : source
  const { items, definitions, parsed } = isInline ? fromText(source, file) : await fromFile(file)
  return {
    items,
    definitions,
    ...(isInline ? {} : { file, folder: dirname(file) }),
    placeOf(item, error) {
      // Flags add items of their own, which stand in no file.
      const index = items.indexOf(item)
      return index < 0 ? {} : { file, line: parsed?.lineOf(index, namesIn(error)) }
    },
  }
}

/** A pipeline as one step, with the files that it was made from. `options` are for its lookup tables. */
export async function loadStep(
  source: string,
  options: ReadOptions = {},
): Promise<{ step: Step<unknown>; sources: string[] }> {
  const pipeline = await loadPipeline(source)
  const tables = new LookupTables(pipeline.folder ?? '.', options, warnOfEachOnce(warn))
  const step = await buildPipeline(pipeline, tables)
  return { step, sources: [pipeline.file ?? [], tables.files].flat() }
}

async function fromFile(file: string): Promise<Written> {
  const bytes = await readFile(file).catch((error: unknown) => {
    throw asFileError(error, 'read', file)
  })
  if (/\.m?js$/i.test(file)) return fromModule(file)
  return fromText(decodeFile(bytes, inFile(file, toWarn(warn))), file)
}

function fromText(text: string, file: string): Written {
  const parsed = parseYaml(text, file)
  const items = isPlainObject(parsed.value) ? [parsed.value] : parsed.value
  if (isList(items)) return { items, parsed }
  throw new KeyfoldError('bad-option', `a pipeline is a list of steps, got ${describe(items)}`, {
    file,
  })
}

/** The default export is a step, or a list of steps and specs. `steps` and `aggregators` add names. */
async function fromModule(file: string): Promise<Written> {
  let exported: Definitions & { default?: unknown }
  try {
    exported = (await import(pathToFileURL(file).href)) as typeof exported
  } catch (error) {
    throw new KeyfoldError('bad-option', messageOf(error), { file })
  }
  const { default: pipeline, steps, aggregators } = exported
  if (isStep(pipeline) || isList(pipeline))
    return { items: [pipeline].flat(), definitions: { steps, aggregators } }
  throw new KeyfoldError(
    'bad-option',
    `its default export must be a step or a list of steps, got ${describe(pipeline)}`,
    { file },
  )
}

/** The names that an error finds fault with. `window.size` stands in the file as `size`. */
function namesIn({ wording }: KeyfoldError): string[] {
  return mentionsIn(wording).flatMap((mention) =>
    'name' in mention ? [mention.name, mention.name.slice(mention.name.lastIndexOf('.') + 1)] : [],
  )
}
