import { defineConfig, type Options } from 'tsup'
import { buildCommand } from './scripts/command.js'
import { bundledDeclarations } from './scripts/declarations.js'
import { ENTRIES as entry } from './scripts/entries.js'

/** A worker thread's entry has to lie beside the code that starts it. */
const thread = 'packages/jobs/src/thread.ts'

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
    entry: { ...entry, thread, command: 'apps/cli/src/keyfold.ts' },
    outDir: 'dist/esm',
    onSuccess: () => buildCommand('.', 'dist/bin', 'dist/esm'),
  },
  { ...shared, format: 'cjs', entry: { ...entry, thread }, outDir: 'dist/cjs' },
  {
    entry,
    format: ['esm', 'cjs'],
    dts: bundledDeclarations(entry),
    outDir: 'dist/types',
    clean: true,
  },
])
