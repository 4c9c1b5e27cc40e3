import { extname } from 'node:path'
import { KeyfoldError } from '@keyfold/core'
import { option, words, type Warn } from '@keyfold/core/internal'
import { checkVersionAt } from '../bytes/file-version.js'
import type { Dialect } from '../csv/dialect.js'
import { settleDialects, surveyTable, type TableSurvey } from '../csv/table.js'
import { warnOfIdleDecimal } from '../csv/types/settle-types.js'
import { warnOfUnknownColumns } from '../declared-types.js'
import { asFileError } from '../file-error.js'
import { formatOfName } from '../format.js'
import type { FormatPlugin } from '../format-plugin.js'
import { declaredDecimals } from '../json/parse-json.js'
import type { ReadSettings } from '../read-options.js'
import { forPlugin, inFile } from '../warnings.js'
import type { FilePlan, Split } from './file-plan.js'
import { isTable, takeSample } from './sample.js'
import { Source, type Input } from './source.js'

/** Enough bytes for any plugin to know its files by. */
const SIGNATURE_LENGTH = 8

/** A pipe that says nothing for this long may be waiting for an earlier one to be read. */
const SILENCE = 2000

/** An input to plan for. */
export interface Request {
  readonly input: Input
  /** Tables settle their types together, unless they are in different groups. */
  readonly group?: string
  /** What messages call it. */
  readonly name: string | undefined
}

export interface Planning {
  readonly settings: ReadSettings
  readonly plugins: readonly FormatPlugin[]
  readonly warn: Warn
  /** Whether rows are wanted while a pipe is still open. If not, its whole sample is waited for. */
  readonly isLive: boolean
  readonly signal?: AbortSignal
}

/** An input with its plan. Close the source when the run is over. */
export interface PlannedInput {
  /** The whole input, as one split. */
  readonly split: Split
  readonly source: Source
}

/** What one input shows, before the tables have agreed on their types. */
interface Finding {
  readonly plan: FilePlan
  readonly survey?: TableSurvey
  /** The names that the `type` option can apply to. Absent if it does not apply, or they are not known. */
  readonly names?: readonly string[]
}

/**
 * Looks at the start of every input of a run, and settles how each is read. This is the only place
 * that guesses. Tables are settled together, so that the zip code 10001 is not a number in one file
 * and text in another that also holds 00501.
 */
export async function planInputs(
  requests: readonly Request[],
  planning: Planning,
): Promise<PlannedInput[]> {
  const sources: Source[] = []
  const findings: Finding[] = []
  try {
    // All are opened first, so that a wrong name is found before any pipe is waited for.
    for (const { input, name } of requests)
      sources.push(await naming(name, Source.open(input, planning.signal)))
    for (const [index, request] of requests.entries()) {
      await naming(request.name, unblock(sources[index]!, sources, index))
      findings.push(await naming(request.name, examine(sources[index]!, request, planning)))
    }
    checkDeclaredNames(findings, requests, planning)
    const dialects = agree(findings, requests, planning.settings)
    return findings.map(({ plan, survey }, index) => {
      const source = sources[index]!
      const split = {
        name: requests[index]!.name,
        path: source.file?.path,
        version: source.file?.version,
        bytes: source.file?.version.size,
        plan:
          plan.kind === 'text'
            ? { ...plan, isGzip: source.isGzip, dialect: dialects.get(survey) }
            : plan,
        isFirst: true,
        isLast: true,
      }
      return { split, source }
    })
  } catch (error) {
    for (const source of sources) source.close()
    throw error
  }
}

function naming<Result>(name: string | undefined, work: Promise<Result>): Promise<Result> {
  return work.catch((error: unknown) => {
    throw asFileError(error, 'read', name)
  })
}

/** One program may fill several pipes in turn. It gets to a later one only when the earlier are read. */
async function unblock(source: Source, sources: readonly Source[], index: number): Promise<void> {
  if (source.file !== undefined) return
  const pipes = sources.slice(0, index).filter(({ file }) => file === undefined)
  if (pipes.length === 0) return
  const { bytes, isWhole } = await source.head(1, SILENCE)
  if (bytes.length === 0 && !isWhole) for (const pipe of pipes) await pipe.toPlainFile()
}

