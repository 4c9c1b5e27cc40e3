import { describe, option, words, type Warn } from '@keyfold/core/internal'
import { ANY, type KeyValue } from './key-reader.js'
import type { KeyRule, Side } from './key-rule.js'

/** What the check needs of a record. */
export interface Spelt {
  /** Its place in its file. */
  readonly number: number
  readonly key: readonly unknown[]
  /** For each part of the key. Absent if no part has one. */
  readonly spellings?: readonly KeyValue['spelling'][]
}

export type Pair<Record> = Partial<{ [Name in Side]: Record | null }>

/** Two spellings of one value, which kept two records apart. */
interface Clash {
  readonly rule: KeyRule
  readonly texts: readonly unknown[]
  readonly numbers: Readonly<Record<Side, number>>
}

/** What has happened to a record, as bits. */
const MATCHED = 1
const REFUSED = 2
/** It was refused over a spelling that the user has not confirmed, and can do something about. */
const IN_DOUBT = 4

const SIDES = ['left', 'right'] as const

/** This many clashes are kept, to choose an example from. */
const MOST_CLASHES = 1000

const TIME = /^\d{4}-/

/**
 * The join pairs records by the values of their keys, and this then parts those whose spellings
 * differ. So the result is the same whichever file comes first. It keeps one byte for each record.
 */
export class SpellingCheck {
  private readonly marks = { left: new Marks(), right: new Marks() }
  private readonly clashes: Clash[] = []

  /** `outerSides` are those whose records are kept even without a match. */
  constructor(
    readonly rules: readonly KeyRule[],
    private readonly outerSides: readonly Side[],
  ) {}

  /** Notes a match, if the spellings of two records agree. */
  accept(left: Spelt, right: Spelt): boolean {
    if (firstClash(left, right) >= 0) return false
    this.marks.left.add(left.number, MATCHED)
    this.marks.right.add(right.number, MATCHED)
    return true
  }

  /** Whether a right record has been in any pair. */
  hasChecked(right: Spelt): boolean {
    return this.marks.right.of(right.number) !== 0
  }

  /**
   * Gives nothing if the pair stands. Otherwise it gives each of its records that may be needed by
   * itself. Whether it is, {@link isNeeded} can tell once all pairs have been checked.
   */
  part<Record extends Spelt>({ left, right }: Pair<Record>): Pair<Record>[] | undefined {
    if (!left || !right || this.accept(left, right)) return undefined
    const records = { left, right }
    const at = firstClash(left, right)
    const rule = this.rules[at]!
    const isInDoubt =
      rule.matches === 'spelling' && rule.column !== undefined && !TIME.test(String(left.key[at]))
    const fresh = SIDES.filter(
      (side) => (this.marks[side].of(records[side].number) & REFUSED) === 0,
    )
    for (const side of SIDES)
      this.marks[side].add(records[side].number, isInDoubt ? REFUSED | IN_DOUBT : REFUSED)
    if (fresh.length > 0 && this.clashes.length < MOST_CLASHES) {
      const texts = [right, left].map(({ key, spellings }) => spellings?.[at] ?? key[at])
      this.clashes.push({ rule, texts, numbers: { left: left.number, right: right.number } })
    }
    return fresh
      .filter((side) => this.outerSides.includes(side))
      .map((side) => ({ [side]: records[side] }))
  }

  /** A record that stands by itself is not needed if it has found a match after all. */
  isNeeded({ left, right }: Pair<Spelt>): boolean {
    if (left && right) return true
    return (this.marks[left ? 'left' : 'right'].of((left ?? right)!.number) & MATCHED) === 0
  }

  /** Points out spellings that have cost a record all its matches. */
  report(warn: Warn): void {
    const isLost = (marks: number): boolean => marks === (REFUSED | IN_DOUBT)
    const { clashes } = this
    const clash =
      clashes.find(({ numbers }) =>
        SIDES.some((side) => isLost(this.marks[side].of(numbers[side]))),
      ) ??
      clashes.find(({ rule }) => rule.column !== undefined) ??
      clashes[0]
    if (clash === undefined) return
    const keys = clash.texts.map((text) => describe(text)).join(' and ')
    const { column, parts } = clash.rule
    if (column !== undefined && SIDES.some((side) => this.marks[side].all.some(isLost))) {
      const asText = option('type', { [column]: 'text' })
      const advice =
        (parts.left.source ?? parts.right.source) !== undefined
          ? words`${option('type', { [column]: 'number' })} matches them, and ${asText} confirms that they differ`
          : words`the key is computed from a column that is read as numbers, and ${asText} keeps its spelling`
      const text = words`the keys ${keys} are one number in two spellings, and do not match; ${advice}`
      warn({ code: 'join-key-spelling', path: column, text })
    } else if (!this.marks.left.all.some((marks) => (marks & MATCHED) !== 0)) {
      const text = `no key matched: text finds only the same text, and the files have keys such as ${keys}; to match them by value, compute the key with number() or date()`
      warn({ code: 'no-match', text })
    }
  }
}

/** What has happened to each record of one file, by its number. */
class Marks {
  all = new Uint8Array(0)

  of(number: number): number {
    return this.all[number] ?? 0
  }

  add(number: number, bits: number): void {
    if (number >= this.all.length) {
      const grown = new Uint8Array(2 * number + 1)
      grown.set(this.all)
      this.all = grown
    }
    this.all[number]! |= bits
  }
}

/** The first part of the key in which two records are spelt differently, or -1. */
export function firstClash(left: Spelt, right: Spelt): number {
  const some = left.spellings ?? right.spellings
  if (some === undefined) return -1
  return some.findIndex((_, part) => !agree(left.spellings?.[part], right.spellings?.[part]))
}

function agree(a: KeyValue['spelling'], b: KeyValue['spelling']): boolean {
  return a === b || a === ANY || b === ANY
}
