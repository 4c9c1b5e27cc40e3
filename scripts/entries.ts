/** The root package's public entries and their sources, in the order of docs/api.txt. */
export const ENTRIES = {
  core: 'packages/core/src/index.ts',
  adapter: 'packages/core/src/adapter.ts',
  rxjs: 'packages/rxjs/src/index.ts',
  node: 'packages/node/src/index.ts',
  iter: 'packages/iter/src/index.ts',
  web: 'packages/web/src/index.ts',
  formats: 'packages/formats/src/index.ts',
  'formats-plugin': 'packages/formats/src/plugin.ts',
  jobs: 'packages/jobs/src/index.ts',
  bullmq: 'packages/bullmq/src/index.ts',
  expr: 'packages/expr/src/index.ts',
  parquet: 'packages/parquet/src/index.ts',
  xlsx: 'packages/xlsx/src/index.ts',
  durable: 'packages/durable/src/index.ts',
}
