import type { JoinSide } from './join-side.js'

/** The name of a right field in a flat row, unless it is left out. */
export type RightNamer = (name: string, hasLeft: boolean) => string | undefined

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
