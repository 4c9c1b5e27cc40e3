import { chain, fromSpec } from '@keyfold/core'
import { checkDistinct, recordOf } from '@keyfold/core/internal'
import { Option } from 'commander'
import type { Pipeline } from '../pipeline/load.js'
import { wrongCall } from './exit.js'
import { repeated } from './flags.js'

/** The flags that a verb's pipeline depends on. */
interface VerbFlags {
  readonly infer: boolean
  readonly by?: string[]
  readonly value?: string
  readonly field?: string[]
  readonly fromList?: string
  readonly column?: string
  readonly aggregator?: string
  readonly find?: string
}

/** A verb that runs a pipeline over files. */
export interface Verb {
  readonly name: string
  readonly description: string
  readonly argument?: readonly [name: string, description: string]
  readonly options?: () => Option[]
  readonly examples: readonly string[]
  pipeline(argument: string, flags: VerbFlags): Pipeline | Promise<Pipeline>
}

const byFlag = (): Option => new Option('--by <path>', 'a key; repeats').argParser(repeated)
const itemFlag = (): Option => new Option('--value <path>', 'what to list (default: the records)')

export const VERBS: readonly Verb[] = [
  {
    name: 'run',
    description: 'run a pipeline of steps',
    argument: ['<pipeline>', 'a .yaml, .json or .mjs file, or YAML that starts with [ or {'],
    examples: [
      'report.yaml orders.csv -o report.csv',
      "'[{where: {status: {gte: 500}}}, {limit: 10}]' hits.ndjson",
    ],
    pipeline: (source, { infer }) => load(source, infer),
  },
  {
    name: 'get',
    description: 'print the value at a path in each record',
    argument: ['<path>', 'such as user.emails[0] or $..title'],
    examples: ['properties.place --records features earthquakes.json'],
    pipeline: (path) => oneStep({ deepGet: path }),
  },
  {
    name: 'convert',
    description: 'write the records in another format',
    examples: ['orders.json -o orders.csv', '--to json < export.tsv'],
    pipeline: () => ({ step: chain(), hasCode: false }),
  },
  {
    name: 'paths',
    description: 'list each path with its types, fill rate and an example',
    options: () => [
      new Option('--find <text>', 'instead, list where a name or value holds this text'),
    ],
    examples: ['movies.json', '--find Anchorage earthquakes.json'],
    pipeline: (_, { find }) => survey(find),
  },
  {
    name: 'group',
    description: 'list the records of each key',
    options: () => [byFlag().makeOptionMandatory(), itemFlag()],
    examples: ['--by Director --value Title movies.json'],
    pipeline: (_, { by, value }) => oneStep({ group: { by, value } }),
  },
  {
    name: 'regroup',
    description: "open each record's list, and group by a new key",
    options: () => [
      new Option('--from-list <path>', 'the list (default: items)'),
      byFlag().makeOptionMandatory(),
      itemFlag(),
    ],
    examples: ['--from-list tags --by tags --value title posts.ndjson'],
    pipeline: (_, { fromList, by, value }) => oneStep({ regroup: { from: fromList, by, value } }),
  },
  {
    name: 'aggregate',
    description: 'count, sum or average for each key',
    options: () => [
      byFlag(),
      new Option('--field <name=aggregator[:path]>', 'repeats (default: count=count)').argParser(
        repeated,
      ),
    ],
    examples: [
      '--by request.url --field hits=count --field ms=mean:timing.ms hits.ndjson',
      "--field 'p95=quantile:{of: timing.ms, p: 0.95}' hits.ndjson",
    ],
    pipeline: async (_, { by, field = ['count=count'] }) =>
      oneStep({ aggregate: { by, fields: await readFields(field) } }),
  },
  {
    name: 'pivot',
    description: 'turn the values of a field into columns',
    options: () => [
      byFlag().makeOptionMandatory(),
      new Option('--column <path>', 'what names the columns').makeOptionMandatory(),
      new Option('--value <path>', 'what fills the cells').makeOptionMandatory(),
      new Option('--aggregator <name>', 'combines the values of one cell, such as sum'),
    ],
    examples: ['--by site --column year --value yield --aggregator mean barley.csv'],
    pipeline: (_, { by, column, value, aggregator }) =>
      oneStep({
        pivot: { by, column, value: aggregator === undefined ? value : { [aggregator]: value } },
      }),
  },
]

function oneStep(spec: object): Pipeline {
  return { step: fromSpec([spec]), hasCode: false }
}

async function load(source: string, infer: boolean): Promise<Pipeline> {
  return (await import('../pipeline/load.js')).loadPipeline(source, infer)
}

async function survey(find: string | undefined): Promise<Pipeline> {
  const { findText, surveyPaths } = await import('../pipeline/paths.js')
  return { step: find === undefined ? surveyPaths() : findText(find), hasCode: true }
}

async function readFields(flags: readonly string[]): Promise<unknown> {
  const entries: [string, unknown][] = []
  for (const flag of flags) {
    const [, name, aggregator, argument] = /^([^=]+)=(\w+)(?::(.*))?$/s.exec(flag) ?? []
    if (name === undefined)
      throw wrongCall(`--field is NAME=AGGREGATOR[:PATH], such as ms=mean:timing.ms; got "${flag}"`)
    const options = argument?.startsWith('{')
      ? (await import('../pipeline/yaml.js')).parseYaml(argument, '--field').value
      : argument
    entries.push([name, { [aggregator!]: options }])
  }
  checkDistinct(entries.map(([name]) => name))
  return recordOf(entries)
}
