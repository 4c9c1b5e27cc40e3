// The compiler writes each source file's declarations once, with tsconfig.declarations.json, and all
// builds only join those. Left to itself, tsup compiles the sources again for every entry.
import { existsSync } from 'node:fs'
import { dirname, join, relative, resolve } from 'node:path'
import type { Options } from 'tsup'
import tsconfig from '../tsconfig.json' with { type: 'json' }

type Entries = Record<string, string>

/** tsup runs a copy of this file from elsewhere, so the root is found from the working folder. */
function findRoot(folder: string): string {
  return existsSync(join(folder, 'pnpm-workspace.yaml')) ? folder : findRoot(dirname(folder))
}

function declarationOf(source: string): string {
  const root = findRoot(process.cwd())
  return join(root, 'dist/declarations', relative(root, resolve(source))).replace(/\.ts$/, '.d.ts')
}

/** tsup's `dts` option for these entries of one package. */
export function packageDeclarations(sources: Entries): { entry: Entries } {
  const entry = Object.entries(sources).map(
    ([name, source]) => [name, declarationOf(source)] as const,
  )
  return { entry: Object.fromEntries(entry) }
}

/** The same for the root package, which takes the other packages' declarations in. */
export function bundledDeclarations(sources: Entries): Options['dts'] {
  const paths = Object.entries(tsconfig.compilerOptions.paths).map(
    ([name, files]) => [name, files.map(declarationOf)] as const,
  )
  return {
    ...packageDeclarations(sources),
    only: true,
    compilerOptions: { paths: Object.fromEntries(paths) },
  }
}
