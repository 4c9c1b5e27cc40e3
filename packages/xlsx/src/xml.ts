import { isUtf8 } from 'node:buffer'

const ENTITIES: Readonly<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
}

const ATTRIBUTE = /(?:\w+:)?(\w+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g

/** The attributes of each element of this name, whatever prefixes the names have. */
export function attributesOf(xml: string, name: string): Map<string, string>[] {
  const tags = xml.match(new RegExp(`<(?:\\w+:)?${name}[\\s/>][^<]*`, 'g')) ?? []
  return tags.map((tag) => {
    const attributes = new Map<string, string>()
    for (const [, key, double, single] of tag.matchAll(ATTRIBUTE))
      attributes.set(key!, unescape(double ?? single!))
    return attributes
  })
}

/** What the first element of this name holds, or nothing. */
export function contentOf(xml: string, name: string): string {
  const start = xml.search(new RegExp(`<(?:\\w+:)?${name}[\\s>]`))
  const end = xml.search(new RegExp(`</(?:\\w+:)?${name}>`))
  return start < 0 ? '' : xml.slice(start, end)
}

/** XML has its escapes, and Excel adds `_x000D_` for characters that XML cannot hold. */
function unescape(text: string): string {
  return text.replace(
    /&(\w+);|&#(x?[\da-fA-F]+);|_x([\da-fA-F]{4})_/g,
    (whole, name?: string, code?: string, hex?: string) =>
      name === undefined
        ? String.fromCodePoint(Number(code === undefined ? `0x${hex}` : `0${code}`))
        : (ENTITIES[name] ?? whole),
  )
}

/** The text of a part, with each CDATA section spelt as ordinary text, as the library skips those. */
export function xmlText(bytes: Buffer): string {
  if (!isUtf8(bytes)) throw new Error('a part is not UTF-8')
  return bytes
    .toString()
    .replace(/<!\[CDATA\[([^]*?)(?:\]\]>|$)/g, (_, text: string) =>
      text.replaceAll('&', '&amp;').replaceAll('<', '&lt;'),
    )
}
