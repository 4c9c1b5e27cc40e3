/** All that an adapter for another host needs. Our own adapters are built on it. */
import { describe } from './error/describe.js'

export { Alarm, systemClock } from './engine/clock.js'
export { checkRun } from './run/run-options.js'
export { Runner, type Host } from './run/runner.js'
export { NOTHING, type Nothing } from './engine/stage.js'
export type { By, CheckBy, KeyOf } from './key/by-types.js'
export type { Duration } from './option/duration.js'
export { batchShare } from './record/bulk.js'
export { routeByKey, type Router } from './run/router.js'

/** A value in a few words, for messages: `an empty list`. */
export const describeValue: (value: unknown) => string = describe
