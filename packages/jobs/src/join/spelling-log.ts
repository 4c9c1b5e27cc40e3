/** This many numbers of the first file are remembered one by one. */
const MOST_REMEMBERED = 10_000

const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/

/** For each file: the texts that it has for one thing. */
type Texts = readonly [first: string[], second: string[]]

/** Two keys, one of each file, that would match by value or are spelt like keys that would. */
interface Clash {
  readonly texts: readonly [string, string]
  readonly isOneNumber: boolean
}

/**
 * How the two files of a join spell the numbers in their keys, in bounded memory. Where there are too
 * many numbers to remember, it goes by styles: `3.0` and `8.0` have one style, and `3` another.
 */
export class SpellingLog {
  private readonly byNumber = new Map<string, Texts>()
  /** By how many decimals a number needs, and then by the length that its spelling adds: an example. */
  private readonly styles: [string[][], string[][]] = [[], []]
  /** The unusual spellings of the first file that came too late for `byNumber`. */
  private readonly lateTexts = new Set<string>()
  private isFull = false

  /** `number` is the usual spelling of `text`. All keys of the first file come before the second's. */
  add(file: 0 | 1, number: string, text: string): void {
    if (number === text && !NUMBER.test(text)) return
    const examples = (this.styles[file][decimalsOf(number)] ??= [])
    examples[Math.abs(text.length - number.length)] ??= text
    const known = this.byNumber.get(number)?.[file]
    if (known?.includes(text) === false) known.push(text)
    if (known !== undefined || file === 1) return
    this.isFull = this.byNumber.size === MOST_REMEMBERED
    if (!this.isFull) this.byNumber.set(number, [[text], []])
    else if (text !== number && this.lateTexts.size < MOST_REMEMBERED) this.lateTexts.add(text)
  }

  firstMayHave(number: string, text: string): boolean {
    const known = this.byNumber.get(number)?.[0]
    if (known !== undefined) return known.includes(text)
    if (this.lateTexts.size < MOST_REMEMBERED) return this.lateTexts.has(text)
    return this.styles[0][decimalsOf(number)]?.[Math.abs(text.length - number.length)] !== undefined
  }

  findClash(): Clash | undefined {
    for (const known of this.byNumber.values()) {
      const texts = findUnshared(known)
      if (texts) return { texts, isOneNumber: true }
    }
    for (const [decimals, first] of this.isFull ? Object.entries(this.styles[0]) : []) {
      const second = this.styles[1][Number(decimals)] ?? []
      const styles = findUnshared([Object.keys(first), Object.keys(second)])?.map(Number)
      if (styles) return { texts: [first[styles[0]!]!, second[styles[1]!]!], isOneNumber: false }
    }
    return undefined
  }
}

/** A text of each file, of which the other file lacks at least one. */
function findUnshared([first, second]: Texts): [string, string] | undefined {
  for (const a of first) {
    const b = second.find((text) => !first.includes(text) || !second.includes(a))
    if (b !== undefined) return [a, b]
  }
  return undefined
}

function decimalsOf(number: string): number {
  const point = number.indexOf('.')
  return point < 0 ? 0 : number.length - point - 1
}
