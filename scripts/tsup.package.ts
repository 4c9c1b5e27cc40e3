import { existsSync } from 'node:fs'
import { defineConfig } from 'tsup'
import { packageDeclarations } from './declarations.js'

const entry = Object.fromEntries(
  ['index', 'internal', 'adapter', 'plugin', 'thread', 'block-file']
    .map((name) => [name, `src/${name}.ts`] as const)
    .filter(([, file]) => existsSync(file)),
)

/** How every library package is built. It runs in that package's folder. */
export default defineConfig({
  entry,
  format: ['esm', 'cjs'],
  target: 'es2022',
  dts: packageDeclarations(entry),
  clean: true,
  // The entries share one copy of the code. `treeshake` has Rollup make the CommonJS chunks; tsup's
  // own converter would rewrite `?.` and `??` into slow helper calls.
  splitting: true,
  treeshake: true,
})
