import { entering, type Hop, type InnerLink, type Pass } from './hop.js'
import type { Receiver } from './operator.js'
import type { Place } from './place.js'

/** The entries that one row has become in the next receiver. Whoever sent the row keeps them. */
export type Sent = object | object[]

/** An entry is never a list, and a single one, which is the usual case, has no list around it. */
export const NONE_SENT: Sent = []

function entriesIn(sent: Sent): readonly object[] {
  return Array.isArray(sent) ? (sent as object[]) : [sent]
}

/** Leads from the input, or from an operator, through the links that keep nothing, to the next receiver. */
export class Outlet {
  /** How many entries the receiver has. */
  size = 0
  /** What the last call took out of the receiver, and would have to be put back to undo it. */
  replaced = NONE_SENT
  private made = NONE_SENT
  private readonly pass: Pass

  /** `onAdded` is called for each new entry. `owner` is the link that the receiver stands for, if any. */
  constructor(
    hops: readonly Hop[],
    readonly receiver: Receiver,
    private readonly onAdded: () => void,
    owner?: InnerLink,
  ) {
    const read: Pass = (value, place, name) => {
      const entry = receiver.read(value, place, name)
      if (this.made === NONE_SENT) this.made = entry
      else if (Array.isArray(this.made)) this.made.push(entry)
      else this.made = [this.made, entry]
    }
    const last = owner === undefined ? read : entering(owner, read)
    this.pass = hops.reduceRight((next, hop) => hop(next), last)
  }

  /** Puts a row in the place of what was sent before. If it throws a reject, nothing has changed. */
  send(before: Sent, value: unknown, place: Place, name: string): Sent {
    this.made = NONE_SENT
    this.pass(value, place, name)
    return this.replace(before, this.made)
  }

  retract(before: Sent): Sent {
    return this.replace(before, NONE_SENT)
  }

  replace(before: Sent, after: Sent): Sent {
    const { receiver } = this
    if (receiver.replace !== undefined && !Array.isArray(before) && !Array.isArray(after)) {
      const present = receiver.replace(before, after)
      this.replaced = present === after ? before : after
      return present
    }
    this.replaced = before
    for (const entry of entriesIn(before)) {
      receiver.remove(entry)
      this.size--
    }
    for (const entry of entriesIn(after)) {
      receiver.add(entry)
      this.size++
      this.onAdded()
    }
    return after
  }
}
