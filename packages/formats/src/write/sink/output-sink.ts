import { openSync } from 'node:fs'
import { isatty } from 'node:tty'
import type { Warn } from '@keyfold/core/internal'
import { asFileError } from '../../file-error.js'
import { isGzipName } from '../../format.js'
import { descriptorSink } from './descriptor-sink.js'
import { fileSink, naming } from './file-sink.js'
import { gzipSink } from './gzip-sink.js'
import { recodingSink, type TextStorage } from './recoding-sink.js'
import type { Sink } from './sink.js'
import { streamSink } from './stream-sink.js'
import { targetOf, type Target } from './target.js'

/** What a process that owns its terminal and its signals adds to the writing of files. */
export interface SinkHooks {
  /** Puts something around a sink that leads to a terminal. Standard output has no `path`. */
  readonly onTerminal: (sink: Sink, path?: string) => Sink
  /** Has `cleanUp` run if a signal ends the process, until the returned function is called. */
  readonly onInterrupt: (cleanUp: () => unknown) => () => void
}

/**
 * The sink for a name, or for standard output. A file is opened only when there is something to
 * write, and until then a signal needs no handler. The name is checked at once, so that a wrong one
 * does not cost a whole run. A caller that `writesNow` can do without that check.
 */
export function outputSink(path: string | undefined, hooks: SinkHooks, writesNow = false): Sink {
  if (path === undefined) {
    const sink = naming('standard output', streamSink(process.stdout))
    return process.stdout.isTTY ? hooks.onTerminal(sink) : sink
  }
  const target = outputTarget(path)
  const zipped = (sink: Sink): Sink => (isGzipName(path) ? gzipSink(sink) : sink)
  if (target.kind !== 'file') {
    const descriptor = target.kind === 'special' ? openSpecial(path) : target.descriptor
    const sink =
      target.kind === 'special' ? naming(path, descriptorSink(descriptor)) : fileSink(path)
    return isatty(descriptor) ? hooks.onTerminal(sink, path) : zipped(sink)
  }
  if (!writesNow) fileSink(path).abort()
  let sink: Sink | undefined
  let release = (): void => {}
  function opened(): Sink {
    if (sink !== undefined) return sink
    sink = zipped(fileSink(path!))
    release = hooks.onInterrupt(() => sink!.abort())
    return sink
  }
  return {
    write: (chunk) => opened().write(chunk),
    end: () =>
      opened()
        .end()
        .then(() => release()),
    abort() {
      sink?.abort()
      release()
    },
  }
}

/** Only once a device is open does it tell whether it is a terminal, as `/dev/tty` is. */
function openSpecial(path: string): number {
  try {
    return openSync(path, 'w')
  } catch (error) {
    throw asFileError(error, 'write', path)
  }
}

/** The sink of a file that is to be stored in the encoding that it had. */
export async function storedAs(
  storage: TextStorage,
  file: string,
  sink: Sink,
  warn: Warn,
): Promise<Sink> {
  const recoding = await recodingSink(sink, storage)
  if (recoding === undefined)
    warn({ code: 'recoded', file, text: 'it is written as UTF-8, and not as it was stored' })
  return naming(file, recoding ?? sink)
}

/** What a name stands for, with errors in plain words. */
export function outputTarget(path: string): Target {
  try {
    return targetOf(path)
  } catch (error) {
    throw asFileError(error, 'write', path)
  }
}
