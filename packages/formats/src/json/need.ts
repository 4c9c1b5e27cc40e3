import type { ParserSettings } from '../parser.js'

/** Stands in a path for each item of a list. */
const EACH_ITEM = 0

/** Stands for no field at all, so that a path which ends with it asks only for what leads there. */
const NO_FIELD = 1

/** The parts of a value that are to be built, each as the path to it. An empty path means all of it. */
export type Need = readonly (readonly (string | typeof EACH_ITEM | typeof NO_FIELD)[])[]

const ALL: Need = [[]]

/** What is needed of each record. */
export function needOf({ needed, neededItems }: ParserSettings): Need {
  if (needed === undefined) return ALL
  if (neededItems === undefined) return [...needed, [NO_FIELD]]
  const { list, paths } = neededItems
  const others = needed.filter((path) => JSON.stringify(path) !== JSON.stringify(list))
  const inItem: Need = [...paths, [NO_FIELD]]
  // A lone value counts as a list of one.
  const inList: Need = inItem.flatMap((path) => [path, [EACH_ITEM, ...path]])
  return [...others, ...inList.map((path) => [...list, ...path])]
}

/** Unless more is known, a list that is needed at all is needed whole. */
export function needOfItems(need: Need): Need {
  const inItems = needOfField(need, EACH_ITEM)
  return need.length > 0 && inItems.length === 0 ? ALL : inItems
}

export function needOfField(need: Need, key: string | typeof EACH_ITEM): Need {
  if (need.some((path) => path.length === 0)) return ALL
  return need.filter(([first]) => first === key).map((path) => path.slice(1))
}
