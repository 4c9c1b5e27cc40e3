import { statSync } from 'node:fs'
import { fileSink, isGzipName, type Sink } from '@keyfold/formats/internal'
import { onInterrupt } from '../command/interrupt.js'

/** A file that is replaced at the end. Its temporary twin exists only once there is text for it. */
export function outputFile(path: string): Sink {
  let sink: Sink | undefined
  let release = (): void => {}
  const open = (): Sink => {
    if (sink === undefined) release = onInterrupt(() => sink?.abort())
    return (sink ??= fileSink(path, isGzipName(path)))
  }
  // A trial now, so that a wrong name does not cost a whole run. Opening a pipe is no mere trial.
  if (isSpecial(path)) open()
  else fileSink(path, false).abort()
  return {
    write: (text) => open().write(text),
    async end() {
      await open().end()
      release()
    },
    abort() {
      sink?.abort()
      release()
    },
  }
}

function isSpecial(path: string): boolean {
  try {
    return !statSync(path).isFile()
  } catch {
    return false
  }
}
