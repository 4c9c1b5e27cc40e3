import { KeyfoldError } from '@keyfold/core'
import { toListener } from '@keyfold/core/internal'
import type { WriteOptions } from '@keyfold/formats'
import {
  createEncoder,
  createEncoders,
  outputSink,
  storedAs,
  Writer,
  type Sink,
} from '@keyfold/formats/internal'
import { execute } from '../execute/execute.js'
import { openJob, type Cluster, type Job } from '../execute/job.js'
import type { Plan } from '../plan/plan.js'
import { closeInputs } from '../plan/plan-job.js'
import type { JobInput, JobRequest, OutputRequest } from '../plan/request.js'
import type { Listeners, Stats } from '../report/report.js'
import { RejectFile, type RejectHooks } from './reject-file.js'
import type { RowWriter } from './row-writer.js'
import { checkFiles, destinationOf, identityOfInput, replacedInput } from './same-files.js'

/** A job whose rows and rejects go to files. Its inputs are paths, or `-` for standard input. */
export interface WriteRequest extends Omit<JobRequest, 'inputs' | 'output'> {
  readonly files: readonly string[]
  /** The file that the pipeline was read from. */
  readonly pipelineFile?: string
  /** A file's name, or with `partition` a pattern for names. Absent for standard output. */
  readonly target: string | undefined
  readonly options: WriteOptions
  readonly partition?: OutputRequest['partition']
  /** Where rejects are collected. Without it, the first one fails the job. */
  readonly rejects?: string
  readonly cluster?: Cluster
}

/** What the program that runs the job adds to it. */
export interface Caller extends RejectHooks, Pick<Listeners, 'onProgress'> {
  /** The writer of a format that is its own. */
  readonly openWriter?: (sink: Sink) => RowWriter
  /** Called once the job has been planned, and once all rows have been made. */
  readonly onPlan?: (plan: Pick<Plan, 'inputs' | 'lookupFiles'>) => void
  readonly onExecuted?: () => void
}

/** Plans a job, executes it, writes its output, and reports. Files are replaced only if all goes well. */
export async function writeJob(request: WriteRequest, caller: Caller): Promise<Stats> {
  const { files, pipelineFile, options, partition } = request
  checkFiles(request, pipelineFile === undefined ? [] : [pipelineFile])
  const rejects =
    request.rejects === undefined ? undefined : new RejectFile(request.rejects, caller)
  const output = { options, partition, replaces: replacedInput(request) }
  const listeners = { ...caller, onReject: rejects?.add, drain: () => rejects?.flush() }
  let job: Job | undefined
  let writer: RowWriter | undefined
  try {
    job = await openJob(
      { ...request, inputs: files.map(inputOf), output },
      listeners,
      request.cluster,
    )
    const { plan, report, observer } = job
    checkFiles(request, plan.lookupFiles)
    caller.onPlan?.(plan)

    writer = await openOutput(request, job, caller)
    if (plan.execution.kind === 'passing') {
      const { passOnThreads } = await import('../execute/pass-through.js')
      for await (const encoded of passOnThreads(job, plan.execution))
        await (writer as Writer).writeEncoded(encoded)
    } else for await (const rows of await execute(job)) await writer.write(rows)
    caller.onExecuted?.()

    if (output.replaces !== undefined) checkMayReplace(job, request.target)
    // The rejects go first: if they cannot be kept, the output must not replace its input.
    await rejects?.end()
    await writer.end()

    return report.statsOf(plan.links, observer.counts)
  } catch (error) {
    writer?.abort()
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'EPIPE') await rejects?.end()
    else rejects?.abort()
    throw error
  } finally {
    closeInputs(job?.plan.inputs ?? [])
  }
}

function inputOf(file: string): JobInput {
  return file === '-' ? { source: process.stdin, name: 'standard input' } : { source: file }
}

async function openOutput(
  { target, options, partition, files, rejects }: WriteRequest,
  { plan, report }: Job,
  caller: Caller,
): Promise<RowWriter> {
  if (caller.openWriter !== undefined) return caller.openWriter(outputSink(target, caller))
  const writing = { ...options, onWarning: toListener(report.warn) }
  if (partition !== undefined) {
    const encoders = createEncoders(writing, plan.writing)
    const { Partitions } = await import('./partitions.js')
    const inUse = [...files.map(identityOfInput), rejects && destinationOf(rejects).identity]
    const openWriter = (name: string): Writer =>
      new Writer(encoders.open(), outputSink(name, caller, true))
    return new Partitions({
      pattern: target!,
      by: partition.by,
      openWriter,
      expect: encoders.expect?.bind(encoders),
      inUse,
      warn: report.warn,
      onEnd: (count) => caller.onWritten('files', count),
    })
  }
  const encoder = createEncoder(writing, plan.writing)
  const sink = outputSink(target, caller)
  const { storage } = plan.writing
  return new Writer(encoder, storage ? await storedAs(storage, target!, sink, report.warn) : sink)
}

/** A path or a key that matched nothing is most likely a mistake, and must not cost the input its rows or fields. */
function checkMayReplace({ report, plan }: Job, file: string | undefined): void {
  const keptAll =
    report.written === report.read && plan.links.every(({ passesRecord }) => passesRecord)
  const warned = (...codes: string[]): boolean => codes.some((code) => report.warned.has(code))
  const hasBadPath = warned('unmatched-path', 'unmatched-kind', 'unmatched-join-path')
  const hasBadKeys = warned('join-key-spelling') || (warned('no-match') && report.written === 0)
  const hasBadTest = warned('misleading-comparison') && report.written === 0
  if (keptAll || !(hasBadPath || hasBadKeys || hasBadTest)) return
  const cause = hasBadPath
    ? 'a path matched nothing; mend the path'
    : `${hasBadKeys ? 'keys did not match' : 'a comparison held for no record'}; mend that`
  const reason = `it is also the input, and was left as it is because ${cause}, or write to another file`
  throw new KeyfoldError('bad-file', reason, { file })
}
