import { existsSync } from 'node:fs'
import { defineConfig } from 'tsup'

/** How every library package is built. It runs in that package's folder. */
export default defineConfig({
  entry: ['index', 'internal', 'adapter', 'plugin', 'thread']
    .map((name) => `src/${name}.ts`)
    .filter((file) => existsSync(file)),
  format: ['esm', 'cjs'],
  target: 'es2022',
  dts: true,
  clean: true,
  // The entries share one copy of the code. `treeshake` has Rollup make the CommonJS chunks; tsup's
  // own converter would rewrite `?.` and `??` into slow helper calls.
  splitting: true,
  treeshake: true,
})
