import { asDamage, check } from './damage.js'
import type { Page } from './pages.js'

const NO_LEVELS = new Uint8Array(0)

/** A cursor over the entries of one column in one row group. It holds one decoded page. */
export class Column {
  private page: Page = { repetitions: NO_LEVELS, definitions: NO_LEVELS, nextValue: () => null }
  private entry = 0
  private readonly pages: Iterator<Page, void>
  private readonly present: number
  private readonly place: string

  /** `present` is the definition level of an entry that has a value. `place` is for errors. */
  constructor(pages: Iterator<Page, void>, present: number, place: string) {
    this.pages = pages
    this.present = present
    this.place = place
  }

  /** How many of the fields that lead to the next entry are present. */
  definition(): number {
    check(this.hasMore(), 'a column has too few values')
    return this.page.definitions[this.entry]!
  }

  /** Which of the lists around it the next entry continues, from 1; 0 if it starts a record. */
  repetition(): number {
    return this.hasMore() ? (this.page.repetitions[this.entry] ?? 0) : 0
  }

  /** Moves past the next entry, and gives its value. */
  take(): unknown {
    try {
      const isPresent = this.definition() === this.present
      this.entry++
      return isPresent ? this.page.nextValue() : null
    } catch (error) {
      throw asDamage(error, this.place)
    }
  }

  hasMore(): boolean {
    return this.entry < this.page.definitions.length || this.turnPage()
  }

  private turnPage(): boolean {
    try {
      const next = this.pages.next()
      if (next.done === true) return false
      this.page = next.value
      this.entry = 0
      return true
    } catch (error) {
      throw asDamage(error, this.place)
    }
  }
}
