import type { Carrier } from '../engine/carrier.js'
import type { Origin, Part } from '../engine/divisible.js'
import { NOTHING, type Context, type Stage } from '../engine/stage.js'
import type { Key } from '../key/key-index.js'
import type { Grouping } from '../table/grouping.js'
import { Placed } from '../table/restore-order.js'
import { GroupMembers, memberOf, partOrder, type PartKey } from './group-members.js'
import { inInputOrder } from './in-input-order.js'
import type { Annotated } from './lead.js'
import { Sweeper, type Member, type Plan } from './sweep.js'

const NO_ORDER: Key = []

/**
 * An `annotate` that has to see whole groups, and so keeps every record until the end.
 *
 * It divides by sorting, not by hashing: merged parts come group by group and in order, just as
 * a sweep wants them. So not even one group has to fit in memory.
 */
export function openWholeGroups(
  grouping: Grouping,
  plan: Plan,
  carrier: Carrier,
  context: Context,
): Stage {
  const groups = new GroupMembers(plan)
  let nextRank = 0

  function admit(record: unknown, recordNumber: number | undefined): void {
    plan.check(record)
    const keyed = grouping.read(record)
    groups.add(keyed.key, {
      key: plan.ordering?.read(record) ?? NO_ORDER,
      rank: nextRank,
      record: carrier.pack(record),
      values: keyed.values.map((value) => (value === NOTHING ? undefined : value)),
      origin: grouping.canClash ? { record, recordNumber } : undefined,
    })
    nextRank++
  }

  function push(record: unknown): unknown {
    admit(record, context.recordNumber())
    return NOTHING
  }

  return {
    push,
    *flush(workspace) {
      const sweeper = new Sweeper(plan, context, workspace)
      for (const [{ record }, values] of inInputOrder(groups, plan, sweeper)) {
        yield plan.extend(carrier.unpack(record), values)
      }
    },
    // Only the records are saved, and read again, so they also serve a step with other fields.
    save: () => groups.members.map(({ record, origin }) => origin ?? { record }),
    load(saved) {
      for (const origin of saved as Origin[]) {
        try {
          admit(origin.record, origin.recordNumber)
        } catch (thrown) {
          context.reject(thrown, origin)
        }
      }
    },
    held: () => groups.held(),
    divisible: {
      isKeyed: false,

      compare: partOrder(plan),
      divide(firstRank = nextRank) {
        nextRank = firstRank
        return { push, take: () => groups.take(), held: () => groups.held() }
      },
      openMerger: () => new GroupMembers(plan),
      *finish(parts, workspace) {
        // One group without an order is in the order of the input already.
        const isInTurn = grouping.keys.names.length === 0 && plan.ordering === undefined
        for (const [member, values] of sweepSorted(parts, new Sweeper(plan, context, workspace))) {
          const row = plan.extend(carrier.unpack(member.record), values)
          yield isInTurn ? row : new Placed(row, member.rank)
        }
      },
    },
  }
}

function* sweepSorted(parts: Iterable<Part>, sweeper: Sweeper): Generator<Annotated<Member>> {
  const rest = parts[Symbol.iterator]()
  let next = rest.next()

  function* passOver(name: string, pass: number): Generator<Member> {
    while (!next.done && next.value.key[0] === name && next.value.key[1] === pass) {
      yield memberOf(next.value)
      next = rest.next()
    }
  }

  while (!next.done) {
    const [name] = next.value.key as PartKey
    yield* sweeper.sweep(passOver(name, 1), passOver(name, 2))
  }
}
