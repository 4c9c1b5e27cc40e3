import { readFileSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { root, sourcesOf } from './files.js'

/** All that each package's source may import. Arrows point toward core. */
const ALLOWED: Record<string, string[]> = {
  'packages/core': [],
  'packages/iter': ['@keyfold/core'],
  'packages/web': ['@keyfold/core'],
  'packages/rxjs': ['@keyfold/core', 'rxjs'],
  'packages/node': ['@keyfold/core', 'node:'],
  'packages/redis': ['@keyfold/core'],
  'packages/formats': [
    '@keyfold/core',
    '@keyfold/node/internal/block-file',
    'node:',
    'chardet',
    'iconv-lite',
  ],
  'packages/expr': ['@keyfold/core', 'acorn'],
  'packages/parquet': ['@keyfold/core', '@keyfold/formats/plugin', 'node:', 'hyparquet'],
  'packages/xlsx': ['@keyfold/core', '@keyfold/formats/plugin', 'node:', 'numfmt', 'saxes'],
  'packages/durable': ['@keyfold/core', '@keyfold/formats', '@keyfold/redis', 'node:', 'ioredis'],
  'packages/jobs': [
    '@keyfold/core',
    '@keyfold/expr',
    '@keyfold/formats',
    '@keyfold/iter',
    '@keyfold/node',
    '@keyfold/parquet',
    '@keyfold/xlsx',
    'node:',
  ],
  'packages/bullmq': [
    '@keyfold/core',
    '@keyfold/node',
    '@keyfold/formats',
    '@keyfold/jobs',
    '@keyfold/redis',
    'node:',
    'bullmq',
    'ioredis',
  ],
  'apps/cli': ['@keyfold/', 'node:', 'commander', 'yaml', 'string-width'],
}

function importsOf(file: string) {
  return ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles.map(({ fileName }) => fileName)
}

test.each(Object.entries(ALLOWED))('%s imports only what it may', (folder, allowed) => {
  const strays = sourcesOf(folder).flatMap((file) =>
    importsOf(file).filter((name) =>
      name.startsWith('.')
        ? !join(dirname(file), name).startsWith(join(root, folder))
        : !allowed.some((start) => name.startsWith(start)),
    ),
  )
  expect(strays).toEqual([])
})

test.each(['iter', 'rxjs', 'web'])(
  "%s uses only the entries that a stranger's adapter can",
  (name) => {
    const imports = sourcesOf(`packages/${name}`).flatMap(importsOf)
    expect(imports.filter((each) => each.includes('/internal'))).toEqual([])
  },
)

test.each(Object.keys(ALLOWED))('%s has no import cycle, not even of types', (folder) => {
  const cycles: string[] = []
  const done = new Set<string>()
  function visit(file: string, trail: string[]) {
    if (trail.includes(file))
      cycles.push(
        [...trail.slice(trail.indexOf(file)), file].map((each) => relative(root, each)).join(' > '),
      )
    if (trail.includes(file) || done.has(file)) return
    for (const name of importsOf(file))
      if (/^\..*\.js$/.test(name))
        visit(join(dirname(file), name.replace(/\.js$/, '.ts')), [...trail, file])
    done.add(file)
  }
  for (const file of sourcesOf(folder)) visit(file, [])
  expect(cycles).toEqual([])
})

/** Core's folders from the ground up. Each may import only from those before it. */
const FLOORS = [
  'kind',
  'error',
  'option',
  'collection',
  'record',
  'time',
  'decimal',
  'instance',
  'convert',
  'codec',
  'json',
  'codegen',
  'path',
  'shape',
  'key',
  'condition',
  'watch',
  'engine',
  'snapshot',
  'run',
  'aggregators',
  'table',
  'window',
  'join',
  'analytic',
  'nested',
  'live',
  'steps',
  'spec',
]

test("imports between core's folders point one way", () => {
  const floorOf = (file: string) => {
    const [folder = '', name] = relative(join(root, 'packages/core/src'), file).split(sep)
    if (name === undefined) return FLOORS.length
    expect(FLOORS).toContain(folder)
    return FLOORS.indexOf(folder)
  }
  const upward = sourcesOf('packages/core').flatMap((file) =>
    importsOf(file)
      .filter((name) => floorOf(join(dirname(file), name)) > floorOf(file))
      .map((name) => `${relative(root, file)} > ${name}`),
  )
  expect(upward).toEqual([])
})

test.each(Object.keys(ALLOWED))('imports between the folders of %s point one way', (folder) => {
  const folderOf = (file: string) =>
    relative(join(root, folder, 'src'), dirname(file)).split(sep)[0]!
  const imported = new Map<string, Set<string>>()
  for (const file of sourcesOf(folder)) {
    const from = folderOf(file)
    for (const name of importsOf(file).filter((each) => each.startsWith('.'))) {
      const to = folderOf(join(dirname(file), name))
      if (from !== '' && to !== '' && to !== from)
        imported.set(from, new Set([...(imported.get(from) ?? []), to]))
    }
  }
  // Folders that import none of those that are left go, until only cycles remain.
  for (let size = -1; size !== imported.size;) {
    size = imported.size
    for (const [from, targets] of imported)
      if (![...targets].some((to) => imported.has(to))) imported.delete(from)
  }
  expect(imported).toEqual(new Map())
})

test("core's internal entry has only what another package imports, and what it has promised", () => {
  const namesIn = (text: string, lists: RegExp) =>
    [...text.matchAll(lists)].flatMap(([, names]) => names!.replaceAll('type ', '').match(/\w+/g)!)
  const imported = Object.keys(ALLOWED)
    .flatMap(sourcesOf)
    .flatMap((file) =>
      namesIn(readFileSync(file, 'utf8'), /\{([^{}]*)\} from '@keyfold\/core\/internal'/g),
    )
  const exported = namesIn(
    readFileSync(join(root, 'packages/core/src/internal.ts'), 'utf8'),
    /\{([^{}]*)\} from/g,
  )
  const promised = ['Alarm', 'NOTHING', 'Nothing', 'Runner']
  expect(exported).toEqual(expect.arrayContaining(promised))
  expect(exported.filter((name) => !imported.includes(name) && !promised.includes(name))).toEqual(
    [],
  )
})
