import { defineConfig, type Options } from 'tsup'

const entry = Object.fromEntries(
  ['core', 'rxjs', 'node', 'iter', 'web', 'formats', 'bullmq'].map((name) => [
    name,
    `packages/${name}/src/index.ts`,
  ]),
)

/**
 * The root package, which a git URL installs. It bundles the workspace's sources, found through
 * the `paths` in tsconfig.json, because npm cannot resolve `workspace:*`. All entries share chunks,
 * so there is one copy of core.
 */
const shared: Options = { target: 'es2022', splitting: true, treeshake: true, clean: true }

export default defineConfig([
  {
    ...shared,
    format: 'esm',
    entry: { ...entry, keyfold: 'apps/cli/src/keyfold.ts', thread: 'apps/cli/src/thread.ts' },
    outDir: 'dist/esm',
  },
  { ...shared, format: 'cjs', entry, outDir: 'dist/cjs' },
  { clean: true, format: ['esm', 'cjs'], entry, dts: { only: true }, outDir: 'dist/types' },
])
