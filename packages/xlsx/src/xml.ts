import { SaxesParser } from 'saxes'
import type { Part } from './part-text.js'

export type Attributes = Readonly<Record<string, string | undefined>>

/** Hears of a document's content. The names of elements come without their prefixes. */
export interface XmlListener {
  open(name: string, attributes: Attributes): void
  text?(text: string): void
  /** Where in the document it is, such as `row 7`, for the message about a fault. */
  place?(): string
  close?(name: string): void
}

/**
 * Reads the elements that make up most of a part, where they are spelt in the usual way. The parser
 * alone takes several times as long as the same data does in CSV.
 */
export interface Shortcut {
  readonly element: string
  /**
   * Makes the reader, for the prefix that the document uses, such as `x:`. That reads one whole
   * element at `start`, and gives its end; or it reads nothing, and gives -1.
   */
  reader(prefix: string): (text: string, start: number) => number
}

const ENTITIES: Readonly<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
}

const PLAIN_CHARACTERS = String.raw`[^<>&\0-\x08\x0b-\x1f\ufffe\uffff]*`

/** For a shortcut's patterns: text in which XML would change or refuse nothing but its named entities. */
export const PLAIN_TEXT = `${PLAIN_CHARACTERS}(?:&(?:amp|lt|gt|quot|apos);${PLAIN_CHARACTERS})*`

/** The value of text that matches {@link PLAIN_TEXT}. */
export function unescapePlain(text: string): string {
  return text.includes('&') ? text.replace(/&(\w+);/g, (_, name: string) => ENTITIES[name]!) : text
}

/** No sound row or text is this long, and a hostile one could fill the memory. */
const LONGEST_ELEMENT = 2 ** 26

/** An unfinished element waits for the next chunk up to this length. Beyond it, the parser goes on. */
const LONGEST_WAITING = 2 ** 18

/** Parses XML that comes in chunks, and throws if it is not well-formed. */
export class XmlReader {
  private readonly parser = new SaxesParser({ xmlns: false, position: false })
  private waiting = ''
  /** How many characters the parser has been given, and how many when a shortcut's element last ended. */
  private written = 0
  private elementEnd = -1
  private endTag: string | undefined
  private readElement: ((text: string, start: number) => number) | undefined

  constructor(listener: XmlListener, shortcut?: Shortcut) {
    const { parser } = this
    parser.on('opentag', ({ name, attributes }) => {
      if (shortcut !== undefined && this.endTag === undefined) {
        const prefix = name.slice(0, name.indexOf(':') + 1)
        this.endTag = `</${prefix}${shortcut.element}>`
        this.readElement = shortcut.reader(prefix)
      }
      listener.open(localName(name), attributes)
    })
    parser.on('closetag', ({ name }) => {
      const local = localName(name)
      if (local === shortcut?.element) this.elementEnd = parser.position
      listener.close?.(local)
    })
    parser.on('error', (error) => {
      // Some libraries write characters that XML forbids, such as U+FFFF. The parser keeps them.
      if (error.message === 'disallowed character.') return
      const place = listener.place === undefined ? '' : ` near ${listener.place()}`
      throw new Error(`its XML is broken${place}: ${error.message.replace(/\.$/, '')}`, {
        cause: error,
      })
    })
    if (listener.text === undefined) return
    parser.on('text', (text) => listener.text!(text))
    parser.on('cdata', (text) => listener.text!(text))
  }

  write(chunk: string): void {
    // Some programs put an empty line before the XML declaration. Unlike `+`, `join` makes a flat
    // string, whose characters V8 reads faster.
    const text = this.written === 0 ? chunk.trimStart() : [this.waiting, chunk].join('')
    let start = 0
    while (start < text.length) {
      // Only just after an element's end is the parser surely in no comment, tag or CDATA section.
      const end = this.elementEnd === this.written ? this.readElement!(text, start) : -1
      if (end >= 0) {
        start = end
        continue
      }
      const next = this.nextStop(text, start)
      if (next === undefined) break
      this.parse(text.slice(start, next))
      start = next
    }
    this.waiting = text.slice(start)
  }

  end(): void {
    this.parse(this.waiting)
    this.parser.close()
  }

  /** How far the parser is to read before the shortcut is tried again, unless more text is needed. */
  private nextStop(text: string, start: number): number | undefined {
    if (this.endTag === undefined) return text.length
    const found = text.indexOf(this.endTag, start)
    if (found >= 0) return found + this.endTag.length
    return text.length - start > LONGEST_WAITING ? text.length : undefined
  }

  private parse(text: string): void {
    this.written += text.length
    if (this.written - this.elementEnd > LONGEST_ELEMENT) throw new Error('an element is too long')
    this.parser.write(text)
  }
}

export async function readXml(
  part: Part,
  listener: XmlListener,
  shortcut?: Shortcut,
): Promise<void> {
  const reader = new XmlReader(listener, shortcut)
  for await (const chunk of part()) reader.write(chunk)
  reader.end()
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1)
}
