import { Option, type Command } from 'commander'
import { repeated } from '../command/flag-values.js'
import { fileFlags } from '../command/flags.js'
import type { FollowFlags } from './flags.js'

const READING = ['--max-record-size', '--max-depth']

const EXAMPLES = `
Examples:
  keyfold follow pipeline.yaml app.ndjson --state app.state -o rows.ndjson
  keyfold follow pipeline.yaml --redis redis://cache:6379 --stream orders --to-stream totals --name totals

Stopping, by a signal or by --until-idle, commits and leaves windows open.`

/** Adds `keyfold follow`, which loads what it needs only when it runs. */
export function addFollow(program: Command): void {
  const command = program
    .command('follow')
    .description('run a pipeline over growing files or Redis Streams, exactly once across restarts')
    .argument('<pipeline>', 'a YAML, JSON or JavaScript file, or the pipeline itself')
    .argument('[file...]', 'growing files of NDJSON')
    .addHelpText('after', EXAMPLES)
    .action(async (pipeline: string, files: string[], flags: FollowFlags) =>
      (await import('./follow.js')).follow(pipeline, files, flags),
    )
  const groups = {
    'Files:': [
      new Option('-o, --output <file>', 'add rows to this file, as NDJSON'),
      new Option('--state <dir>', "the folder for the job's state"),
      new Option('--rejects <file>', 'collect bad lines and records there, and go on'),
      new Option('--encoding <name>', 'of the input (default: utf-8)'),
      ...fileFlags().filter(({ long }) => READING.includes(long!)),
    ],
    'Redis Streams:': [
      new Option('--redis <url>', 'the Redis that has the streams'),
      new Option('--stream <name...>', 'read this stream; repeats').argParser(repeated),
      new Option('--to-stream <name>', 'add rows to this stream'),
      new Option('--name <job>', "the name under which the job's state is kept"),
      new Option('--rejects-stream <name>', 'collect bad entries and records there, and go on'),
    ],
    'Running:': [
      new Option('--upgrade', 'carry the state over to a pipeline that has changed'),
      new Option('--until-idle <duration>', 'stop after this much silence, such as 5s'),
      new Option('--commit-interval <duration>', 'commit this often (default: 1s)'),
      new Option('--stats', 'show counts, lag, watermark and size of state, on stderr'),
    ],
  }
  for (const [heading, options] of Object.entries(groups)) {
    for (const option of options) command.addOption(option.helpGroup(heading))
  }
}
