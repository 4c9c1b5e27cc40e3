import { wrongType } from '../error/describe.js'
import { isMissing } from '../kind/kinds.js'
import { lazyReader } from '../path/compile-reader.js'
import { Draft } from '../path/draft.js'
import type { Query } from '../path/query.js'
import { isBranch, type Branch } from '../path/tree.js'
import { reachOf } from './reach.js'
import { Rebuilder } from './rebuilder.js'

type Push = (record: unknown) => unknown

/** Puts the one value at a definite path. `add` rejects the record rather than overwrite a value. */
export function writerAt(path: Query, how: 'set' | 'add' = 'set'): Rebuilder {
  return new Rebuilder(reachOf([path]), (record, values) => {
    const draft = new Draft(record)
    draft[how](path.locate(record), values[0])
    return draft.finish()
  })
}

/** Removes the matches of each path. */
export function removerOf(paths: readonly Query[]): Rebuilder {
  return new Rebuilder(reachOf(paths), (record) => {
    const draft = new Draft(record)
    for (const path of paths) path.forEach(record, (_, location) => draft.remove(location))
    return draft.finish()
  })
}

/** Replaces the tree at `at`. A record that has no tree there passes unchanged. */
export function treeReplacer(at: Query, replace: (tree: Branch, record: unknown) => unknown): Push {
  const [read, writer] = [lazyReader(at), writerAt(at)]
  return (record) => {
    const tree = read(record)
    if (isMissing(tree) && at.segments.length > 0) return record
    if (!isBranch(tree)) throw wrongType('an object or a Map', tree, at.text)
    return writer.edit(record, [replace(tree, record)])
  }
}
