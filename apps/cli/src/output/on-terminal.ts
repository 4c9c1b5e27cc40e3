import type { Sink } from '@keyfold/formats/internal'
import { showStatus } from '../command/messages.js'

/** A sink for a terminal: it clears the progress bar first, and passes its text through `clean`. */
export function onTerminal(sink: Sink, clean: (text: string) => string): Sink {
  return {
    ...sink,
    write(chunk) {
      showStatus()
      return sink.write(clean(Buffer.from(chunk).toString()))
    },
  }
}
