import type { GroupMembers } from './group-members.js'
import type { Annotated } from './lead.js'
import type { Member, Plan, Sweeper } from './sweep.js'

/** The bytes that growing results may take together: so many for each member, and at least so many. */
const ROOM_PER_MEMBER = 128
const LEAST_ROOM = 4 * 1024 * 1024

const REJECTED = -1

/**
 * Works out the fields of groups that are in memory, and gives them in the order of the input.
 *
 * A result has to wait for its turn, and those of a running `list` take room by the square of the
 * group's size. If they do not all fit, the groups are swept again for each stretch of the input
 * whose results do. As the room grows with the members, that costs about as much as the results.
 */
export function* inInputOrder(
  groups: GroupMembers,
  plan: Plan,
  sweeper: Sweeper,
): Generator<Annotated<Member>> {
  const { members } = groups
  const room = Math.max(LEAST_ROOM, ROOM_PER_MEMBER * members.length)
  const sizeOf = sizingFor(plan)
  // A member's rank is its position among the members.
  const sizes = new Float64Array(members.length).fill(REJECTED)
  const results = new Array<unknown[] | undefined>(members.length)

  let total = 0
  for (const group of groups.groups()) {
    for (const [{ rank }, values] of sweeper.sweep(group, group)) {
      sizes[rank] = sizeOf(values)
      total += sizes[rank]
      if (total <= room) results[rank] = values
    }
  }

  const isKept = ({ rank }: Member): boolean => sizes[rank] !== REJECTED
  const again = total <= room ? [] : Array.from(groups.groups(), (group) => group.filter(isKept))
  for (let start = 0; start < members.length;) {
    const end = total <= room ? members.length : endOfStretch(sizes, start, room)
    const isWanted = ({ rank }: Member): boolean =>
      rank >= start && rank < end && results[rank] === undefined
    for (const group of again) {
      if (!group.some(isWanted)) continue
      for (const [{ rank }, values] of sweeper.sweep(group, group, isWanted)) results[rank] = values
    }
    for (; start < end; start++) {
      const values = results[start]
      results[start] = undefined
      if (values !== undefined) yield [members[start]!, values]
    }
  }
}

/** The bytes of the results that a member has to itself. One over the whole group is shared. */
function sizingFor({ fields }: Plan): (results: readonly unknown[]) => number {
  const sizings = fields.map(({ kind, reduction }) =>
    kind === 'whole' ? undefined : reduction.reducer.sizeOfResult,
  )
  return (results) => {
    let size = 0
    for (let at = 0; at < sizings.length; at++) size += sizings[at]?.(results[at]) ?? 0
    return size
  }
}

/** A stretch has at least one member, however large its results. */
function endOfStretch(sizes: Float64Array, start: number, room: number): number {
  let end = start
  for (let used = 0; end < sizes.length && used < room; end++) used += sizes[end]!
  return end
}
