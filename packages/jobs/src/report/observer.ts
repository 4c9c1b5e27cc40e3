import type { KeyfoldError } from '@keyfold/core'
import {
  columnsThrough,
  linksSeeingInput,
  locate,
  Watch,
  withCarrier,
  type Link,
  type Warn,
} from '@keyfold/core/internal'
import type { Batch } from '@keyfold/formats/internal'
import { RowTexts } from '../cells/row-texts.js'
import type { SplitPlan } from '../plan/plan.js'
import { restoreSkipped } from './whole-record.js'

/** How many records reached a link, and how many it rejected. */
export interface Count {
  read: number
  rejected: number
}

/** What was seen of each of the first links of a pipeline. It is plain data. */
export type Observations = readonly (Count & { readonly watched: readonly unknown[] })[]

/** Prepares a pipeline's links for one thread: it adds their watches, their counts and the text of rows. */
export class Observer {
  /** The links to run in place of those that it was given. */
  readonly links: readonly Link[]
  readonly counts: readonly Count[]
  /** The links to run before and after the pipeline's. */
  readonly input: readonly Link[]
  readonly output: readonly Link[]
  private readonly texts: RowTexts | undefined
  /** Whether the latest reject was of a record that may lack fields. */
  private wasPartial = false

  constructor(links: readonly Link[], plan: SplitPlan, warn: Warn) {
    const texts = (this.texts = plan.texts && new RowTexts())
    this.input = texts ? [texts.input()] : []
    this.output = texts ? [texts.output(plan.texts)] : []
    this.counts = links.map(() => ({ read: 0, rejected: 0 }))
    const givenParts = linksSeeingInput(links).length
    const lastReader = plan.texts?.lastReader ?? Infinity
    this.links = links.map((link, position) => {
      const count = this.counts[position]!
      const onReject = (record: unknown): unknown => {
        count.rejected++
        this.wasPartial = position < givenParts
        return link.onReject === undefined ? record : link.onReject(record)
      }
      // Its records may lack the column that a misspelt path was meant for.
      const columns =
        position < givenParts ? columnsThrough(links.slice(0, position), plan.columns) : undefined
      const watch = new Watch(plan.isCounting ? counting(link, count) : link, { warn, columns })
      // A link with inner steps may still read a record after it has held it.
      const isLastToRead = link.inner === undefined && position >= lastReader
      return { ...this.carrying(link, isLastToRead), onReject, watch }
    })
  }

  carrying(link: Link, isLastToRead = false): Link {
    const { texts } = this
    return texts === undefined
      ? link
      : withCarrier(link, isLastToRead ? texts.withoutRecords : texts)
  }

  /** To be called before a batch's records are pushed. */
  expect(batch: Batch): void {
    this.texts?.expect(batch)
  }

  /** The latest reject, with the fields that the reader left out of the record at `index`. */
  complete(error: KeyfoldError, { records, whole }: Batch, index: number): KeyfoldError {
    if (!this.wasPartial || whole === undefined || !(index in records)) return error
    return locate(error, { record: restoreSkipped(whole(index), records[index], error.record) })
  }

  report(scope: Parameters<Watch['report']>[0]): void {
    for (const { watch } of this.links) watch!.report(scope)
  }

  save(): Observations {
    return this.links.map(({ watch }, at) => ({ ...this.counts[at]!, watched: watch!.save() }))
  }

  /** Takes in what was seen of the next split. */
  merge(observations: Observations): void {
    observations.forEach(({ read, rejected, watched }, position) => {
      this.counts[position]!.read += read
      this.counts[position]!.rejected += rejected
      this.links[position]!.watch!.merge(watched)
    })
  }
}

/** The link with one more watcher, which wants to see every record. */
function counting(link: Link, count: Count): Link {
  const counter = {
    see: () => ++count.read > 0,
    doubt: () => undefined,
    save: () => null,
    merge() {},
  }
  return { ...link, watchers: () => [...(link.watchers?.() ?? []), counter] }
}
