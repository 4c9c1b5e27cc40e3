import type { Option } from 'commander'
import { wrongCall } from '../command/exit.js'
import { repeated, toPath } from '../command/flag-values.js'
import { flag } from '../command/flags.js'
import { readFields, readKeys } from './selectors.js'
import { stepsAfter } from './step-flags.js'
import type { Call, Verb, Work } from './verb.js'

const byFlag = (): Option => flag('--by <path>', 'a key; repeats', repeated)
const itemFlag = (): Option => flag('--value <path>', 'what to list (default: the records)', toPath)

export const VERBS: readonly Verb[] = [
  {
    name: 'run',
    description: 'run a pipeline of steps',
    argument: ['<pipeline>', 'a .yaml, .json or .mjs file, or YAML that starts with [ or {'],
    examples: [
      'report.yaml orders.csv -o report.csv',
      "'[{where: status >= 500}, {tail: 10}]' hits.ndjson",
    ],
    work: async ({ argument }) => ({
      pipeline: await (await import('../pipeline/load.js')).loadPipeline(argument),
    }),
  },
  {
    name: 'get',
    description: 'print the value at a path in each record',
    argument: ['<path>', 'such as user.emails[0] or $..title'],
    examples: ['properties.place --records features earthquakes.json --to lines'],
    work: ({ argument }) => steps({ deepGet: toPath(argument) }),
  },
  {
    name: 'convert',
    description: 'pass the records through: to filter, sort or compute, or for another format',
    examples: [
      'orders.json -o orders.csv',
      "orders.csv --assign 'total=qty * price' --where 'total > 100' --sort -total",
    ],
    work: () => steps(),
  },
  {
    name: 'paths',
    description: 'list each path with its types, fill rate and an example',
    options: () => [flag('--find <text>', 'instead, list where a name or value holds this text')],
    examples: ['movies.json', '--find Anchorage earthquakes.json'],
    async work({ flags: { find } }: Call): Promise<Work> {
      const { findText, surveyPaths } = await import('../pipeline/paths.js')
      return steps(find === undefined ? surveyPaths() : findText(find))
    },
  },
  {
    name: 'group',
    description: 'list the records of each key',
    options: () => [byFlag().makeOptionMandatory(), itemFlag()],
    examples: ['--by Director --value Title movies.json'],
    work: (call) => steps({ group: { by: keysOf(call), value: call.flags.value } }),
  },
  {
    name: 'regroup',
    description: "open each record's list, and group by a new key",
    options: () => [
      flag('--from-list <path>', 'the list (default: items)', toPath),
      byFlag().makeOptionMandatory(),
      itemFlag(),
    ],
    examples: ['--from-list tags --by tags --value title posts.ndjson'],
    work: (call) =>
      steps({ regroup: { from: call.flags.fromList, by: keysOf(call), value: call.flags.value } }),
  },
  {
    name: 'aggregate',
    description: 'count, sum or average for each key',
    options: () => [
      byFlag(),
      flag('--field <name=aggregator[:path]>', 'repeats (default: count=count)', repeated),
    ],
    examples: [
      '--by request.url --field hits=count --field ms=mean:timing.ms hits.ndjson',
      "--field 'p95=quantile:{of: timing.ms, p: 0.95}' hits.ndjson",
      "--by shop --field 'sold=sum:{expr: qty * price}' --sort -sold --bars sold orders.csv",
    ],
    async work(call: Call): Promise<Work> {
      const fields = await readFields(call.flags.field ?? ['count=count'])
      return steps({ aggregate: { by: keysOf(call), fields } })
    },
  },
  {
    name: 'pivot',
    description: 'turn the values of a field into columns',
    options: () => [
      byFlag().makeOptionMandatory(),
      flag('--column <path>', 'what names the columns', toPath).makeOptionMandatory(),
      flag('--value <path>', 'what fills the cells', toPath).makeOptionMandatory(),
      flag('--aggregator <name>', 'combines the values of one cell, such as sum'),
    ],
    examples: ['--by site --column year --value yield --aggregator mean barley.csv'],
    work(call: Call): Work {
      const { column, value, aggregator } = call.flags
      const cell = aggregator === undefined ? value : { [aggregator]: value }
      return steps({ pivot: { by: keysOf(call), column, value: cell } })
    },
  },
  {
    name: 'join',
    description: 'match the records of two files by a key',
    files: ['<files...>', 'LEFT and RIGHT; - is standard input'],
    options: () => [
      flag('--on <path>', 'the key; repeats', repeated).makeOptionMandatory(),
      flag('--right-on <path>', "the right file's key, if it has another name; repeats", repeated),
      flag('--kind <kind>', 'left and full keep records without a match')
        .choices(['inner', 'left', 'full'])
        .default('inner'),
    ],
    examples: ['--on customer --right-on id --kind left orders.csv customers.csv'],
    work: async (call) => (await import('./join.js')).joinWork(call),
  },
  {
    name: 'partition',
    description: 'write a file for each key',
    options: () => [byFlag().makeOptionMandatory()],
    examples: [
      "--by country -o 'out/{KEY}.csv' orders.csv",
      "--by year --by month -o 'out/{year}/{month}.ndjson.gz' orders.csv",
    ],
    work(call: Call): Work {
      const { select, ...flags } = call.flags
      if (flags.output === undefined)
        throw wrongCall("partition needs -o, such as -o 'out/{KEY}.csv'")
      // Fields are selected once a row's key has been read, so that the key can be left out.
      return { ...steps(), flags, partition: { by: keysOf(call)!, items: stepsAfter({ select }) } }
    },
  },
]

function steps(...items: unknown[]): Work {
  return { pipeline: { items } }
}

function keysOf({ flags: { by } }: Call): string[] | undefined {
  return by && readKeys('--by', by)
}
