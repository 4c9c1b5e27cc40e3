import { Observable, Subject } from 'rxjs'

/** A subject that keeps what arrives while nobody listens, and gives it to those who come next. */
export class Backlog<T> {
  readonly observable: Observable<T>
  private readonly live = new Subject<T>()
  private kept: T[] = []
  private isGiven = false

  /** `onSubscribe` returns what to call when that subscriber leaves. */
  constructor(onSubscribe: () => () => void) {
    this.observable = new Observable((subscriber) => {
      subscriber.add(onSubscribe())
      const { kept } = this
      let given = 0
      this.isGiven = false
      // The list can grow meanwhile, if the subscriber makes the source emit.
      while (given < kept.length && !subscriber.closed) subscriber.next(kept[given++]!)
      // Others who subscribe before the next record get the same. One who left early has used some up.
      if (subscriber.closed) this.kept = kept.slice(given)
      this.isGiven = !subscriber.closed
      return this.live.subscribe(subscriber)
    })
  }

  next(record: T): void {
    if (this.isGiven) this.kept = []
    this.isGiven = false
    if (this.live.observed) this.live.next(record)
    else this.kept.push(record)
  }

  complete(): void {
    this.live.complete()
  }

  error(error: unknown): void {
    this.live.error(error)
  }
}
