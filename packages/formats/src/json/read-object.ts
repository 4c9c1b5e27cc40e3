/** JSON's grammar, over a scanner's tokens. Each function gives `undefined` to give up on the record. */
import { detach } from '../slices.js'
import type { Scanner } from './scanner.js'
import type { Branch, Place, Shape } from './shape.js'
import { compileUsualFields } from './usual-fields.js'

const QUOTE = 34
const COMMA = 44
const COLON = 58
const OPEN_LIST = 91
const CLOSE_LIST = 93
export const OPEN_OBJECT = 123
const CLOSE_OBJECT = 125

/** The first shape at a place that so many objects have is taken for the usual one. */
const USUAL = 100

/** Without a place, the value is only checked. */
function readValue(scanner: Scanner, place: Place | undefined, levelsLeft: number): unknown {
  const code = scanner.peek()
  if (code !== OPEN_OBJECT && code !== OPEN_LIST)
    return scanner.takeScalar(code, place !== undefined)
  if (levelsLeft === 0) return undefined
  if (code === OPEN_LIST) return readList(scanner, place?.items, levelsLeft - 1)
  return place ? readObject(scanner, place, levelsLeft - 1) : checkObject(scanner, levelsLeft - 1)
}

/** Reads the object whose `{` is next. It may have `levelsLeft` more levels inside it. */
export function readObject(scanner: Scanner, place: Place, levelsLeft: number): unknown {
  scanner.position++
  let shape = place.usualFields === undefined ? place.empty : place.usualFields(scanner, levelsLeft)
  if (shape === undefined) return undefined
  while (!scanner.take(CLOSE_OBJECT)) {
    if (shape !== place.empty && !scanner.take(COMMA)) return undefined
    const branch = readName(scanner, shape)
    const value = branch && readValue(scanner, branch.place, levelsLeft)
    if (branch === undefined || value === undefined) return undefined
    if (branch.place !== undefined) place.values[shape.valueCount] = value
    shape = branch.shape
  }
  if (place.usualFields === undefined && ++shape.uses === USUAL)
    place.usualFields = compileUsualFields(shape, readValue)
  return shape.build()
}

function readName(scanner: Scanner, shape: Shape): Branch | undefined {
  if (scanner.peek() !== QUOTE) return undefined
  const { branches } = shape
  for (let index = 0; index < branches.length; index++) {
    const branch = branches[index]!
    if (branch.literal !== undefined && scanner.takeLiteral(branch.literal)) return branch
  }
  return readOtherName(scanner, shape)
}

/** A name that is new, or is not ASCII. */
function readOtherName(scanner: Scanner, shape: Shape): Branch | undefined {
  const start = scanner.position
  const known = shape.branches.find(
    ({ literal, spelling }) => !literal && scanner.text.startsWith(spelling, start),
  )
  if (known !== undefined) {
    scanner.position += known.spelling.length
    return known
  }
  const name = scanner.takeString(true)
  if (typeof name !== 'string' || scanner.text.charCodeAt(scanner.position++) !== COLON)
    return undefined
  return shape.grow(name, detach(scanner.text.slice(start, scanner.position)))
}

function readList(scanner: Scanner, items: Place | undefined, levelsLeft: number): unknown {
  const list: unknown[] = []
  scanner.position++
  if (scanner.take(CLOSE_LIST)) return list
  do {
    const item = readValue(scanner, items, levelsLeft)
    if (item === undefined) return undefined
    if (items !== undefined) list.push(item)
  } while (scanner.take(COMMA))
  return scanner.take(CLOSE_LIST) ? list : undefined
}

function checkObject(scanner: Scanner, levelsLeft: number): null | undefined {
  scanner.position++
  if (scanner.take(CLOSE_OBJECT)) return null
  do {
    const isNamed = scanner.peek() === QUOTE && scanner.takeString(false) === null
    if (!isNamed || !scanner.take(COLON)) return undefined
    if (readValue(scanner, undefined, levelsLeft) === undefined) return undefined
  } while (scanner.take(COMMA))
  return scanner.take(CLOSE_OBJECT) ? null : undefined
}
