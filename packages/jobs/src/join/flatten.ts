import {
  compileLiteral,
  fieldEntries,
  literal,
  recordOf,
  type Fields,
} from '@keyfold/core/internal'
import type { RowText } from '@keyfold/formats/internal'
import type { RowTexts } from '../cells/row-texts.js'
import type { JoinSide } from './join-side.js'
import type { JoinedLines } from './joined-lines.js'
import type { Keyed } from './keyed.js'
import { rightNamer, type RightNamer } from './right-names.js'
import type { Pair } from './spelling-check.js'

type Entries<Value> = readonly (readonly [name: string, value: Value])[]

/**
 * Makes flat rows of pairs, and makes their line or their spellings the current text. The fields of both
 * files must be known. Unless `isRead` is set, nothing looks at a row that has a line.
 */
export function flattener(
  leftSide: JoinSide,
  rightSide: JoinSide,
  texts: RowTexts,
  { lines, isRead }: { readonly lines: JoinedLines | undefined; readonly isRead: boolean },
): (pair: Pair<Keyed>) => Fields {
  const nameOf = rightNamer(leftSide, rightSide)
  const [noLeft, noRight] = [leftSide, rightSide].map(({ fields }) =>
    // A row without a match has the other file's columns all the same, with nothing in them.
    recordOf([...fields].flatMap(([name, isSingle]) => (isSingle ? [[name, undefined]] : []))),
  ) as [Fields, Fields]
  const mergeFixed = compileMerge(leftSide, rightSide, nameOf)

  function merged<Value>(
    left: Entries<Value>,
    right: Entries<Value>,
    hasLeft: boolean,
  ): Entries<Value> {
    const entries = [...left]
    for (const [name, value] of right) {
      const flatName = nameOf(name, hasLeft)
      if (flatName !== undefined) entries.push([flatName, value])
    }
    return entries
  }
  const spellingsOf = (side: JoinSide, text: RowText): Entries<string> =>
    typeof text === 'object' ? text.filter(([name]) => side.table.sources.has(name)) : []

  function merge(left: Fields | undefined, right = noRight): Fields {
    if (left && mergeFixed !== undefined) return mergeFixed(left, right)
    return recordOf(merged(fieldEntries(left ?? noLeft), fieldEntries(right), !!left))
  }

  return (pair) => {
    texts.current = lines?.lineOf(pair.left, pair.right)
    if (texts.current !== undefined)
      return isRead ? merge(pair.left!.record, pair.right?.record) : noLeft
    const left = pair.left && (lines?.withValues('left', pair.left) ?? pair.left)
    const right = pair.right && (lines?.withValues('right', pair.right) ?? pair.right)
    if (left?.text ?? right?.text) {
      const spellings = merged(
        spellingsOf(leftSide, left?.text),
        spellingsOf(rightSide, right?.text),
        !!left,
      )
      if (spellings.length > 0) texts.current = spellings
    }
    return merge(left?.record, right?.record)
  }
}

/** For two tables: generated code that makes the row with one literal, which saves listing the fields of each. */
function compileMerge(
  left: JoinSide,
  right: JoinSide,
  nameOf: RightNamer,
): ((left: Fields, right: Fields) => Fields) | undefined {
  if (!left.table.isFixed || !right.table.isFixed) return undefined
  const sources = new Map<string, string>()
  for (const name of left.fields.keys()) sources.set(name, `left[${literal(name)}]`)
  for (const name of right.fields.keys()) {
    const flatName = nameOf(name, true)
    if (flatName !== undefined) sources.set(flatName, `right[${literal(name)}]`)
  }
  const pair = { left: {}, right: {} }
  const statements = `const { left, right } = pair
    ${Array.from(sources.values(), (source, place) => `const value${place} = ${source}`).join('\n')}`
  const build = compileLiteral([...sources.keys()], statements, { pair })
  if (build === undefined) return undefined
  return (ofLeft, ofRight) => {
    pair.left = ofLeft
    pair.right = ofRight
    return build()
  }
}
