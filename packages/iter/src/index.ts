export * from '@keyfold/core'
export { iterate, iterateBatches, type IterateOptions } from './iterate.js'
export { sides } from './sides.js'
