export type { ClusterOptions, ClusterProgress } from './cluster-options.js'
export { runOnCluster } from './run-on-cluster.js'
export { startWorker, type ClusterWorker, type WorkerOptions } from './start-worker.js'
