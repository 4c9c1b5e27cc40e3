/** Bounds on what an expression makes. Each call inside another can multiply a value's size. */
import { KeyfoldError } from '@keyfold/core'

const LONGEST_TEXT = 50_000_000

/** What a character takes at most, and about what a short text in a list does. */
const CHARACTER_BYTES = 2
const ITEM_BYTES = 64

/** Every heap has room for this much, so ordinary values never ask how large it is. */
const ALWAYS_FITS = 2 ** 20

/** The longest text that needs no check. */
export const SHORT_TEXT: number = ALWAYS_FITS / CHARACTER_BYTES

/** V8 cannot make a text of twice this size, whatever its heap. */
const MOST_BYTES = 2 ** 29

/** The part of V8's limit that is for new objects, where a large value cannot stay. */
const YOUNG_GENERATION = 48 * 2 ** 20

/** A value is copied several times on its way to a file, so it gets only a share of the heap. */
const HEAP_SHARE = 1 / 8

/** How Node and Chromium tell the size of the heap, without an import that other hosts would lack. */
interface Host {
  readonly process?: {
    getBuiltinModule?(name: 'v8'): { getHeapStatistics(): { heap_size_limit: number } } | undefined
  }
  readonly performance?: { readonly memory?: { readonly jsHeapSizeLimit: number } }
}

let room: number | undefined

function measureRoom(): number {
  const { process, performance } = globalThis as Host
  const heap =
    process?.getBuiltinModule?.('v8')?.getHeapStatistics().heap_size_limit ??
    performance?.memory?.jsHeapSizeLimit ??
    Infinity
  return Math.min(MOST_BYTES, (heap - YOUNG_GENERATION) * HEAP_SHARE)
}

/** Rejects the record if a value of so many characters and items could exhaust the heap. */
export function checkRoom(characters: number, items = 0): void {
  const bytes = characters * CHARACTER_BYTES + items * ITEM_BYTES
  if (bytes <= ALWAYS_FITS || bytes <= (room ??= measureRoom())) return
  const megabytes = Math.max(1, Math.floor(room / 2 ** 20))
  const advice = room < MOST_BYTES ? "; Node's --max-old-space-size gives a larger heap" : ''
  const reason = `it would take more than the ${megabytes} MB that one value may have here${advice}`
  throw new KeyfoldError('too-large', reason)
}

/** For a function that can make a long text from short ones. */
export function checkLength(length: number): void {
  if (length > LONGEST_TEXT)
    throw new KeyfoldError('too-large', 'the text would be longer than 50,000,000 characters')
  checkRoom(length)
}
