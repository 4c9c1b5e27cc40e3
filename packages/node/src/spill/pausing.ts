/** Long synchronous work that yields now and then, so that a worker can renew its task's lock. */
export type Pausing<Result> = Generator<void, Result, void>

const ITEMS_PER_PAUSE = 4096

/** Adds each item to the target. */
export function* addPausing<Item>(
  target: { add(item: Item): void },
  items: Iterable<Item>,
): Pausing<void> {
  let count = 0
  for (const item of items) {
    target.add(item)
    if (++count % ITEMS_PER_PAUSE === 0) yield
  }
}

/** Does the work without pausing. */
export function atOnce<Result>(work: Pausing<Result>): Result {
  for (;;) {
    const next = work.next()
    if (next.done === true) return next.value
  }
}
