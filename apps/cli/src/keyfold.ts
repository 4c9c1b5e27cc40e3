import { createProgram } from './verbs/program.js'
import { exitFor } from './command/exit.js'

// A write of rows meets its own error. Help and messages have nobody left to tell.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})

createProgram(process.argv.slice(2)).parseAsync().catch(exitFor)
