import { collecting } from '../aggregators/list.js'
import { restoringRecordInHand, type Carrier } from '../engine/carrier.js'
import { byRank, type Origin } from '../engine/divisible.js'
import { NOTHING, type Context, type Stage } from '../engine/stage.js'
import { followsClock, type Link } from '../engine/step.js'
import type { KeyReader } from '../key/by.js'
import { Grouping, type Group } from '../table/grouping.js'
import type { Windowing } from '../window/read-window.js'
import { SessionWindows } from '../window/session-windows.js'
import { SizedWindows } from '../window/sized-windows.js'
import { Timeline, type Interval } from '../window/timeline.js'
import { InnerRuns } from './inner-runs.js'
import { labelling } from './label.js'
import { heldBy, runPanes } from './run-panes.js'
import { RunTable } from './run-table.js'

/** What a `perGroup` does. It holds no state. */
export interface Nesting {
  readonly keys: KeyReader
  readonly windowing: Windowing | undefined
  readonly links: readonly Link[]
  readonly carrier: Carrier
}

/** The windows' stage, with the timers of the runs inside them. */
export function openPerGroup(nesting: Nesting, outer: Context): Stage {
  const { keys, windowing, links, carrier } = nesting
  const context = restoringRecordInHand(outer, carrier)
  const runs = new InnerRuns(links, labelling(keys.names, windowing?.names ?? []), carrier, context)
  const windows = openWindows(nesting, runs, context)

  function deadline(): number | undefined {
    const [outer, inner] = [windows.deadline?.(), runs.deadline]
    return outer === undefined || inner === undefined ? (outer ?? inner) : Math.min(outer, inner)
  }

  return {
    push: (record) => windows.push(record),
    flush: () => windows.flush!(),
    deadline: windows.deadline !== undefined || links.some(followsClock) ? deadline : undefined,
    *tick(now) {
      yield* runs.tick(now)
      yield* windows.tick?.(now) ?? []
    },
    watermark: windows.watermark?.bind(windows),
    save: () => windows.save!(),
    load: (saved, migration) => windows.load!(saved, migration),
    held: () => windows.held!(),
  }
}

function openWindows(
  { keys, windowing, carrier }: Nesting,
  runs: InnerRuns,
  context: Context,
): Stage {
  const rules = windowing?.rules ?? { time: undefined, lateness: 0, idle: Infinity }
  const timeline = new Timeline(rules, context)
  switch (windowing?.kind) {
    case 'size':
      return new SizedWindows(runPanes(runs, keys, context), windowing.grid, timeline, context)
    case 'gap':
      return openSessions(keys, windowing.gap, carrier, runs, timeline, context)
    default:
      return openUntimed(keys, new RunTable(runs, undefined, windowing?.count), timeline, context)
  }
}

/** Runs that end with the input or, in count windows, after so many records or a silence. */
function openUntimed(
  keys: KeyReader,
  table: RunTable,
  timeline: Timeline,
  context: Context,
): Stage {
  return {
    push(record) {
      const rows = table.add(keys.read(record), record)
      timeline.advance(0)
      return rows === undefined ? NOTHING : context.emitAll(rows)
    },
    flush: () => table.close(),
    deadline: timeline.hasTimers
      ? () => timeline.deadline(table.isEmpty ? undefined : Infinity)
      : undefined,
    tick(now) {
      const isEarly = timeline.takeEarly(now)
      return timeline.tick(now) ? table.close() : isEarly ? table.changes() : []
    },
    save: () => table.save(),
    load(saved, migration) {
      table.load(saved as object, migration)
      timeline.planEarly()
    },
    held: () => heldBy([table]),
  }
}

/** A record that waits in its session. */
interface Waiting extends Origin {
  readonly rank: number
}

/** Two sessions can merge, and two runs cannot. So a session keeps its records, and runs when it closes. */
function openSessions(
  keys: KeyReader,
  gap: number,
  carrier: Carrier,
  runs: InnerRuns,
  timeline: Timeline,
  context: Context,
): Stage {
  let nextRank = 0
  const waiting = {
    reads: [],
    select: (record: unknown): Waiting => ({
      rank: nextRank++,
      record: carrier.pack(record),
      recordNumber: context.recordNumber(),
    }),
    accept: (value: unknown) => value,
    reducer: collecting((values) => values),
  }

  function rowsOf({ key, states }: Group, window: Interval, isFinal: boolean): Iterable<unknown> {
    const origins = (states[0] as Waiting[]).sort(byRank)
    return runs.runWhole({ key, window }, origins, isFinal)
  }

  const sessions = new SessionWindows(new Grouping(keys, [waiting]), gap, timeline, rowsOf, context)
  return {
    push: (record) => sessions.push(record),
    flush: () => sessions.flush(),
    deadline: sessions.deadline,
    tick: (now) => sessions.tick(now),
    watermark: () => sessions.watermark(),
    save: () => ({ sessions: sessions.save(), nextRank }),
    load(saved, migration) {
      const state = saved as { sessions: unknown; nextRank: number }
      sessions.load(state.sessions, migration)
      nextRank = state.nextRank
    },
    held: () => sessions.held(),
  }
}
