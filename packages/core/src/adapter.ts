/** All that an adapter for another host needs. Our own adapters are built on it. */
export { Alarm, systemClock } from './engine/clock.js'
export { checkRun } from './run/run-options.js'
export { Runner, type Host } from './run/runner.js'
export { NOTHING, type Nothing } from './engine/stage.js'
