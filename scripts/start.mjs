// `npm start` runs the example; `npm start -- ARGS` runs the keyfold command.
import { build, install } from './workspace.mjs'

install({ withBench: false })
build({ withPackages: false })

if (process.argv.length > 2) {
  // npm moves to the project's root, but file names are meant from where the user stands.
  process.chdir(process.env.INIT_CWD ?? '.')
  await import(new URL('../dist/esm/keyfold.js', import.meta.url).href)
} else {
  const { tsImport } = await import('tsx/esm/api')
  await tsImport('../examples/earthquakes.ts', import.meta.url)
}
