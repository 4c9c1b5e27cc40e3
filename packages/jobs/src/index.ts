export type { FileProgress } from './report/report.js'
export { runFiles, type RunFilesOptions } from './run-files.js'
