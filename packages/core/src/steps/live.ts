import { pathsRead } from '../engine/needed-paths.js'
import { freely } from '../engine/saved-state.js'
import { createStep, isStep, linksOf, type Step } from '../engine/step.js'
import { Input } from '../live/input.js'
import { ChangesOutput, RowsOutput } from '../live/output.js'
import { planView } from '../live/plan.js'
import type {
  Change,
  CheckDeleted,
  CheckLiveKey,
  LiveInput,
  Deleted,
  LiveKey,
  LiveRow,
} from '../live/types.js'
import { View } from '../live/view.js'
import { expected, readChoice, readOptions } from '../option/check.js'
import { wholeRecord } from '../path/selector.js'

/**
 * Keeps the result of a step right while its input is updated and deleted. A record is the present
 * version of the row with its `key`; without `key`, it is a change, `{ key, after }`. A list of
 * records is one transaction. Emits after each transaction: `{ key, before, after }` for each row of
 * the result that it changed, or the whole result. Keeps what the step reads of every present row.
 *
 * @example
 * live({ key: 'id', deleted: { status: 'cancelled' }, step: aggregate({ by: 'shop', fields: { total: agg.sum('price') } }) })
 */
export function live<
  In,
  Own,
  Row,
  const K extends LiveKey<LiveRow<In, Own>> = LiveKey<LiveRow<In, Own>>,
  const D extends Deleted<LiveRow<In, Own>> = Deleted<LiveRow<In, Own>>,
  const Emit extends 'changes' | 'rows' = 'changes',
>(options: {
  /** For a `join`, it reads the side's own record, and may be `{ left, right }`. So may `deleted`. */
  readonly key?: K & CheckLiveKey<LiveRow<In, Own>, K>
  /** A record that meets this condition removes its row. */
  readonly deleted?: D & CheckDeleted<LiveRow<In, Own>, D>
  readonly step: Step<LiveRow<In, Own>, Row>
  /** With `'rows'`, it gives the whole result as a list whenever that has changed. */
  readonly emit?: Emit
}): Step<In & NoInfer<LiveInput<In, Own, K>>, Emit extends 'rows' ? Row[] : Change<Row>> {
  return createStep('live', options, () => {
    const given = readOptions(options, ['key', 'deleted', 'step', 'emit'])
    const { step, emit = 'changes' } = given
    if (!isStep(step)) throw expected('step', 'a step; chain(...) makes one of several', step)
    const emitsRows = readChoice('emit', emit, ['changes', 'rows']) === 'rows'
    const plan = planView(linksOf(step))
    const input = new Input(given, plan)
    return {
      reads: [wholeRecord()],
      readsOfRows: input.takesPlainRows ? [...input.reads, ...pathsRead(linksOf(step))] : [],
      emits: 'at once',
      inner: linksOf(step),
      state: { adjustable: { deleted: freely }, fixesInner: true },
      watchers: () => input.watchers(),
      open(context) {
        const output = emitsRows ? new RowsOutput(plan.isOrdered) : new ChangesOutput()
        return new View(plan, input, output, context)
      },
    }
  })
}
