import { readKeySelector } from '../key/by.js'
import { hashKey } from '../key/key-hash.js'
import type { CheckSelector, Selector } from '../path/check-types.js'
import {
  createAggregator,
  overValues,
  type Aggregator,
  type Reducer,
  type Sliding,
} from './aggregator.js'

/**
 * A HyperLogLog. The first 14 bits of a value's hash choose a register, which remembers the highest
 * rank that it has met: one more than the zeros that lead the other 38 bits.
 */
const REGISTERS = 2 ** 14
const RANK_BITS = 38
const RANK_RANGE = 2 ** RANK_BITS

/** Up to here the hashes themselves are kept, which is smaller, and counts exactly. */
const MOST_HASHES = 1024

interface Dense {
  readonly registers: Uint8Array
  /** How many registers hold each rank, so that a running result need not visit them all. */
  readonly histogram: Uint16Array
}

/** Sorted hashes or registers, by how many values there are alone: never by how they arrived. */
type Sketch = number[] | Dense

function add(sketch: Sketch, hash: number): Sketch {
  if (!Array.isArray(sketch)) return addToRegisters(sketch, hash)
  const place = placeOf(sketch, hash)
  if (sketch[place] === hash) return sketch
  // A first splice would reserve room for seventeen, and most groups of a large table stay small.
  if (sketch.length === 0) return [hash]
  sketch.splice(place, 0, hash)
  return sketch.length > MOST_HASHES ? toDense(sketch) : sketch
}

/** The position of the first hash that is not below this one. */
function placeOf(hashes: readonly number[], hash: number): number {
  let low = 0
  let high = hashes.length
  while (low < high) {
    const middle = (low + high) >> 1
    if (hashes[middle]! < hash) low = middle + 1
    else high = middle
  }
  return low
}

function toDense(hashes: readonly number[]): Dense {
  const dense = { registers: new Uint8Array(REGISTERS), histogram: new Uint16Array(RANK_BITS + 2) }
  dense.histogram[0] = REGISTERS
  return hashes.reduce(addToRegisters, dense)
}

function addToRegisters(dense: Dense, hash: number): Dense {
  raise(dense, registerOf(hash), rankOf(hash))
  return dense
}

function registerOf(hash: number): number {
  return Math.floor(hash / RANK_RANGE)
}

function rankOf(hash: number): number {
  const rest = hash - registerOf(hash) * RANK_RANGE
  // `clz32` sees 32 bits: the upper ones of the 38 or, if those are all zero, the last six.
  const zeros = rest >= 64 ? Math.clz32(rest / 64) : 6 + Math.clz32(rest)
  return zeros + 1
}

function raise(dense: Dense, register: number, rank: number): void {
  if (rank > dense.registers[register]!) setRank(dense, register, rank)
}

function setRank({ registers, histogram }: Dense, register: number, rank: number): void {
  histogram[registers[register]!]!--
  histogram[rank]!++
  registers[register] = rank
}

function merge(earlier: Sketch, later: Sketch): Sketch {
  if (Array.isArray(later)) return later.reduce(add, earlier)
  const dense = Array.isArray(earlier) ? toDense(earlier) : earlier
  later.registers.forEach((rank, register) => raise(dense, register, rank))
  return dense
}

/** Ertl's estimator, which needs no table of corrections at any size. */
function estimate({ histogram }: Dense): number {
  let weight = 0
  for (let rank = RANK_BITS + 1; rank >= 1; rank--) weight = (weight + histogram[rank]!) / 2
  weight += REGISTERS * weightOfEmpty(histogram[0]! / REGISTERS)
  return Math.max(Math.round((REGISTERS * REGISTERS) / (2 * Math.LN2 * weight)), MOST_HASHES + 1)
}

/** The sum of `share` and, for each k from 1, `2^(k-1) * share^(2^k)`. */
function weightOfEmpty(share: number): number {
  let weight = share
  let power = share
  for (let factor = 1; power > 1e-20; factor *= 2) {
    power *= power
    weight += power * factor
  }
  return weight
}

/** How often each number is there. */
type Tally = Map<number, number>

/** Returns the new count. */
function tally(counts: Tally, number: number, change: 1 | -1): number {
  const count = (counts.get(number) ?? 0) + change
  if (count === 0) counts.delete(number)
  else counts.set(number, count)
  return count
}

/** Registers that also know which lower ranks they have met, and so can fall back to those. */
interface Reversible extends Dense {
  /** For each register and rank, by {@link slotOf}: how many different hashes have them. */
  readonly met: Tally
}

function slotOf(register: number, rank: number): number {
  return rank * REGISTERS + register
}

function enter(dense: Reversible, hash: number): void {
  tally(dense.met, slotOf(registerOf(hash), rankOf(hash)), 1)
  addToRegisters(dense, hash)
}

function leave(dense: Reversible, hash: number): void {
  const register = registerOf(hash)
  tally(dense.met, slotOf(register, rankOf(hash)), -1)
  let rank = dense.registers[register]!
  while (rank > 0 && !dense.met.has(slotOf(register, rank))) rank--
  setRank(dense, register, rank)
}

/** Saves merging 16,384 registers for each result. They are made when they are first needed. */
export const slidingRegisters: Sliding<
  number,
  { readonly hashes: Tally; dense: Reversible | undefined }
> = {
  create: () => ({ hashes: new Map(), dense: undefined }),
  add(state, hash) {
    if (tally(state.hashes, hash, 1) > 1) return
    if (state.dense !== undefined) enter(state.dense, hash)
    else if (state.hashes.size > MOST_HASHES) {
      state.dense = { ...toDense([]), met: new Map() }
      for (const each of state.hashes.keys()) enter(state.dense, each)
    }
  },
  remove({ hashes, dense }, oldest) {
    if (tally(hashes, oldest, -1) === 0 && dense !== undefined) leave(dense, oldest)
  },
  result: ({ hashes, dense }) => (hashes.size > MOST_HASHES ? estimate(dense!) : hashes.size),
}

/** Registers are saved as text, a character each: `0` for rank 0, and so on up the alphabet. */
const ZERO = 48

const counting: Reducer<number, Sketch> = {
  create: () => [],
  add,
  merge,
  result: (sketch) => (Array.isArray(sketch) ? sketch.length : estimate(sketch)),
  sliding: { keeps: 'registers' },
  save: (sketch) =>
    Array.isArray(sketch)
      ? sketch
      : Array.from(sketch.registers, (rank) => String.fromCharCode(ZERO + rank)).join(''),
  load(saved) {
    if (typeof saved !== 'string') return saved as number[]
    const dense = toDense([])
    for (let at = 0; at < REGISTERS; at++) raise(dense, at, saved.charCodeAt(at) - ZERO)
    return dense
  },
}

/**
 * How many different values there are, compared as keys are: exactly up to 1,024, and beyond that
 * with a standard error of 0.8%. Keeps at most 17 kB.
 */
export function approxDistinct<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S>,
): Aggregator<T, number> {
  return createAggregator('approxDistinct', of, () =>
    overValues(readKeySelector('of', of), counting, hashKey),
  )
}