async function examine(source: Source, request: Request, planning: Planning): Promise<Finding> {
  const { input, name } = request
  const { settings } = planning
  const warn = inFile(name, planning.warn)
  const path = typeof input === 'string' ? input : ''
  const plugin = await findPlugin(source, path, settings, planning)
  if (plugin !== undefined) {
    checkHasNoPath(settings, plugin.name)
    const { path, version } = await source.toPlainFile()
    const { size } = version
    const { options } = settings
    try {
      const survey = await plugin.survey({
        path,
        size,
        options,
        warn: forPlugin(warn),
      })
      return {
        plan: { ...survey, kind: 'plugin', format: plugin.name, size },
        names: survey.columns,
      }
    } finally {
      await checkVersionAt(path, version)
    }
  }
  const sample = await takeSample(source, formatOfName(path), settings, planning.isLive)
  await source.rewind()
  const { format, encoding, skip, text, isWhole } = sample
  sample.warnings.forEach(warn)
  const lineEnd = text[text.indexOf('\n') - 1] === '\r' ? '\r\n' : '\n'
  const plan = {
    kind: 'text',
    format,
    encoding,
    skip,
    lineEnd,
    isGzip: false,
    dialect: undefined,
  } as const
  if (!isTable(format))
    return { plan, names: declaredDecimals(settings).length > 0 ? namesInJson(text) : undefined }
  checkHasNoPath(settings, format.toUpperCase())
  // The survey is more doubtful of a table that neither an option nor its name says is one.
  const told = { ...settings, format: settings.format ?? formatOfName(path) }
  const survey = surveyTable(text, isWhole, format, told, warn)
  return { plan, survey, names: survey && [...survey.columns.keys()] }
}

/** The names of the fields in a sample, at any depth. It may end in the middle of a record. */
function namesInJson(text: string): string[] | undefined {
  const names = new Set<string>()
  for (const [, name] of text.matchAll(
    /[{,]\s*("(?:[^"\\\n]|\\["\\/]|\\u[\da-f]{4}){0,200}")\s*:/gi,
  ))
    names.add(name!)
  return names.size === 0
    ? undefined
    : [...names].map((name) => JSON.parse(name.replace(/\p{Cc}/gu, '')) as string)
}

/** A name need only be in one of the inputs. */
function checkDeclaredNames(
  findings: readonly Finding[],
  requests: readonly Request[],
  { settings, warn }: Planning,
): void {
  const first = findings.findIndex(({ names }) => names !== undefined)
  const mayHaveAny = findings.some(({ plan, names }) => plan.kind === 'plugin' && !names)
  if (first < 0 || mayHaveAny) return
  const names = new Set(findings.flatMap((finding) => finding.names ?? []))
  warnOfUnknownColumns(settings.types, [...names], inFile(requests[first]!.name, warn))
}

function checkHasNoPath({ records }: ReadSettings, format: string): void {
  if (records === undefined) return
  throw new KeyfoldError('bad-file', words`${option('records')} is for JSON, and this is ${format}`)
}

/** The plugin that the options name, or else that knows the content, or else the extension. */
async function findPlugin(
  source: Source,
  path: string,
  settings: ReadSettings,
  { plugins, isLive }: Planning,
): Promise<FormatPlugin | undefined> {
  if (settings.plugin !== undefined) return plugins.find(({ name }) => name === settings.plugin)
  if (settings.format !== undefined || plugins.length === 0) return undefined
  await source.head(0)
  // A live pipe's first line may be shorter than a signature.
  const { bytes } = await source.head(SIGNATURE_LENGTH, isLive ? 200 : Infinity)
  const extension = extname(path.toLowerCase().replace(/\.gz$/, '')).slice(1)
  return (
    plugins.find((plugin) => plugin.matches(bytes)) ??
    plugins.find(({ extensions }) => extensions.includes(extension))
  )
}

/** The dialect of each table. Those of one group share their types. */
function agree(
  findings: readonly Finding[],
  requests: readonly Request[],
  settings: ReadSettings,
): Map<TableSurvey | undefined, Dialect> {
  const groups = new Map<string | undefined, TableSurvey[]>()
  findings.forEach(({ survey }, index) => {
    const { group } = requests[index]!
    if (survey === undefined) return
    if (!groups.has(group)) groups.set(group, [])
    groups.get(group)!.push(survey)
  })
  const dialects = new Map<TableSurvey | undefined, Dialect>()
  warnOfIdleDecimal([...groups.values()].flat(), settings)
  for (const surveys of groups.values()) {
    settleDialects(surveys, settings).forEach((dialect, index) =>
      dialects.set(surveys[index], dialect),
    )
  }
  return dialects
}
