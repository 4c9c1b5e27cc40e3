const PAGE_BITS = 15
const PAGE_SIZE = 2 ** PAGE_BITS

/** A list that only grows. An array of millions is copied again and again on its way there; pages are not. */
export class PagedList {
  length = 0
  /** The first page grows as an array does, so that a short list stays small. */
  readonly pages: unknown[][] = [[]]

  push(item: unknown): void {
    const page = this.length >>> PAGE_BITS
    if (page === this.pages.length) this.pages.push(new Array<unknown>(PAGE_SIZE))
    this.pages[page]![this.length++ % PAGE_SIZE] = item
  }

  at(position: number): unknown {
    return this.pages[position >>> PAGE_BITS]![position % PAGE_SIZE]
  }
}
