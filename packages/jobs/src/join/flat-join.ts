import { join, orderBy } from '@keyfold/core'
import { NOTHING } from '@keyfold/core/adapter'
import {
  fieldEntries,
  holding,
  linksOf,
  recordOf,
  Watch,
  type Fields,
  type Link,
} from '@keyfold/core/internal'
import type { RowText } from '@keyfold/formats/internal'
import { spellingOf, textsOf, type RowTexts } from '../cells/row-texts.js'
import type { Source, Table } from '../cells/table.js'
import type { JoinSide, SideRequest } from './join-side.js'
import { KeyReader } from './key-reader.js'
import { keyRuleOf, type KeyRule } from './key-rule.js'
import { SpellingCheck, type Pair, type Spelt } from './spelling-check.js'

/** A join of a job's two inputs into flat rows, in the order of the left one. */
export interface JoinRequest {
  readonly left: SideRequest
  readonly right: SideRequest
  readonly kind: 'inner' | 'left' | 'full'
}

/** A record on its way through the join. */
interface Keyed extends Spelt {
  readonly record: Fields
  readonly text?: RowText
}

const OUTER_SIDES = { inner: [], left: ['left'], full: ['left', 'right'] } as const

type Entries<Value> = readonly (readonly [name: string, value: Value])[]

/**
 * Joins records that come as `{ left }` or `{ right }`. Rows are flattened only once both files are
 * known, so that a name means one thing in every row.
 */
export class FlatJoin {
  /** In the order in which they are read. With the right one first, pairs come nearly sorted. */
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
    const nameOf = this.rightNamer()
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

  links(kind: JoinRequest['kind']): Link[] {
    const rules = this.left.keyParts.map((part, at) => keyRuleOf(part, this.right.keyParts[at]!))
    const check = new SpellingCheck(rules, OUTER_SIDES[kind])
    const on = rules.map((_, part) => `key[${part}]`)
    // These get our own wrappers, which hold the texts, and have no path to be misspelt.
    const onWrappers = (link: Link): Link => ({ ...link, reads: [], openWith: undefined })
    const matching = linksOf(join<unknown, string[], typeof kind>({ on, kind })).map(onWrappers)
    const sorting = linksOf(orderBy('left.number')).map(onWrappers)
    const own = { argument: undefined, reads: [] }
    const keying = {
      ...own,
      ...holding((carrier) => this.readingKeys(rules, textsOf(carrier))),
      // A reject shows the record as its file has it.
      onReject: (tagged: unknown) => Object.values(tagged as Fields)[0],
    }
    const checking = { ...own, open: checkingSpellings(check) }
    const flattening = { ...own, ...holding((carrier) => this.flattening(check, textsOf(carrier))) }
    return [keying, ...matching, checking, ...sorting, flattening].map((link, index) => ({
      ...link,
      name: 'join',
      isContinuation: index > 0,
    }))
  }

  private readingKeys(rules: readonly KeyRule[], texts: RowTexts): Link['open'] {
    const [first] = this.sides
    return (context) => {
      // An `assign` that both files run has one watch, as its path need only match in one of them.
      const watches = new Map<string, Watch>()
      const watchOf = (link: Link): Watch => {
        const paths = JSON.stringify(link.reads.map(({ text }) => text))
        if (!watches.has(paths)) watches.set(paths, new Watch(link, { warn: context.warn }))
        return watches.get(paths)!
      }
      const recordMakers = this.sides.map((side) => side.open(context, watchOf))
      const readers = this.sides.map(({ name }) => rules.map((rule) => new KeyReader(rule, name)))
      return {
        push: (tagged) => {
          const file = first.name in (tagged as Fields) ? 0 : 1
          const side = this.sides[file]
          const record = recordMakers[file]!((tagged as Fields)[side.name])
          const parts = readers[file]!.map((reader, at) =>
            reader.read(
              side.keyPart(at, record),
              spellingOf(texts, side.keyParts[at]!.source?.column),
            ),
          )
          // Most have neither spellings nor text, and are then smaller to keep and to spill.
          let keyed: Keyed = { number: side.count, key: parts.map(({ value }) => value), record }
          if (parts.some(({ spelling }) => spelling !== undefined))
            keyed = { ...keyed, spellings: parts.map(({ spelling }) => spelling) }
          if (texts.current) keyed = { ...keyed, text: texts.current }
          return side === this.left ? { left: keyed } : { right: keyed }
        },
        flush: () => {
          for (const watch of watches.values()) watch.report('end')
          for (const side of [this.left, this.right]) side.warnOfUnseen(context.warn)
          return []
        },
      }
    }
  }

  private flattening(check: SpellingCheck, texts: RowTexts): Link['open'] {
    return () => {
      let flatten: ((pair: Pair<Keyed>) => Fields) | undefined
      const push = (pair: Pair<Keyed>): unknown =>
        check.isNeeded(pair) ? (flatten ??= this.flattener(texts))(pair) : NOTHING
      return { push }
    }
  }

  private flattener(texts: RowTexts): (pair: Pair<Keyed>) => Fields {
    const nameOf = this.rightNamer()
    const [noLeft, noRight] = [this.left, this.right].map(({ fields }) =>
      // A row without a match has the other file's columns all the same, with nothing in them.
      [...fields].flatMap(([name, isSingle]) => (isSingle ? [[name, undefined] as const] : [])),
    )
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
    const spellingsOf = (side: JoinSide, keyed?: Keyed | null): Entries<string> =>
      typeof keyed?.text === 'object'
        ? keyed.text.filter(([name]) => side.table.sources.has(name))
        : []
    return ({ left, right }) => {
      const spellings = merged(spellingsOf(this.left, left), spellingsOf(this.right, right), !!left)
      texts.current = spellings.length > 0 ? spellings : undefined
      const [ofLeft, ofRight] = [
        left && fieldEntries(left.record),
        right && fieldEntries(right.record),
      ]
      return recordOf(merged(ofLeft ?? noLeft!, ofRight ?? noRight!, !!left))
    }
  }

  /**
   * A right field keeps its name, unless the left file has it. Its key is left out or, in a row
   * without a left record, stands in for the left key.
   */
  private rightNamer(): (name: string, hasLeft: boolean) => string | undefined {
    const [leftKeys, rightKeys] = [this.left.keyNames, this.right.keyNames]
    const leftNames = new Set([...this.left.fields.keys(), ...leftKeys])
    const taken = new Set([...leftNames, ...this.right.fields.keys()])
    const freeNames = new Map<string, string>()
    for (const name of this.right.fields.keys()) {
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
}

function checkingSpellings(check: SpellingCheck): Link['open'] {
  return (context) => ({
    push(pair) {
      const parted = check.part(pair as Pair<Keyed>)
      return parted === undefined ? pair : context.emitAll(parted)
    },
    flush() {
      check.report(context.warn)
      return []
    },
  })
}
