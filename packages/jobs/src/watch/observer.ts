import type { KeyfoldError } from '@keyfold/core'
import { locate, type Link } from '@keyfold/core/internal'
import type { Batch } from '@keyfold/formats/internal'
import { PathWatch, type Sighting } from './path-watch.js'
import { linksGivenParts, restoreSkipped } from './whole-record.js'

/** How many records reached the link at a position of the pipeline, and how many it rejected. */
export interface Count {
  readonly position: number
  read: number
  rejected: number
}

/** What was seen of some links in one run. It is plain data. */
export interface Observations {
  readonly sightings: readonly Sighting[]
  readonly counts: readonly Count[]
}

export interface Observing {
  /** Whether to count the records that reach each link, which takes a little time. */
  readonly isCounting: boolean
  /** The input's columns, where the plan knows them. They are offered for a misspelt path. */
  readonly columns: readonly string[]
}

/** Watches some links of a pipeline through one run: their paths, their counts and their rejects. */
export class Observer {
  /** The links to run in place of those that it was given. */
  readonly links: readonly Link[]
  private readonly paths: PathWatch
  private readonly counts: Count[] = []
  /** Whether the latest reject was of a record that may lack fields. */
  private wasPartial = false

  /** `first` is the position of these links in the whole pipeline. */
  constructor(links: readonly Link[], first: number, { isCounting, columns }: Observing) {
    const givenParts = first === 0 ? linksGivenParts(links).length : 0
    this.paths = new PathWatch()
    this.links = links.flatMap((link, index) => {
      const count = { position: first + index, read: 0, rejected: 0 }
      this.counts.push(count)
      const onReject = (record: unknown): unknown => {
        count.rejected++
        this.wasPartial = index < givenParts
        return link.onReject === undefined ? record : link.onReject(record)
      }
      const watched = this.paths.watch({ ...link, onReject }, first + index === 0 ? columns : [])
      return isCounting ? [counter(link, count), ...watched] : watched
    })
  }

  /** The latest reject, with the fields that the reader left out of the record at `index`. */
  complete(error: KeyfoldError, { records, whole }: Batch, index: number): KeyfoldError {
    if (!this.wasPartial || whole === undefined || !(index in records)) return error
    return locate(error, { record: restoreSkipped(whole(index), records[index], error.record) })
  }

  observations(): Observations {
    return { sightings: this.paths.sightings(), counts: this.counts }
  }
}

function counter(link: Link, count: Count): Link {
  const push = (record: unknown): unknown => {
    count.read++
    return record
  }
  return { ...link, open: () => ({ push }) }
}
