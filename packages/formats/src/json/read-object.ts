/** JSON's grammar, over a scanner's tokens. Each function gives `undefined` to give up on the record. */
import type { Field, Place } from './place.js'
import type { Scanner } from './scanner.js'
import type { Shape } from './shape.js'
import { compileUsualFields } from './usual-fields.js'

// As in the scanner, characters stand as their codes: 34 is ", 44 is the comma, 58 the colon, 91 and
// 93 are [ and ], and 123 and 125 are { and }.

/** The objects at a place are taken to be like so many that were read there. */
const OBJECTS_TO_LEARN = 100

/** To compare more leads than this is slower than to look one up. */
const MOST_FOLLOWERS = 12

/** The scanner's pool for names. It is the top's number, and the top is never a string. */
const NAMES = 0

/** It may have `levelsLeft` levels. Without a place that is wanted, it is only checked. */
function readValue(scanner: Scanner, place: Place | undefined, levelsLeft: number): unknown {
  const code = scanner.peek()
  if (code === 123 || code === 91) {
    if (levelsLeft === 0) return undefined
    if (code === 91) return readList(scanner, place?.items, levelsLeft - 1)
    if (place === undefined) return checkObject(scanner, levelsLeft - 1)
    return readObject(scanner, place, levelsLeft - 1)
  }
  if (code > 57) return scanner.takeKeyword()
  if (place?.isWanted) return code === 34 ? scanner.takeString(place.number) : scanner.takeNumber()
  return (code === 34 ? scanner.passString() : scanner.passNumber()) ? null : undefined
}

/** Reads the object whose `{` is next. It may have `levelsLeft` more levels inside it. */
export function readObject(scanner: Scanner, place: Place, levelsLeft: number): unknown {
  place.uses++
  if (place.readUsual !== undefined) return place.readUsual(scanner, levelsLeft)
  const object = readFields(scanner, place, undefined, place.empty, levelsLeft)
  if (place.uses === OBJECTS_TO_LEARN) {
    place.readUsual = compileUsualFields(place, { readValue, readRest })
    if (place.readUsual !== undefined) place.uses = place.misses = 0
  }
  return object
}

/** Goes on where generated code has met something else. If that happens often, the place learns anew. */
function readRest(
  scanner: Scanner,
  place: Place,
  last: Field | undefined,
  shape: Shape,
  levelsLeft: number,
): unknown {
  if (++place.misses > place.patience && place.misses > place.uses / 8) {
    place.readUsual = undefined
    place.uses = 0
    place.patience *= 8
  }
  return readFields(scanner, place, last, shape, levelsLeft)
}

/** Reads an object from the end of its field `last`, or else from its `{`. */
function readFields(
  scanner: Scanner,
  place: Place,
  last: Field | undefined,
  before: Shape,
  levelsLeft: number,
): unknown {
  let shape: Shape | undefined = before
  let expected = last === undefined ? place.firstFields : last.followers
  for (let mark = last === undefined ? 123 : 44; ; mark = 44) {
    let field = takeExpected(scanner, expected)
    if (field === undefined) {
      const start = scanner.position
      if (mark === 123) scanner.position++
      if (scanner.take(125)) return place.isWanted ? shape.build() : null
      const name = mark === 123 || scanner.take(44) ? readName(scanner) : undefined
      if (name === undefined) return undefined
      const lead = scanner.raw(start, scanner.position)
      field = place.fields.get(lead) ?? place.addField(name, lead)
      if (field === undefined && place.wants(name)) return undefined
      if (field !== undefined && expected.length < MOST_FOLLOWERS) expected.push(field)
    }
    if (field !== undefined) {
      field.uses++
      field.firstCode = scanner.peek()
    }
    const value = readValue(scanner, field?.place, levelsLeft)
    if (value === undefined) return undefined
    if (field?.place.isWanted) shape = shape.add(field, value)
    if (shape === undefined) return undefined
    expected = field?.followers ?? []
  }
}

function takeExpected(scanner: Scanner, expected: readonly Field[]): Field | undefined {
  for (let index = 0; index < expected.length; index++) {
    const field = expected[index]!
    if (!scanner.takeLiteral(field.literal)) continue
    scanner.lineCount += field.lineCount
    return field
  }
  return undefined
}

/** Takes a name, its colon, and the white space around them. */
function readName(scanner: Scanner): string | undefined {
  const name = scanner.peek() === 34 ? scanner.takeString(NAMES) : undefined
  if (name === undefined || !scanner.take(58)) return undefined
  scanner.peek()
  return name
}

function readList(scanner: Scanner, items: Place | undefined, levelsLeft: number): unknown {
  const list: unknown[] | null = items?.isWanted ? [] : null
  scanner.position++
  if (scanner.take(93)) return list
  do {
    const item = readValue(scanner, items, levelsLeft)
    if (item === undefined) return undefined
    list?.push(item)
  } while (scanner.take(44))
  return scanner.take(93) ? list : undefined
}

function checkObject(scanner: Scanner, levelsLeft: number): null | undefined {
  scanner.position++
  if (scanner.take(125)) return null
  do {
    if (scanner.peek() !== 34 || !scanner.passString() || !scanner.take(58)) return undefined
    if (readValue(scanner, undefined, levelsLeft) === undefined) return undefined
  } while (scanner.take(44))
  return scanner.take(125) ? null : undefined
}
