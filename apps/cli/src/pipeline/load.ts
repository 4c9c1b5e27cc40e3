import { readFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import { pathToFileURL } from 'node:url'
import { fromSpec, KeyfoldError, type Definitions, type Step } from '@keyfold/core'
import {
  describe,
  isList,
  isPlainObject,
  isStep,
  linksOf,
  locate,
  messageOf,
  stepOf,
  type Link,
} from '@keyfold/core/internal'
import { asFileError, decodeFile } from '@keyfold/formats/internal'
import { warn } from '../output/messages.js'
import { LookupFiles } from './lookup-files.js'
import { parseYaml, type Parsed } from './yaml.js'

export interface Pipeline {
  readonly step: Step<unknown>
  /** Whether it is more than a spec of built-in steps, which is all that another thread can be sent. */
  readonly hasCode: boolean
  /** The files that it was read from. */
  readonly sources?: readonly string[]
}

/** A pipeline's items before they are built, and where they came from. */
interface Written {
  readonly items: readonly unknown[]
  readonly definitions?: Definitions
  readonly parsed?: Parsed
}

/** Reads a pipeline from a file, or from the argument itself. `infer` is for its lookup tables. */
export async function loadPipeline(source: string, infer: boolean): Promise<Pipeline> {
  const isInline = /^\s*[[{]/.test(source)
  const file = isInline ? 'the pipeline' : source
  const { items, definitions, parsed } = isInline ? fromText(source, file) : await fromFile(file)
  const tables = new LookupFiles(isInline ? '.' : dirname(file), infer)
  const links: Link[] = []
  // One step at a time, so that an error can be traced to its line.
  for (const [index, item] of items.entries()) {
    const complete = await tables.fillIn(item)
    try {
      links.push(...linksOf(isStep(complete) ? complete : fromSpec([complete], definitions)))
    } catch (error) {
      throw locate(error, { file, line: parsed?.lineOf(index, quotedWords(messageOf(error))) })
    }
  }
  return {
    step: stepOf(links),
    hasCode: parsed === undefined,
    sources: [...(isInline ? [] : [file]), ...tables.files],
  }
}

async function fromFile(file: string): Promise<Written> {
  const bytes = await readFile(file).catch((error: unknown) => {
    throw asFileError(error, 'read', file)
  })
  if (/\.m?js$/i.test(file)) return fromModule(file)
  return fromText(
    decodeFile(bytes, ({ text }) => warn(`${file}: ${text}`)),
    file,
  )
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

/** Option errors quote the name at fault: `"window.size"` stands in the file as `size`. */
function quotedWords(message: string): string[] {
  const words = Array.from(
    message.replace(/; did you mean.*/, '').matchAll(/"([^"]+)"/g),
    ([, word]) => word!,
  )
  return words.flatMap((word) => [word, word.slice(word.lastIndexOf('.') + 1)])
}
