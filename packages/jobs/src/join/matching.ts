import { join, orderBy } from '@keyfold/core'
import { NOTHING } from '@keyfold/core/adapter'
import {
  linksOf,
  type Context,
  type Divisible,
  type Held,
  type Link,
  type MatchWatcher,
  type Stage,
} from '@keyfold/core/internal'
import { RightIndex } from './right-index.js'
import type { Pair, SpellingCheck, Spelt } from './spelling-check.js'

export type JoinKind = 'inner' | 'left' | 'full'

/**
 * The links that turn all the `{ right }` records, and then all the `{ left }` ones, into pairs in the
 * order of the left file. If the right records fit in memory, the first link does all that, and keeps no
 * left one. If not, it hands them to the `join` step, whose pairs are then checked and sorted.
 *
 * Unless `mayStream` is set, no pair comes out before the end of the input.
 */
export function matchingLinks(kind: JoinKind, check: SpellingCheck, mayStream: boolean): Link[] {
  const on = check.rules.map((_, part) => `key[${part}]`)
  // These get our own wrappers, which hold the texts, and have no path to be misspelt.
  const [joining, restoring, sorting] = [
    ...linksOf(join<unknown, string[], JoinKind>({ on, kind })),
    ...linksOf(orderBy('left.number')),
  ].map((link): Link => ({ ...link, reads: [], openWith: undefined })) as [Link, Link, Link]
  let matcher: Matcher

  const openChecking: Link['open'] = (context) => ({
    push(pair) {
      const parted = matcher.hasSpilled ? check.part(pair as Pair<Spelt>) : undefined
      return parted === undefined ? pair : context.emitAll(parted)
    },
    flush() {
      check.report(context.warn)
      return []
    },
  })
  const openSorting: Link['open'] = (context) => {
    const stage = sorting.open(context)
    if (!mayStream) return stage
    return { ...stage, push: (pair) => (matcher.hasSpilled ? stage.push(pair) : pair) }
  }
  return [
    {
      ...joining,
      open: (context) => (matcher = new Matcher(kind, check, context, joining.open(context))),
    },
    restoring,
    { name: 'join', argument: undefined, reads: [], open: openChecking },
    { ...sorting, open: openSorting },
  ]
}

/** Keeps the right records, and pairs each left one as it comes. */
class Matcher implements Stage {
  hasSpilled = false
  readonly divisible: Divisible
  private index = new RightIndex<Spelt>()
  private hasLeft = false
  /** For a full join: the right records that were refused over a spelling, in the order of their refusal. */
  private readonly refused: Pair<Spelt>[] = []
  private readonly watcher: MatchWatcher

  /** `general` is the stage of the `join` step, which is used only to spill. */
  constructor(
    private readonly kind: JoinKind,
    private readonly check: SpellingCheck,
    private readonly context: Context,
    general: Stage,
  ) {
    const parts = general.divisible!
    this.watcher = parts.shared as MatchWatcher
    this.divisible = {
      isKeyed: parts.isKeyed,
      compare: parts.compare,
      openMerger: () => parts.openMerger(),
      finish: (sorted, workspace) => parts.finish(sorted, workspace),
      divide: () => {
        const { records } = this.index
        this.index = new RightIndex()
        this.hasSpilled = true
        const piece = parts.divide()
        for (const right of records) piece.push({ right })
        return piece
      },
    }
  }

  push(tagged: unknown): unknown {
    const { left, right } = tagged as Pair<Spelt>
    if (left) return this.match(left)
    this.watcher.noteKey(1, right!.key)
    this.index.add(right!)
    return NOTHING
  }

  *flush(): Generator<Pair<Spelt>> {
    if (this.kind !== 'full') return
    const { records } = this.index
    for (const right of records) if (right.key.includes(null)) yield { right }
    yield* this.refused
    for (const right of records)
      if (!right.key.includes(null) && !this.check.hasChecked(right)) yield { right }
  }

  /** Once the left file has begun, pairs have been passed on, so it is too late to spill. */
  held(): Held[] {
    return this.hasLeft ? [] : this.index.held()
  }

  private match(left: Spelt): unknown {
    const { index, check } = this
    this.hasLeft = true
    this.watcher.noteKey(0, left.key)
    const first = index.firstFor(left)
    if (first === undefined) return this.alone(left)
    this.watcher.hasMatched = true
    const all = index.allFor(left, first)
    if (all === undefined && check.accept(left, first)) return { left, right: first }
    const pairs: Pair<Spelt>[] = []
    for (const right of all ?? [first]) {
      const parted = check.part({ left, right })
      if (parted === undefined) pairs.push({ left, right })
      else this.refused.push(...parted.filter((pair) => pair.right))
    }
    return pairs.length === 0 ? this.alone(left) : this.context.emitAll(pairs)
  }

  private alone(left: Spelt): unknown {
    return this.kind === 'inner' ? NOTHING : { left }
  }
}
