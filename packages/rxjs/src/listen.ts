import { Subscription, type Observable, type Observer } from 'rxjs'

/**
 * Subscribes until `owner` is unsubscribed. An ordinary `subscribe` returns too late to stop a
 * synchronous source. RxJS takes an observer that is also a subscription as it is, so the source
 * watches `closed` on it from the start, and no wrapper is called for each record.
 */
export function listen<T>(source: Observable<T>, owner: Subscription, observer: Observer<T>): void {
  const subscription = new Subscription()
  const endWith = (end: () => void): void => {
    if (subscription.closed) return
    end()
    subscription.unsubscribe()
  }
  owner.add(subscription)
  if (subscription.closed) return
  source.subscribe(
    Object.assign(subscription, {
      next(record: T) {
        if (!subscription.closed) observer.next(record)
      },
      error: (error: unknown) => endWith(() => observer.error(error)),
      complete: () => endWith(() => observer.complete()),
    }),
  )
}
