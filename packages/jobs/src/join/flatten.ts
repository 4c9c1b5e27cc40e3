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
import type { Pair, Spelt } from './spelling-check.js'

/** A record on its way through the join. */
export interface Keyed extends Spelt {
  readonly record: Fields
  readonly text: RowText
}

/** The name of a right field in a flat row, unless it is left out. */
export type RightNamer = (name: string, hasLeft: boolean) => string | undefined

type Entries<Value> = readonly (readonly [name: string, value: Value])[]

/**
 * A right field keeps its name, unless the left file has it. Its key is left out or, in a row
 * without a left record, stands in for the left key.
 */
export function rightNamer(left: JoinSide, right: JoinSide): RightNamer {
  const [leftKeys, rightKeys] = [left.keyNames, right.keyNames]
  const leftNames = new Set([...left.fields.keys(), ...leftKeys])
  const taken = new Set([...leftNames, ...right.fields.keys()])
  const freeNames = new Map<string, string>()
  for (const name of right.fields.keys()) {
    let free = name
    if (leftNames.has(name)) while (taken.has(free)) free += '_right'
    taken.add(free)
    freeNames.set(name, free)
  }
  return (name, hasLeft) => {
    const part = rightKeys.indexOf(name)
    if (part >= 0 && hasLeft) return undefined
    return leftKeys[part] ?? freeNames.get(name) ?? name
  }
}

/** Makes flat rows of pairs, and makes their spellings the current ones. The fields of both files must be known. */
export function flattener(
  leftSide: JoinSide,
  rightSide: JoinSide,
  texts: RowTexts,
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

  return ({ left, right }) => {
    const spellings =
      (left?.text ?? right?.text) &&
      merged(spellingsOf(leftSide, left?.text), spellingsOf(rightSide, right?.text), !!left)
    texts.current = spellings && spellings.length > 0 ? spellings : undefined
    const ofRight = right?.record ?? noRight
    if (left && mergeFixed !== undefined) return mergeFixed(left.record, ofRight)
    return recordOf(merged(fieldEntries(left?.record ?? noLeft), fieldEntries(ofRight), !!left))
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
