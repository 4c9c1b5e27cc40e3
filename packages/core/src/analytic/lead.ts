import type { Queue } from '../engine/divisible.js'

/** A member of a group, with the value of each field as far as that is known. */
export type Annotated<Member> = readonly [member: Member, results: unknown[]]

/**
 * Fills in the field at `position` with the value of the member that comes `ahead` places later.
 * Until then a member waits in the queue, which may be on disk.
 */
export function* withLead<Member extends { readonly values: readonly unknown[] }>(
  rows: Iterable<Annotated<Member>>,
  position: number,
  ahead: number,
  waiting: Queue<Annotated<Member>>,
): Generator<Annotated<Member>> {
  let count = 0
  for (const row of rows) {
    waiting.push(row)
    if (count < ahead) {
      count++
      continue
    }
    const earlier = waiting.shift()
    earlier[1][position] = row[0].values[position]
    yield earlier
  }
  for (; count > 0; count--) yield waiting.shift()
}
