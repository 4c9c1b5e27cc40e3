/** What threads, clusters and durable runs share with this package. It is no part of the public API. */
export { connectRedis, type RedisConnection } from './redis/connect.js'
export { BlockFile, type Extent } from './spill/block-file.js'
export { Gauge } from './spill/gauge.js'
export { Overflow, type Spilling } from './spill/overflow.js'
export { reducePartition } from './spill/reduce.js'
export { mergeRuns, readRuns, RunWriter, type Run } from './spill/runs.js'
export { Shuffle } from './spill/shuffle.js'
export { readSpilling } from './spill/spill-to-disk.js'
