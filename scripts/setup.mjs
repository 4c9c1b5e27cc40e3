import { build, install } from './workspace.mjs'

install({ withBench: process.argv.includes('--with-bench') })
build({ withPackages: true })
