import { compile, WIDEST_GENERATED } from '@keyfold/core/internal'
import { detach } from '../slices.js'
import { literalOf, type Scanner } from './scanner.js'
import type { Place, Shape, UsualFields } from './shape.js'

/** Reads the value at the scanner's position, as `readObject` does for each field. */
type ReadValue = (scanner: Scanner, place: Place | undefined, levelsLeft: number) => unknown

/**
 * Generated code for the fields of a place's usual shape, which takes about half the time of the loop
 * in `readObject`. It stops before the first field that differs, and that loop goes on from there.
 */
export function compileUsualFields(usual: Shape, readValue: ReadValue): UsualFields | undefined {
  const branches = usual.path().slice(0, WIDEST_GENERATED)
  const scope: Record<string, unknown> = { readValue, detach, values: usual.place.values }
  const fields: string[] = []
  scope.shape0 = usual.place.empty
  for (const { spelling, literal, place, shape } of branches) {
    if (literal === undefined) break
    const index = fields.length
    scope[`place${index}`] = place
    scope[`shape${index + 1}`] = shape
    const target = place === undefined ? undefined : `values[${shape.valueCount - 1}]`
    fields.push(nameSource(spelling, index) + valueSource(target, index))
  }
  const source = `(scanner, levelsLeft) => {
    const { bytes, view, text } = scanner
    let at = scanner.position, end, code, value
    ${fields.join('\n')}
    scanner.position = at
    return shape${fields.length}
  }`
  return compile<UsualFields>(source, scope)
}

/** The name enters the code only as numbers. After a comma or a colon, there may be one space. */
function nameSource(spelling: string, index: number): string {
  const { length, words } = literalOf(spelling)
  const differences = Array.from(words, (word, number) => {
    return `view.getInt32(end + ${Math.min(4 * number, length - 4)}, true) !== ${word}`
  })
  if (index > 0) differences.unshift('bytes[at] !== 44')
  return `end = ${index === 0 ? 'at' : 'bytes[at + 1] === 32 ? at + 2 : at + 1'}
    if (${differences.join(' || ')}) {
      scanner.position = at
      return shape${index}
    }
    at = end + ${length}
    if (bytes[at] === 32) at++
  `
}

/** Text without escapes is read in place. `target` takes the value, if it is wanted. */
function valueSource(target: string | undefined, index: number): string {
  return `end = at
    code = bytes[at]
    if (code === 34) do code = bytes[++end]; while (code > 34 ? code !== 92 : code === 32 || code === 33)
    if (code === 34) {
      ${target === undefined ? '' : `${target} = detach(text.slice(at + 1, end))`}
      at = end + 1
    } else {
      scanner.position = at
      value = end === at && code >= 45 && code <= 57
        ? scanner.takeNumber(${target !== undefined})
        : readValue(scanner, place${index}, levelsLeft)
      if (value === undefined) return undefined
      ${target === undefined ? '' : `${target} = value`}
      at = scanner.position
    }`
}
