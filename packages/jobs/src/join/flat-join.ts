import { join, orderBy } from '@keyfold/core'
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
import { keyRuleOf, numberRank } from './key-rule.js'
import { KeyTexts } from './key-texts.js'

/** A join of a job's two inputs into flat rows, in the order of the left one. */
export interface JoinRequest {
  readonly left: SideRequest
  readonly right: SideRequest
  readonly kind: 'inner' | 'left' | 'full'
}

/** A record on its way through the join. */
interface Keyed {
  readonly number: number
  readonly key: readonly unknown[]
  readonly record: Fields
  readonly text?: RowText
}

type Pair<Part> = Partial<Record<'left' | 'right', Part | null>>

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
    const rankOf = ({ keyParts }: JoinSide): number => Math.max(...keyParts.map(numberRank))
    this.sides = rankOf(left) > rankOf(right) ? [left, right] : [right, left]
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
    const on = this.left.keySources.map((_, part) => `key[${part}]`)
    const [matching, sorting] = [
      join<unknown, string[], typeof kind>({ on, kind }),
      orderBy('left.number'),
    ]
    const inner = [...linksOf(matching), ...linksOf(sorting)].map((link) => ({
      ...link,
      // These get our own wrappers, which hold the texts, and have no path to be misspelt.
      reads: [],
      openWith: undefined,
    }))
    const own = { argument: undefined, reads: [] }
    const keying = {
      ...own,
      ...holding((carrier) => this.readingKeys(textsOf(carrier))),
      // A reject shows the record as its file has it.
      onReject: (tagged: unknown) => Object.values(tagged as Fields)[0],
    }
    const flattening = { ...own, ...holding((carrier) => this.flattening(textsOf(carrier))) }
    return [keying, ...inner, flattening].map((link, index) => ({
      ...link,
      name: 'join',
      isContinuation: index > 0,
    }))
  }

  private readingKeys(texts: RowTexts): Link['open'] {
    const [first] = this.sides
    const rules = first.keyParts.map((_, at) =>
      keyRuleOf(this.sides.map(({ keyParts }) => keyParts[at]!)),
    )
    return (context) => {
      // An `assign` that both files run has one watch, as its path need only match in one of them.
      const watches = new Map<string, Watch>()
      const watchOf = (link: Link): Watch => {
        const paths = JSON.stringify(link.reads.map(({ text }) => text))
        if (!watches.has(paths)) watches.set(paths, new Watch(link, { warn: context.warn }))
        return watches.get(paths)!
      }
      const recordMakers = this.sides.map((side) => side.open(context, watchOf))
      const parts = rules.map((rule) => new KeyTexts(rule))
      return {
        push: (tagged) => {
          const file = first.name in (tagged as Fields) ? 0 : 1
          const side = this.sides[file]
          const record = recordMakers[file]!((tagged as Fields)[side.name])
          const key = parts.map((part, at) =>
            part.textOf(
              file,
              side.keyPart(at, record),
              spellingOf(texts, side.keyParts[at]!.source?.column),
            ),
          )
          const [number, text] = [side.count, texts.current]
          // Most have no text, and are then smaller to keep and to spill.
          const keyed: Keyed = text ? { number, key, record, text } : { number, key, record }
          return side === this.left ? { left: keyed } : { right: keyed }
        },
        flush: () => {
          for (const watch of watches.values()) watch.report('end')
          for (const side of [this.left, this.right]) side.warnOfUnseen(context.warn)
          for (const part of parts) part.warnOfSpellings(context.warn)
          return []
        },
      }
    }
  }

  private flattening(texts: RowTexts): Link['open'] {
    return () => {
      let flatten: ((pair: Pair<Keyed>) => Fields) | undefined
      return { push: (pair) => (flatten ??= this.flattener(texts))(pair as Pair<Keyed>) }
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
