// `npm run bench [-- SUITE...]`
import { build, install, pnpm } from './workspace.mjs'

install({ withBench: true })
build({ withPackages: false })
pnpm('--filter=@keyfold/bench', '--silent', 'run', 'compile')
await import(new URL('../apps/bench/dist/main.js', import.meta.url).href)
