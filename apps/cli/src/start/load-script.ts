import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { compileCached } from './code-cache.js'
import { LIBRARIES } from './scripts.js'

/** Node's modules that take a millisecond or more to load, and that most jobs import but never call. */
const SELDOM_CALLED = /^(?:node:)?(?:child_process|crypto|net|worker_threads)$/

interface Command {
  runCommand(): Promise<unknown>
  runThread(): Promise<unknown>
}

/** Loads the script that has all our own code. If `verb` is given, this run may add to the code caches. */
export function loadCommand(verb: string | undefined): Command {
  const loaded = new Map<string, unknown>()

  function load(name: string): unknown {
    const path = join(__dirname, `${name}.script.cjs`)
    const module = { exports: {} }
    const script = compileCached(path, readFileSync(path), verb)
    const run = script.runInThisContext() as (...parameters: unknown[]) => void
    run(module, requireFromScript, (id: string) => import(id), pathToFileURL(path).href)
    return module.exports
  }

  function requireFromScript(id: string): unknown {
    if (!loaded.has(id)) loaded.set(id, LIBRARIES.includes(id) ? load(id) : requireLazily(id))
    return loaded.get(id)
  }

  return load('command') as Command
}

function requireLazily(id: string): unknown {
  const load = (): Record<PropertyKey, unknown> => module.require(id) as Record<string, unknown>
  return SELDOM_CALLED.test(id) ? new Proxy({}, { get: (_, name) => load()[name] }) : load()
}
