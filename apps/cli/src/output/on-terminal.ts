import { StringDecoder } from 'node:string_decoder'
import type { Sink } from '@keyfold/formats/internal'
import { showStatus } from '../command/messages.js'

/** A sink for a terminal: it clears the progress bar first, and passes its text through `clean`. */
export function onTerminal(sink: Sink, clean: (text: string) => string): Sink {
  // A chunk may end inside a character.
  const decoder = new StringDecoder()
  return {
    ...sink,
    write(chunk) {
      showStatus()
      return sink.write(clean(decoder.write(Buffer.from(chunk))))
    },
  }
}
