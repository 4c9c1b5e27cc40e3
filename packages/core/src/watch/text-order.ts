import { describe } from '../error/describe.js'
import type { Ordering } from '../key/order.js'
import { isMissing } from '../kind/kinds.js'
import { specFormOf } from '../option/spec-form.js'
import type { Selection } from '../path/selector.js'
import { YEAR_LAST } from '../time/date-spellings.js'
import { isoDetails, toTime } from '../time/time.js'
import type { Doubt, Watcher } from './watcher.js'

const NUMBER = /^([+-]?)(\d+)(?:\.\d+)?(e[+-]?\d+)?$/i
/** A number with a currency sign, commas between its thousands, or a percent sign. */
const AMOUNT = /^([+-]?)([$€£¥]?(?:\d{1,3}(?:,\d{3})+|\d+))(?:\.\d+)?%?$/

/** After this many times as text, only a sample is looked at. */
const ENOUGH_TIMES = 10_000

/** And so after this many real numbers. */
const ENOUGH_NUMBERS = 60

/** Texts of one kind and one shape sort as the numbers or times that they spell. */
interface TextForm {
  readonly kind: 'numbers' | 'times' | 'dates' | 'other'
  readonly shape: string
}

const A_NUMBER: TextForm = { kind: 'numbers', shape: 'no text' }

/** The watchers of a step that sorts. What a function gives is taken to be meant as it is. */
export function watchingOrder({ terms }: Ordering): () => Watcher[] {
  const named = terms.flatMap(({ read, path }) => {
    const expression = specFormOf(read)?.argument as string | undefined
    const subject =
      path === undefined
        ? expression && `the expression ${describe(expression)}`
        : `the path "${path}"`
    return subject === undefined ? [] : [{ read, path, subject }]
  })
  return () => named.map((term) => new TextOrderWatcher(term))
}

/**
 * Notices text that all spells numbers or times, but would not sort as they do. Ids of one length,
 * and times in one format and offset, raise no doubt.
 */
class TextOrderWatcher implements Watcher {
  /** The few values that settle it. */
  private readonly samples: unknown[] = []
  private first: TextForm | undefined
  private isCleared = false
  private numbers = 0
  private records = 0
  /** Knows texts of the first one's shape, and saves looking closely at each. */
  private hasFirstShape: ((text: string) => boolean) | undefined

  constructor(private readonly term: Pick<Selection, 'read' | 'path'> & { subject: string }) {}

  /** Where numbers turn into text, or the offset of times changes, that happens for many records. */
  get isSampling(): boolean {
    return (
      this.numbers >= ENOUGH_NUMBERS ||
      (this.records > ENOUGH_TIMES && this.first?.kind === 'times')
    )
  }

  see(record: unknown): boolean {
    this.records++
    const value = this.term.read(record)
    if (typeof value === 'string' && this.hasFirstShape?.(value)) return true
    this.note(value)
    return !this.isCleared
  }

  doubt(): Doubt | undefined {
    if (this.isCleared || this.samples.length < 2) return undefined
    const { kind } = this.first!
    const { path, subject } = this.term
    const examples = this.samples.map(describe).join(' and ')
    const text = `${subject} holds ${kind} as text, such as ${examples}, which are sorted as text; to sort them as ${kind}, ${remedyFor(kind, this.samples.map(String))}`
    return { code: 'text-order', path, text, isLikely: true }
  }

  save(): unknown[] {
    return this.samples
  }

  merge(saved: unknown): void {
    for (const value of saved as unknown[]) this.note(value)
  }

  private note(value: unknown): void {
    // Files and databases have these two among their numbers.
    if (this.isCleared || isMissing(value) || value === '' || value === 'NaN') return
    const isNumber = typeof value === 'number'
    const text = typeof value === 'string' ? value : ''
    const form = isNumber ? A_NUMBER : formOf(text)
    const first = this.first ?? form
    this.isCleared = form.kind === 'other' || form.kind !== first.kind
    const isSecondShape = this.samples.length === 1 && form.shape !== first.shape
    if (this.first === undefined || this.isCleared || isSecondShape)
      this.samples.push(isNumber ? value : text)
    this.first = first
    if (isNumber) this.numbers++
    else if (form === first && !this.isCleared) this.hasFirstShape = shapeTest(text, form)
  }
}

function shapeTest(model: string, { kind, shape }: TextForm): (text: string) => boolean {
  if (shape === model) return (text) => text === model
  const offset = kind === 'times' ? /[+-][\d:]+$|$/.exec(model.slice(11))![0] : ''
  const start = model.slice(0, model.length - offset.length)
  const escaped = (text: string): string => text.replace(/\W/g, '[$&]')
  const pattern = new RegExp(`^${escaped(start).replace(/\d/g, '\\d')}${escaped(offset)}$`)
  return (text) => pattern.test(text)
}

function remedyFor(kind: TextForm['kind'], samples: readonly string[]): string {
  if (kind === 'times') return 'cast it to date first'
  if (kind === 'dates') return 'cast it to date first, with a format that says where the day stands'
  return samples.every((text) => NUMBER.test(text))
    ? 'cast it to number first'
    : 'convert it first, as the expression number(replace(field, /[^0-9.-]/, "")) does'
}

function formOf(text: string): TextForm {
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
