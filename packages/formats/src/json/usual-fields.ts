import { compile, isIntegerLike, property, WIDEST_GENERATED } from '@keyfold/core/internal'
import { POWERS_OF_TEN } from '../csv/types/short-decimal.js'
import type { Field, ObjectReader, Place } from './place.js'
import { endOfPlainText, type Scanner } from './scanner.js'
import type { Shape } from './shape.js'

/** The plain reader, to which generated code leaves all that is not usual. */
interface PlainReader {
  readonly readValue: (scanner: Scanner, place: Place, levelsLeft: number) => unknown
  readonly readRest: (
    scanner: Scanner,
    place: Place,
    last: Field | undefined,
    shape: Shape,
    levelsLeft: number,
  ) => unknown
}

/** So many of the commonest shapes get an object literal of their own. */
const MOST_LITERALS = 4

/**
 * Generated code for the objects that a place has had since this was last called. It tries their
 * fields in order, any of which may be missing, and builds the object with one literal. At a field
 * that it does not know, the plain reader goes on, so nothing is read twice.
 */
export function compileUsualFields(place: Place, plain: PlainReader): ObjectReader | undefined {
  const fields = inUsualOrder(place)
  const wanted = fields.filter((field) => field.place.isWanted)
  const shapes = place.empty.family()
  const commonest = shapes.filter(({ uses }) => uses > 1).sort((a, b) => b.uses - a.uses)
  const literals = commonest.slice(0, MOST_LITERALS).map((shape) => literalSource(shape, wanted))
  for (const counted of [...place.fields.values(), ...shapes]) counted.uses = 0

  const source = `(scanner, levelsLeft) => {
    const { bytes, view } = scanner
    let at = scanner.position, first, point, end, code, digits, unwanted, last
    ${fields.map(fieldSource).join('\n')}
    scanner.position = at
    const hasEnded = last !== undefined && scanner.take(125)
    if (hasEnded) {
      ${place.isWanted ? literals.join('\n') : 'return null'}
    }
    let shape = place.empty
    ${wanted.map(({ index }) => `if (value${index} !== undefined) shape = shape?.add(field${index}, value${index})`).join('\n')}
    if (shape === undefined) return undefined
    return hasEnded ? shape.build() : readRest(scanner, place, last, shape, levelsLeft)
  }`
  const scope: Record<string, unknown> = { ...plain, endOfPlainText, POWERS_OF_TEN, place }
  for (const field of fields) scope[`field${field.index}`] = field
  return compile<ObjectReader>(source, scope)
}

/** The fields that were met more than once, each before those that have followed it. */
function inUsualOrder({ firstFields }: Place): Field[] {
  const seen = new Set<Field>()
  const backwards: Field[] = []
  function visit(field: Field): void {
    if (field.uses === 0 || seen.has(field)) return
    seen.add(field)
    field.followers.forEach(visit)
    if (field.uses > 1) backwards.push(field)
  }
  firstFields.forEach(visit)
  return backwards.reverse().slice(0, WIDEST_GENERATED)
}

function fieldSource(field: Field): string {
  const { index, lead, lineCount, place } = field
  return `${place.isWanted ? `let value${index}` : ''}
    if (${lead.startsWith('{') ? 'last === undefined && ' : ''}${leadSource(lead)}) {
      at += ${lead.length}
      ${lineCount > 0 ? `scanner.lineCount += ${lineCount}` : ''}
      ${valueSource(field)}
      last = field${index}
    }`
}

/**
 * Compares eight bytes at a time, as a float. Floats are equal if their bits are, but for zeros and
 * NaN, which no eight bytes of valid JSON in UTF-8 stand for.
 */
function leadSource(lead: string): string {
  const bytes = Buffer.from(lead, 'latin1')
  const size = lead.length < 8 ? 4 : 8
  const tests = Array.from({ length: Math.ceil(lead.length / size) }, (_, count) => {
    const offset = Math.min(size * count, lead.length - size)
    return size === 4
      ? `view.getInt32(at + ${offset}, true) === ${bytes.readInt32LE(offset)}`
      : `view.getFloat64(at + ${offset}, true) === ${bytes.readDoubleLE(offset)}`
  })
  return tests.join(' && ')
}

/** Reads a value as `readValue` does, which it calls unless the value is simple and of the usual kind. */
function valueSource({ index, place, firstCode }: Field): string {
  const target = place.isWanted ? `value${index}` : 'unwanted'
  const anyValue = `{
    scanner.position = at
    ${target} = readValue(scanner, field${index}.place, levelsLeft)
    if (${target} === undefined) return undefined
    at = scanner.position
  }`
  if (firstCode === 34) return `${textSource(place, target)} else ${anyValue}`
  if (firstCode <= 57) return `${numberSource(place, target)} else ${anyValue}`
  return anyValue
}

/** Takes text without escapes. */
function textSource({ isWanted, number }: Place, target: string): string {
  return `if (bytes[at] === 34 && bytes[(end = endOfPlainText(view, at + 1))] === 34) {
    ${isWanted ? `${target} = scanner.plainString(${number}, at + 1, end)` : ''}
    at = end + 1
  }`
}

/** Takes a number without an exponent, if it is short enough to be exact, or else to be in range. */
function numberSource({ isWanted }: Place, target: string): string {
  const digits = `for (code = bytes[end]; code >= 48 && code <= 57; code = bytes[++end]) {
    ${isWanted ? 'digits = digits * 10 + (code - 48)' : ''}
  }`
  const value = `digits = end === point ? digits : digits / POWERS_OF_TEN[end - point - 1]
    ${target} = first === at ? digits : -digits`
  return `first = end = bytes[at] === 45 ? at + 1 : at
  digits = 0
  ${digits}
  point = end
  if (code === 46) {
    end++
    ${digits}
  }
  if (
    (point === first + 1 || (point > first && bytes[first] !== 48)) &&
    end !== point + 1 && end - first <= ${isWanted ? 15 : 99} && (code | 32) !== 101
  ) {
    ${isWanted ? value : ''}
    at = end
  }`
}

/** Returns the object if it has just this shape. */
function literalSource(shape: Shape, wanted: readonly Field[]): string {
  const own = shape.fields()
  const present = wanted.filter((field) => own.includes(field))
  // Only the shape's own builder keeps a name such as `2024` in its position.
  if (own.some((field, at) => field !== present[at] || isIntegerLike(field.name))) return ''
  const tests = wanted.map(
    (field) => `value${field.index} ${own.includes(field) ? '!==' : '==='} undefined`,
  )
  const members = own.map(({ name, index }) => `${property(name)}: value${index}`)
  return `if (${tests.join(' && ') || 'true'}) return { ${members.join(', ')} }`
}
