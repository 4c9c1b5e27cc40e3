import { readFile } from 'node:fs/promises'
import { dirname, resolve } from 'node:path'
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
import { withLookupFile } from './lookup-file.js'
import { parseYaml, type Parsed } from './yaml.js'

export interface Pipeline {
  readonly step: Step<unknown>
  /** Whether it is more than a spec of built-in steps, which is all that another thread can be sent. */
  readonly hasCode: boolean
}

/** Reads a pipeline from a file, or from the argument itself. */
export async function loadPipeline(source: string): Promise<Pipeline> {
  if (/^\s*[[{]/.test(source)) return fromText(source, 'the pipeline', '.')
  const bytes = await readFile(source).catch((error: unknown) => {
    throw asFileError(error, 'read', source)
  })
  if (/\.m?js$/i.test(source)) return fromModule(source)
  return fromText(
    decodeFile(bytes, ({ text }) => warn(`${source}: ${text}`)),
    source,
    dirname(source),
  )
}

async function fromText(text: string, file: string, folder: string): Promise<Pipeline> {
  const parsed = parseYaml(text, file)
  const spec = isPlainObject(parsed.value) ? [parsed.value] : parsed.value
  if (!isList(spec))
    throw new KeyfoldError('bad-option', `a pipeline is a list of steps, got ${describe(spec)}`, {
      file,
    })
  return { step: await build(spec, folder, file, {}, parsed), hasCode: false }
}

/** The default export is a step, or a list of steps and specs. `steps` and `aggregators` add names. */
async function fromModule(file: string): Promise<Pipeline> {
  let exported: Definitions & { default?: unknown }
  try {
    exported = (await import(pathToFileURL(file).href)) as typeof exported
  } catch (error) {
    throw new KeyfoldError('bad-option', messageOf(error), { file })
  }
  const { default: pipeline, steps, aggregators } = exported
  if (!isStep(pipeline) && !isList(pipeline)) {
    throw new KeyfoldError(
      'bad-option',
      `its default export must be a step or a list of steps, got ${describe(pipeline)}`,
      { file },
    )
  }
  return {
    step: await build([pipeline].flat(), dirname(resolve(file)), file, { steps, aggregators }),
    hasCode: true,
  }
}

/** Builds one step at a time, so that an error can be traced to its line. */
async function build(
  items: readonly unknown[],
  folder: string,
  file: string,
  definitions: Definitions,
  parsed?: Parsed,
): Promise<Step<unknown>> {
  const links: Link[] = []
  for (const [index, item] of items.entries()) {
    const complete = await withLookupFile(item, folder)
    try {
      links.push(...linksOf(isStep(complete) ? complete : fromSpec([complete], definitions)))
    } catch (error) {
      throw locate(error, { file, line: parsed?.lineOf(index, quotedWords(messageOf(error))) })
    }
  }
  return stepOf(links)
}

/** Option errors quote the name at fault: `"window.size"` stands in the file as `size`. */
function quotedWords(message: string): string[] {
  const words = Array.from(
    message.replace(/; did you mean.*/, '').matchAll(/"([^"]+)"/g),
    ([, word]) => word!,
  )
  return words.flatMap((word) => [word, word.slice(word.lastIndexOf('.') + 1)])
}
