/** The columns of rows that need not all have the same fields. */
export class ColumnSet {
  /** In first-seen order. A column's place here is its number. */
  readonly names: string[] = []
  private readonly numbers = new Map<string, number>()
  /** For each column, those that were first seen just before it. Under -1, those seen last. */
  private readonly before = new Map<number, number[]>()

  /** The numbers of a row's columns. */
  add(names: readonly string[]): number[] {
    let fresh: number[] = []
    const numbers = names.map((name) => {
      let number = this.numbers.get(name)
      if (number === undefined) {
        this.numbers.set(name, (number = this.names.push(name) - 1))
        fresh.push(number)
      } else if (fresh.length > 0) {
        this.placeBefore(number, fresh)
        fresh = []
      }
      return number
    })
    if (fresh.length > 0) this.placeBefore(-1, fresh)
    return numbers
  }

  /** The columns' numbers in the pipeline's order: one that the first rows lacked is still in its place. */
  order(): number[] {
    const reversed: number[] = []
    const stack = [...(this.before.get(-1) ?? [])]
    for (let number = stack.pop(); number !== undefined; number = stack.pop()) {
      reversed.push(number)
      for (const earlier of this.before.get(number) ?? []) stack.push(earlier)
    }
    return reversed.reverse()
  }

  /** The columns' names, in that order. */
  orderedNames(): string[] {
    return this.order().map((number) => this.names[number]!)
  }

  private placeBefore(number: number, fresh: readonly number[]): void {
    const placed = this.before.get(number) ?? []
    for (const each of fresh) placed.push(each)
    this.before.set(number, placed)
  }
}
