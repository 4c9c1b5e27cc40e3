/** What the command builds on. It is no part of the public API. */
export { checkRegularFiles, clusterOf } from './cluster-executor.js'
