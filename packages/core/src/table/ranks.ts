/** The ranks of rows. They nearly always count up by one, and then take no memory. */
export class Ranks {
  /** Every rank, once one has been out of step. */
  listed: number[] = []
  private first = 0
  private length = 0

  push(rank: number): void {
    if (this.length === 0) this.first = rank
    if (this.listed.length === 0 && rank !== this.first + this.length) {
      this.listed = Array.from({ length: this.length }, (_, row) => this.first + row)
    }
    if (this.listed.length > 0) this.listed.push(rank)
    this.length++
  }

  at(row: number): number {
    return this.listed.length === 0 ? this.first + row : this.listed[row]!
  }
}
