#!/usr/bin/env node
// What `keyfold` starts. It is built as CommonJS, for which Node has less to set up.
import { loadCommand } from './load-script.js'

/** The same command, as ES modules that share their code with the library. The build says where it is. */
declare const MODULES: string

const args = process.argv.slice(2)
const verb = /^[a-z-]+$/.exec(args[0] ?? '')?.[0] ?? 'help'

// A pipeline in JavaScript and the BullMQ package import the library, so the command must use that same copy.
if (args.some((arg) => /^--redis|\.m?js$/i.test(arg))) void import(MODULES)
else void loadCommand(verb).runCommand()
