import { entering, type Hop, type InnerLink, type Pass } from './hop.js'
import type { Receiver } from './operator.js'
import type { Place } from './place.js'

/** The entries that one row has become in the next receiver. Whoever sent the row keeps them. */
export type Sent = readonly unknown[]

export const NONE_SENT: Sent = []

/** Leads from the input, or from an operator, through the links that keep nothing, to the next receiver. */
export class Outlet {
  /** How many entries the receiver has. */
  size = 0
  private made: unknown[] | undefined
  private readonly pass: Pass

  /** `owner` is the link that the receiver stands for, if any. */
  constructor(
    hops: readonly Hop[],
    readonly receiver: Receiver,
    owner?: InnerLink,
  ) {
    const read: Pass = (value, place, name) => {
      const entry = receiver.read(value, place, name)
      if (this.made === undefined) this.made = [entry]
      else this.made.push(entry)
    }
    const last = owner === undefined ? read : entering(owner, read)
    this.pass = hops.reduceRight((next, hop) => hop(next), last)
  }

  /** Puts a row in the place of what was sent before. If it throws a reject, nothing has changed. */
  send(before: Sent, value: unknown, place: Place, name: string): Sent {
    this.made = undefined
    this.pass(value, place, name)
    return this.replace(before, this.made ?? NONE_SENT)
  }

  retract(before: Sent): Sent {
    return this.replace(before, NONE_SENT)
  }

  replace(before: Sent, after: Sent): Sent {
    const { receiver } = this
    for (let index = 0; index < before.length; index++) receiver.remove(before[index])
    for (let index = 0; index < after.length; index++) receiver.add(after[index])
    this.size += after.length - before.length
    return after
  }
}
