import type { Part } from './part-text.js'
import { PLAIN_TEXT, readXml, unescapePlain, type Shortcut } from './xml.js'

/** V8 lets a slice of this length, or more, keep all the text that it was cut from. */
const SHORTEST_SHARED_SLICE = 13

/** Excel writes `_x000D_` for a character that XML cannot hold, and `_x005F_` for such a `_`. */
export function unescapeText(text: string): string {
  if (!text.includes('_x')) return text
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  )
}

/** A cell's text, which can be kept without keeping the chunk of XML around it. */
export function cellText(raw: string): string {
  return unescapeText(raw.length < SHORTEST_SHARED_SLICE ? raw : ` ${raw}`.slice(1))
}

/** The texts that cells refer to by number. Runs in different fonts are joined. */
export async function readSharedStrings(part: Part): Promise<string[]> {
  const strings: string[] = []
  let text = ''
  let isInText = false
  // Japanese text has its pronunciation beside it, which is no part of the value.
  let isPhonetic = false
  const shortcut: Shortcut = {
    element: 'si',
    reader(literalPrefix) {
      const prefix = literalPrefix.replaceAll('.', '\\.')
      const item = new RegExp(
        `\\s*<${prefix}si><${prefix}t(?: xml:space="preserve")?>(${PLAIN_TEXT})</${prefix}t></${prefix}si>`,
        'y',
      )
      return (xml, start) => {
        item.lastIndex = start
        const match = item.exec(xml)
        if (match === null) return -1
        strings.push(cellText(unescapePlain(match[1]!)))
        return item.lastIndex
      }
    },
  }
  await readXml(
    part,
    {
      open(name) {
        if (name === 'si') text = ''
        else if (name === 'rPh') isPhonetic = true
        isInText = name === 't' && !isPhonetic
      },
      text(piece) {
        if (isInText) text += piece
      },
      close(name) {
        if (name === 'si') strings.push(cellText(text))
        else if (name === 'rPh') isPhonetic = false
        isInText = false
      },
    },
    shortcut,
  )
  return strings
}
