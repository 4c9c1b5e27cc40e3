#!/usr/bin/env node
import { createProgram } from './command/program.js'
import { exitFor } from './command/exit.js'

createProgram().parseAsync().catch(exitFor)
