import { KeyfoldError } from '@keyfold/core'
import { narrowBigint, recordOf } from '@keyfold/core/internal'
import { isNode, isScalar, isSeq, LineCounter, parseDocument, visit, type Node } from 'yaml'

/** A YAML or JSON text, parsed. */
export interface Parsed {
  readonly value: unknown
  /** The line of a step, or of the first of these words that stands in it. */
  lineOf(index: number, words: readonly string[]): number | undefined
}

/** JSON is YAML, so one parser gives lines for both. */
export function parseYaml(text: string, file: string): Parsed {
  const lineCounter = new LineCounter()
  const lineAt = (offset: number | undefined): number | undefined =>
    offset === undefined ? undefined : lineCounter.linePos(offset).line
  const document = parseDocument(withoutEmptyEnd(text.replace(/\r\n?/g, '\n')), {
    lineCounter,
    intAsBigInt: true,
    merge: true,
    prettyErrors: false,
    stringKeys: true,
  })
  // A warning is for an unknown tag, which would otherwise be passed over.
  const [fault] = [...document.errors, ...document.warnings]
  if (fault !== undefined) {
    if (fault.code === 'MULTIPLE_DOCS')
      fault.message = 'it has a second document, after ---; a pipeline is one list'
    const hint = /flow (map|seq)/i.test(fault.message)
      ? ' (inside { } or [ ], quote a path that has brackets)'
      : ''
    throw new KeyfoldError('bad-option', fault.message + hint, { file, line: lineAt(fault.pos[0]) })
  }
  let value: unknown
  try {
    value = toData(document.toJS({ mapAsMap: true }))
  } catch (error) {
    throw new KeyfoldError(
      'bad-option',
      `its aliases cannot be expanded: ${(error as Error).message}`,
      { file },
    )
  }
  return {
    value,
    lineOf(index, words) {
      const step: unknown = isSeq(document.contents)
        ? document.contents.items[index]
        : document.contents
      if (!isNode(step)) return undefined
      const scalars = new Map<unknown, Node>()
      visit(step, (_, node) => {
        if (isScalar(node) && !scalars.has(node.value)) scalars.set(node.value, node)
      })
      const node =
        words.map((word) => scalars.get(word)).find((found) => found !== undefined) ?? step
      return lineAt(node.range?.[0])
    },
  }
}

/** A `---` with nothing but comments after it starts no second document worth refusing. */
function withoutEmptyEnd(text: string): string {
  const lines = text.split('\n')
  const last = lines.findLastIndex(
    (line) => !/^(?:---|\.\.\.)?(?:(?:^|\s)\s*(?:#.*)?)?$/.test(line),
  )
  const marker = lines.findIndex((line, index) => index > last && line.startsWith('---'))
  return marker < 0 ? text : `${lines.slice(0, marker).join('\n')}\n`
}

/** Maps keep the order of integer-like names, and bigints the digits of long integers. */
function toData(value: unknown): unknown {
  if (typeof value === 'bigint') return narrowBigint(value)
  if (Array.isArray(value)) return value.map(toData)
  return value instanceof Map
    ? recordOf(Array.from(value, ([name, inner]) => [String(name), toData(inner)]))
    : value
}
