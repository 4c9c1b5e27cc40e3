export const LF = 10
export const CR = 13

const LINE_END = /\r\n|\n|\r(?!$)/g

/** Counts LF, CRLF and CR alike. */
export function countLineEnds(text: string, start: number, end: number): number {
  let count = 0
  for (let position = start; position < end; position++) {
    const code = text.charCodeAt(position)
    if (code <= CR && (code === LF || (code === CR && text.charCodeAt(position + 1) !== LF)))
      count++
  }
  return count
}

/** Where the next line starts, or -1 if that cannot be told yet. */
export function nextLineStart(text: string, from: number, isLast: boolean): number {
  LINE_END.lastIndex = from
  if (LINE_END.test(text)) return LINE_END.lastIndex
  return isLast ? text.length : -1
}

/** Where the text goes on after this many lines. */
export function skipLines(text: string, count: number): number {
  let position = 0
  for (let line = 0; line < count && position < text.length; line++)
    position = nextLineStart(text, position, true)
  return position
}

/** Where the text's last lines start. Blank lines at the very end do not count. */
export function startOfLastLines(text: string, count: number): number {
  let linesLeft = count
  for (let position = text.trimEnd().length; position > 0; position--) {
    if (countLineEnds(text, position - 1, position) === 1 && --linesLeft === 0) return position
  }
  return 0
}

export function splitLines(text: string): string[] {
  return text.split(/\r\n|\n|\r/)
}
