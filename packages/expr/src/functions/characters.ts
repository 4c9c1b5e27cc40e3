/**
 * Lengths and places count code points, so that an emoji is one character and is never cut in two.
 * They are counted in place: as a list, the characters of a long text take many times its memory.
 */

const SURROGATE = /[\ud800-\udfff]/

function sizeAt(text: string, position: number): number {
  return text.codePointAt(position)! > 0xffff ? 2 : 1
}

export function countCharacters(text: string): number {
  if (!SURROGATE.test(text)) return text.length
  let count = 0
  for (let position = 0; position < text.length; position += sizeAt(text, position)) count++
  return count
}

export function sliceCharacters(text: string, from: number, to = Infinity): string {
  if (!SURROGATE.test(text)) return text.slice(from, to)
  return text.slice(positionOf(text, from), positionOf(text, to))
}

/** Where the character of this index starts. A negative index counts from the end. */
function positionOf(text: string, index: number): number {
  if (index >= text.length) return text.length
  const skipped = index < 0 ? countCharacters(text) + index : index
  let position = 0
  for (let count = 0; count < skipped && position < text.length; count++)
    position += sizeAt(text, position)
  return position
}
