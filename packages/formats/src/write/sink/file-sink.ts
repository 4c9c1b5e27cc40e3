import { fstatSync, openSync } from 'node:fs'
import { asFileError } from '../../file-error.js'
import { borrowedSink, descriptorSink } from './descriptor-sink.js'
import { replaceFile } from './replace-file.js'
import type { Sink } from './sink.js'
import { streamSink } from './stream-sink.js'
import { EXACT, targetOf, type Target } from './target.js'

/** Writes to whatever a name stands for: a file is replaced at the end, and a stream is added to. */
export function fileSink(path: string): Sink {
  try {
    return naming(path, open(targetOf(path)))
  } catch (error) {
    throw asFileError(error, 'write', path)
  }
}

/** The same sink, with errors in plain words that name it. */
export function naming(name: string, sink: Sink): Sink {
  const fail = (error: unknown): never => {
    // A reader that has had enough is no fault of the file, and callers look for that code.
    throw (error as NodeJS.ErrnoException).code === 'EPIPE'
      ? error
      : asFileError(error, 'write', name)
  }
  return {
    write: (chunk) => sink.write(chunk).catch(fail),
    end: () => sink.end().catch(fail),
    abort: () => sink.abort(),
  }
}

function open(target: Target): Sink {
  if (target.kind === 'file') return replaceFile(target.path, target.existing)
  if (target.kind === 'special') return descriptorSink(openSync(target.path, 'w'))
  if (target.descriptor === 1) return streamSink(process.stdout)
  if (target.descriptor === 2) return streamSink(process.stderr)
  // One that is not open should fail before any work is done.
  fstatSync(target.descriptor, EXACT)
  return borrowedSink(target.descriptor)
}
