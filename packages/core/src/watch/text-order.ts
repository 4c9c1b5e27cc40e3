import { describe } from '../error/describe.js'
import { YEAR_LAST } from '../time/date-spellings.js'
import { isoDetails, toTime } from '../time/time.js'

const NUMBER = /^([+-]?)(\d+)(?:\.\d+)?(e[+-]?\d+)?$/i
/** A number with a currency sign, commas between its thousands, or a percent sign. */
const AMOUNT = /^([+-]?)([$€£¥]?(?:\d{1,3}(?:,\d{3})+|\d+))(?:\.\d+)?%?$/

/** Texts of one kind and one shape sort as the numbers or times that they spell. */
interface Look {
  readonly kind: 'numbers' | 'times' | 'dates' | 'other'
  readonly shape: string
}

/**
 * Watches the values that a step sorts by, for text that all spells numbers or times, but would not
 * sort as they do. Ids of one length, and times in one format and offset, raise no doubt.
 */
export class TextOrderWatch {
  /** The few texts that settle it. To merge two watches, let one `see` the other's. */
  readonly samples: string[] = []
  private first: Look | undefined
  private isCleared = false

  /** Returns whether a later value could still change the verdict. */
  see(value: unknown): boolean {
    if (this.isCleared || value === undefined || value === null) return !this.isCleared
    const text = typeof value === 'string' ? value : ''
    const look = lookOf(text)
    const first = this.first ?? look
    this.isCleared = look.kind === 'other' || look.kind !== first.kind
    const isSecondShape = this.samples.length === 1 && look.shape !== first.shape
    if (this.first === undefined || this.isCleared || isSecondShape) this.samples.push(text)
    this.first = first
    return !this.isCleared
  }

  /** What to tell the user, if anything. It continues a sentence that starts with the path. */
  get doubt(): string | undefined {
    if (this.isCleared || this.samples.length < 2) return undefined
    const { kind } = this.first!
    const examples = this.samples.map(describe).join(' and ')
    return `holds ${kind} as text, such as ${examples}, which are sorted as text; to sort them as ${kind}, ${remedyFor(kind, this.samples)}`
  }
}

function remedyFor(kind: Look['kind'], samples: readonly string[]): string {
  if (kind === 'times') return 'cast it to date first'
  if (kind === 'dates') return 'cast it to date first, with a format that says where the day stands'
  return samples.every((text) => NUMBER.test(text))
    ? 'cast it to number first'
    : 'convert it first, as the expression number(replace(field, /[^0-9.-]/, "")) does'
}

function lookOf(text: string): Look {
  const number = NUMBER.exec(text)
  if (number !== null) {
    const [, sign, whole, exponent] = number
    const isPlain = sign === '' && exponent === undefined
    return { kind: 'numbers', shape: isPlain ? `${whole!.length} digits` : text }
  }
  const amount = AMOUNT.exec(text)
  if (amount !== null) {
    const [, sign, whole] = amount
    return { kind: 'numbers', shape: sign === '' ? whole!.replace(/\d/g, '0') : text }
  }
  if (YEAR_LAST.test(text)) return { kind: 'dates', shape: text }
  // An ISO date without a time always sorts rightly.
  if (text.length <= 10 || toTime(text) === undefined) return { kind: 'other', shape: '' }
  const offset = text.endsWith('Z') ? 'Z' : isoDetails(text).offset
  const ending = offset === undefined ? '' : `${text.length} ${offset}`
  return { kind: 'times', shape: `${text[10]} ${ending}` }
}
