import { Command, Option } from 'commander'
import manifest from '../../package.json' with { type: 'json' }
import { addFollow } from '../follow/command.js'
import { printable } from '../command/messages.js'
import type { WorkerFlags } from '../run/worker.js'
import { fileFlags, memoryFlag, queueFlag } from '../command/flags.js'
import { repeated } from '../command/flag-values.js'
import { stepsAfter, stepsBefore } from './step-flags.js'
import type { Call, Verb, VerbFlags } from './verb.js'
import { VERBS } from './verbs.js'

const CLOSING_HELP = `
Examples:
  keyfold aggregate --by 'Origin State' --field n=count birdstrikes.csv
  keyfold paths --records features earthquakes.json
  keyfold run pipeline.yaml logs/*.ndjson.gz -o report.csv --rejects bad.ndjson

With no file, it reads standard input. "keyfold COMMAND --help" lists the flags.
Exit codes: 0 success, 1 bad data, 2 a wrong call.`

/**
 * The command line. For a quick start, each action loads what it needs only when it runs, and only
 * the verbs that `args` name get their flags.
 */
export function createProgram(args: readonly string[]): Command {
  const program = new Command('keyfold')
    .description(
      'Group, regroup and reshape the records of CSV, JSON, Parquet, Excel and log files.',
    )
    .version(manifest.version)
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(printable(hidePasswords(text))) })
    .configureHelp({ subcommandTerm: (command) => `${command.name()} ${command.usage()}` })
    .addHelpText('after', CLOSING_HELP)
  for (const verb of VERBS) addVerb(program, verb, args.includes(verb.name))
  addFollow(program)
  program
    .command('worker')
    .description('take tasks from a Redis queue, as one of many machines')
    .addOption(new Option('--redis <url>', 'the Redis that holds the queue').makeOptionMandatory())
    .option('--allow <dir>', 'a folder that it may use; repeats (default: this one)', repeated)
    .addOption(queueFlag())
    .addOption(memoryFlag('512mb'))
    .addHelpText(
      'after',
      '\nExample:\n  keyfold worker --redis redis://queue:6379 --allow /mnt/data',
    )
    .action(async (flags: WorkerFlags) => (await import('../run/worker.js')).runWorker(flags))
  return program
}

function addVerb(program: Command, verb: Verb, isNamed: boolean): void {
  const command = program.command(verb.name).description(verb.description)
  if (verb.argument !== undefined) command.argument(...verb.argument)
  command.argument(...(verb.files ?? ['[file...]', 'input files; none, or -, is standard input']))
  if (!isNamed) return
  for (const option of [...(verb.options?.() ?? []), ...fileFlags()]) command.addOption(option)
  command.addHelpText(
    'after',
    `\nExamples:\n${verb.examples.map((line) => `  keyfold ${verb.name} ${line}`).join('\n')}`,
  )
  command.action(async () => {
    const files = [...command.args]
    const argument = verb.argument === undefined ? '' : files.shift()!
    await runVerb(verb, { argument, files, flags: command.opts<VerbFlags>() })
  })
}

async function runVerb(verb: Verb, call: Call): Promise<void> {
  const [work, { runJob }] = await Promise.all([verb.work(call), import('../run/run-job.js')])
  const { pipeline, flags = call.flags } = work
  const items = [...stepsBefore(flags), ...pipeline.items, ...stepsAfter(flags)]
  await runJob({ ...work, pipeline: { ...pipeline, items } }, call.files, flags)
}

/** A mistyped flag is echoed with its value, which may be a Redis URL. */
function hidePasswords(text: string): string {
  return text.replace(/(rediss?:\/\/)\S*@/g, '$1***@')
}
