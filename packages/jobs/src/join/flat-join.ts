import { NOTHING } from '@keyfold/core/adapter'
import { holding, Watch, type Fields, type Link } from '@keyfold/core/internal'
import { textsOf, type RowTexts } from '../cells/row-texts.js'
import type { Source, Table } from '../cells/table.js'
import { flattener } from './flatten.js'
import type { JoinSide, SideRequest } from './join-side.js'
import type { JoinedLines } from './joined-lines.js'
import { keyRuleOf, type KeyRule } from './key-rule.js'
import type { Keyed } from './keyed.js'
import { keying } from './keying.js'
import { matchingLinks, type JoinKind } from './matching.js'
import { rightNamer } from './right-names.js'
import { SpellingCheck, type Pair } from './spelling-check.js'

/** A join of a job's two inputs into flat rows, in the order of the left one. */
export interface JoinRequest {
  readonly left: SideRequest
  readonly right: SideRequest
  readonly kind: JoinKind
}

/** What becomes of a join's rows. */
interface RowUse {
  /** Whether they may come out while the left file is still being read. */
  readonly mayStream: boolean
  /** Whether any step follows. */
  readonly isRead: boolean
  /** Set if their cells may be copied from the lines of the files. */
  readonly lines: JoinedLines | undefined
}

const OUTER_SIDES = { inner: [], left: ['left'], full: ['left', 'right'] } as const

/**
 * Joins records that come as `{ left }` or `{ right }`. Rows are flattened only once the fields of both
 * files are known, so that a name means one thing in every row.
 */
export class FlatJoin {
  /** In the order in which they are read. With the right one first, the left one need not be kept. */
  readonly sides: readonly [JoinSide, JoinSide]

  constructor(
    private readonly left: JoinSide,
    private readonly right: JoinSide,
  ) {
    this.sides = [right, left]
  }

  /** The flat rows. Their spellings go by the names that those rows have. */
  get table(): Table {
    const { left, right } = this
    const nameOf = rightNamer(left, right)
    const isKnown = left.table.columns !== undefined
    const sources = new Map<string, Source>()
    for (const [name, source] of left.table.sources) sources.set(name, { ...source, column: name })
    const flatNames = (name: string): string[] => {
      const column = nameOf(name, isKnown)
      // If the left file's fields are not known yet, it may turn out to have this name.
      return column === undefined ? [] : isKnown ? [column] : [column, `${name}_right`]
    }
    for (const [name, source] of right.table.sources) {
      for (const column of flatNames(name)) sources.set(column, { ...source, column })
    }
    const types = new Map(left.table.types)
    for (const [name, stored] of right.table.types) {
      // The right key stands in for the left one in a row that has no left record.
      for (const column of new Set([...flatNames(name), nameOf(name, false)!]))
        types.set(column, [...(types.get(column) ?? []), ...stored])
    }
    const others = right.table.columns?.flatMap((name) => nameOf(name, true) ?? [])
    const columns = others && left.table.columns?.concat(others)
    const isWhole = left.keySources.every((source, at) => source && right.keySources[at])
    return {
      columns,
      sources,
      types,
      isFixed: left.table.isFixed && right.table.isFixed && isWhole,
    }
  }

  links(kind: JoinKind, use: RowUse): Link[] {
    const rules = this.left.keyParts.map((part, at) => keyRuleOf(part, this.right.keyParts[at]!))
    const check = new SpellingCheck(rules, OUTER_SIDES[kind])
    const matching = matchingLinks(kind, check, use.mayStream)
    const own = { argument: undefined, reads: [] }
    const reading = {
      ...own,
      ...holding((carrier) => this.readingKeys(rules, textsOf(carrier), use)),
      // A reject shows the record as its file has it.
      onReject: (tagged: unknown) => Object.values(tagged as Fields)[0],
    }
    const flattening = {
      ...own,
      ...holding((carrier) => this.flattening(check, textsOf(carrier), use)),
    }
    return [reading, ...matching, flattening].map((link, index) => ({
      ...link,
      name: 'join',
      isContinuation: index > 0,
    }))
  }

  private readingKeys(rules: readonly KeyRule[], texts: RowTexts, { lines }: RowUse): Link['open'] {
    return (context) => {
      // An `assign` that both files run has one watch, as its path need only match in one of them.
      const watches = new Map<string, Watch>()
      const watchOf = (link: Link): Watch => {
        const paths = JSON.stringify(link.reads.map(({ text }) => text))
        if (!watches.has(paths)) watches.set(paths, new Watch(link, { warn: context.warn }))
        return watches.get(paths)!
      }
      const [ofRight, ofLeft] = this.sides.map((side) => side.open(context, watchOf))
      const [keyRight, keyLeft] = this.sides.map((side) => keying(side, rules, texts, lines))
      return {
        push: (tagged) =>
          'left' in (tagged as Fields)
            ? { left: keyLeft!(ofLeft!((tagged as Fields).left)) }
            : { right: keyRight!(ofRight!((tagged as Fields).right)) },
        flush: () => {
          for (const watch of watches.values()) watch.report('end')
          for (const side of [this.left, this.right]) side.warnOfUnseen(context.warn)
          return []
        },
      }
    }
  }

  private flattening(check: SpellingCheck, texts: RowTexts, use: RowUse): Link['open'] {
    return () => {
      let flatten: ((pair: Pair<Keyed>) => Fields) | undefined
      const push = (pair: Pair<Keyed>): unknown =>
        check.isNeeded(pair)
          ? (flatten ??= flattener(this.left, this.right, texts, use))(pair)
          : NOTHING
      return { push }
    }
  }
}
