export * from '@keyfold/core'
export { spillToDisk, type SpillOptions } from './spill/spill-to-disk.js'
export { toPartitions } from './partition/to-partitions.js'
export { toTransform, type TransformOptions } from './to-transform.js'
