/** What the command and the cluster build on. It is no part of the public API. */
export { distributedStep, divide, idleContext, type Division } from './split/division.js'
export { Ledger } from './split/ledger.js'
export { mapSplit, type MapResult, type MapTask } from './split/map-split.js'
export { finishingStep, mergeShared, mergingStep } from './split/merged-step.js'
export { readRejectLog, RejectLog } from './split/reject-log.js'
export { describeUnmatched, PathWatch, type Sighting } from './watch/path-watch.js'
export { runSplit, type SplitOutcome, type SplitTask } from './split/split-task.js'
