/** Positions, each with a 64-bit key in two halves, and room to sort them. */
export class RadixSorter {
  readonly positions: Uint32Array
  readonly high: Uint32Array
  readonly low: Uint32Array
  private readonly spare: Lists
  private readonly counts = new Uint32Array(256)

  constructor(length: number) {
    const list = (): Uint32Array => new Uint32Array(length)
    this.positions = list()
    this.high = list()
    this.low = list()
    this.spare = [list(), list(), list()]
    for (let position = 0; position < length; position++) this.positions[position] = position
  }

  /** Sorts a stretch by its keys, stably, a byte at a time from the last. Bytes that all share are skipped. */
  sort(start: number, end: number): void {
    const { counts } = this
    let from: Lists = [this.positions, this.high, this.low]
    let to = this.spare
    const differing = [0, differingBits(this.high, start, end), differingBits(this.low, start, end)]
    for (const half of [2, 1]) {
      for (let shift = 0; shift < 32; shift += 8) {
        if (((differing[half]! >>> shift) & 255) === 0) continue
        const digits = from[half]!
        counts.fill(0)
        for (let index = start; index < end; index++) counts[(digits[index]! >>> shift) & 255]!++
        for (let digit = 0, next = start; digit < 256; digit++) {
          const count = counts[digit]!
          counts[digit] = next
          next += count
        }
        deal(from, to, digits, shift, counts, start, end)
        ;[from, to] = [to, from]
      }
    }
    if (from === this.spare)
      from.forEach((list, index) => to[index]!.set(list.subarray(start, end), start))
  }
}

type Lists = readonly [Uint32Array, Uint32Array, Uint32Array]

function deal(
  from: Lists,
  to: Lists,
  digits: Uint32Array,
  shift: number,
  next: Uint32Array,
  start: number,
  end: number,
): void {
  const [positions, high, low] = from
  const [newPositions, newHigh, newLow] = to
  for (let index = start; index < end; index++) {
    const place = next[(digits[index]! >>> shift) & 255]!++
    newPositions[place] = positions[index]!
    newHigh[place] = high[index]!
    newLow[place] = low[index]!
  }
}

function differingBits(keys: Uint32Array, start: number, end: number): number {
  let bits = 0
  for (let index = start; index < end; index++) bits |= keys[index]! ^ keys[start]!
  return bits
}
