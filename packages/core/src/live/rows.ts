import { detach } from '../aggregators/detach.js'
import { sampleOf, type Held } from '../engine/held.js'
import { SIDE_NAMES, type Side } from '../join/sides.js'
import { KeyIndex, type Key, type Keyed } from '../key/key-index.js'
import { isObject } from '../kind/kinds.js'
import { empty } from '../collection/empty.js'
import { nameOfKey } from './name.js'
import type { Network } from './network.js'
import { NONE_SENT, type Sent } from './outlet.js'

/** A row of the input. */
interface Row extends Keyed {
  readonly side: Side | undefined
  /** Counts up as keys come, so it is the order in which a `Map` would hold them. */
  readonly place: number
  /** Where it lies in the list of all rows. */
  at: number
  /** The fields of it that the step depends on. */
  kept: unknown
  sent: Sent
}

/** A row as it was before an edit. */
interface Earlier extends Pick<Row, 'kept' | 'sent'> {
  readonly row: Row
  readonly wasThere: boolean
}

/** What a snapshot holds of a row. All else in a view follows from these, in their order. */
export type SavedRow = readonly [side: Side | null, key: Key, kept: unknown]

/** The present rows of a view's input. They, and never a sender's `before`, say what an edit replaces. */
export class Rows {
  /** For the left side, the right side, and rows of neither. */
  private readonly indexes = [new KeyIndex<Row>(), new KeyIndex<Row>(), new KeyIndex<Row>()]
  private readonly all: Row[] = []
  /** What the edits since the last `keepEdits` have replaced. */
  private readonly replaced: Earlier[] = []
  private nextPlace = 0

  constructor(private readonly network: Network) {}

  /** Adds or replaces a row. The step is given `value`, which may have more fields. Throws to reject. */
  set(side: Side | undefined, key: Key, kept: unknown, value = kept): void {
    const known = this.indexOf(side).get(key)
    const row = known ?? {
      side,
      key: key.some(isObject) ? (detach(key) as Key) : key,
      place: this.nextPlace++,
      at: 0,
      kept,
      sent: NONE_SENT,
    }
    const { inlet } = this.network
    const sent = inlet.send(row.sent, value, row.place, this.nameOf(row))
    this.replaced.push({ row, wasThere: known !== undefined, kept: row.kept, sent: inlet.replaced })
    row.kept = kept
    row.sent = sent
    if (known === undefined) this.link(row)
  }

  delete(side: Side | undefined, key: Key): void {
    const row = this.indexOf(side).get(key)
    if (row === undefined) return
    this.replaced.push({ row, wasThere: true, kept: row.kept, sent: row.sent })
    row.sent = this.network.inlet.retract(row.sent)
    this.unlink(row)
  }

  keepEdits(): void {
    empty(this.replaced)
  }

  undoEdits(): void {
    for (const { row, wasThere, kept, sent } of this.replaced.reverse()) {
      row.kept = kept
      row.sent = this.network.inlet.replace(row.sent, sent)
      if (!wasThere) this.unlink(row)
      else if (this.all[row.at] !== row) this.link(row)
    }
    empty(this.replaced)
  }

  save(): SavedRow[] {
    return this.all
      .toSorted((a, b) => a.place - b.place)
      .map(({ side, key, kept }) => [side ?? null, key, kept])
  }

  held(): Held {
    const { all } = this
    const contents = {
      *[Symbol.iterator]() {
        for (const { key, kept } of all) yield [key, kept]
      },
    }
    return sampleOf(contents, all.length)
  }

  private nameOf({ side, key }: Row): string {
    if (!this.network.usesNames) return ''
    return side === undefined ? nameOfKey(key) : SIDE_NAMES[side] + nameOfKey(key)
  }

  private indexOf(side: Side | undefined): KeyIndex<Row> {
    return this.indexes[side ?? 2]!
  }

  private link(row: Row): void {
    this.indexOf(row.side).add(row)
    row.at = this.all.push(row) - 1
  }

  private unlink(row: Row): void {
    this.indexOf(row.side).delete(row.key)
    const last = this.all.pop()!
    if (last === row) return
    this.all[row.at] = last
    last.at = row.at
  }
}
