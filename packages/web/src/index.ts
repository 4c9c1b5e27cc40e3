export * from '@keyfold/core'
export { toTransformStream, type TransformStreamOptions } from './to-transform-stream.js'
