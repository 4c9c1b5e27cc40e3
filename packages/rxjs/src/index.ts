export * from '@keyfold/core'
export { groupStreams, type GroupStream } from './group-streams.js'
export { toOperator, type OperatorOptions } from './to-operator.js'
export { sides } from './sides.js'
