/** What the command builds on. It is no part of the public API. */
export { readClusterSettings } from './cluster-options.js'
export { checkRegularFiles, runJobOnCluster } from './run-job.js'
