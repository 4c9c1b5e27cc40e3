export type { FileProgress } from './job/report.js'
export { runFiles, type RunFilesOptions } from './run-files.js'
