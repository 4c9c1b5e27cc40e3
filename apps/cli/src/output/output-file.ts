import { isatty } from 'node:tty'
import {
  asFileError,
  fileSink,
  gzipSink,
  isGzipName,
  targetOf,
  type Sink,
} from '@keyfold/formats/internal'
import { onInterrupt } from '../command/interrupt.js'
import { printable } from '../command/messages.js'
import { onTerminal } from './on-terminal.js'

/** Opens a file for output, gzipped if its name says so. Ctrl-C takes back what was written. */
export function openFile(path: string): Sink {
  const sink = sinkFor(path)
  const release = onInterrupt(() => sink.abort())
  return {
    write: (chunk) => sink.write(chunk),
    end: () => sink.end().then(release),
    abort() {
      sink.abort()
      release()
    },
  }
}

/**
 * Checks a file for output at once, so that a wrong name does not cost a whole run, but opens it only
 * when there is something to write. Until then, Ctrl-C needs no handler.
 */
export function outputFile(path: string): Sink {
  const target = outputTarget(path)
  if (target.kind === 'descriptor' && isatty(target.descriptor))
    return onTerminal(fileSink(path), printable)
  if (target.kind !== 'file') return sinkFor(path)
  fileSink(path).abort()
  let sink: Sink | undefined
  const open = (): Sink => (sink ??= openFile(path))
  return {
    write: (chunk) => open().write(chunk),
    end: () => open().end(),
    abort: () => sink?.abort(),
  }
}

function sinkFor(path: string): Sink {
  return isGzipName(path) ? gzipSink(fileSink(path)) : fileSink(path)
}

/** What a name stands for, with errors in plain words. */
export function outputTarget(path: string): ReturnType<typeof targetOf> {
  try {
    return targetOf(path)
  } catch (error) {
    throw asFileError(error, 'write', path)
  }
}
