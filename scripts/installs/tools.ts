import { mkdirSync, writeFileSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { npmInstall } from './commands.js'

const TYPESCRIPTS = ['5.4', '6.0']
const NODES = ['22', '24']
const NEWEST_NPM = '12'

/** The other releases that the installed packages are tried with. */
export interface Tools {
  /** The folder of each TypeScript. */
  readonly typescripts: readonly string[]
  /** The program of each Node, this one included. */
  readonly nodes: readonly string[]
  /** The command line of the newest npm, and an environment in which all runs on the newest Node. */
  readonly newestNpm: readonly [command: string, script: string]
  readonly newestEnv: NodeJS.ProcessEnv
}

export async function installTools(folder: string): Promise<Tools> {
  mkdirSync(folder)
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  // The package `node` only fetches one of these, in a script that newer npm does not run.
  const system = `${process.platform}-${process.arch}`
  const binary = system === 'darwin-arm64' ? `node-bin-${system}` : `node-${system}`
  await npmInstall(
    { cwd: folder },
    '--no-bin-links',
    `npm@${NEWEST_NPM}`,
    ...TYPESCRIPTS.map((version) => `typescript-${version}@npm:typescript@${version}`),
    ...NODES.map((version) => `node-${version}@npm:${binary}@${version}`),
  )
  const installed = (path: string): string => join(folder, 'node_modules', path)
  const nodes = NODES.map((version) => installed(`node-${version}/bin/node`))
  const newest = nodes.at(-1)!
  return {
    typescripts: TYPESCRIPTS.map((version) => installed(`typescript-${version}`)),
    nodes: [process.execPath, ...nodes],
    newestNpm: [newest, installed('npm/bin/npm-cli.js')],
    newestEnv: { PATH: `${dirname(newest)}${delimiter}${process.env.PATH}` },
  }
}
