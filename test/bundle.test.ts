import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { build } from 'esbuild'
import { expect, test } from 'vitest'
import { root } from './files.js'

function bundleOf(names: string) {
  return build({
    stdin: {
      contents: `export { ${names} } from './index.ts'`,
      resolveDir: join(root, 'packages/core/src'),
    },
    bundle: true,
    format: 'esm',
    metafile: true,
    write: false,
  })
}

/** The folders of core that a program with these imports takes code from. */
async function foldersIn(names: string) {
  const { metafile } = await bundleOf(names)
  const inputs = Object.entries(Object.values(metafile.outputs)[0]!.inputs)
  return inputs
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .map(([path]) => path.split('/').at(-2))
}

test('a program that only aggregates bundles none of join, annotate, perGroup and live', async () => {
  const [plain, relating] = await Promise.all(
    ['aggregate, agg, run', 'join, annotate, perGroup, live'].map(foldersIn),
  )
  for (const folder of ['join', 'analytic', 'nested', 'live']) {
    expect(plain).not.toContain(folder)
    expect(relating).toContain(folder)
  }
})

test('it bundles none of the states that only a rolling field keeps', async () => {
  const [plain, annotating] = await Promise.all(['aggregate, agg, run', 'annotate'].map(bundleOf))
  for (const name of ['slidingRegisters', 'estimateOfSorted', 'removeSorted']) {
    expect(plain!.outputFiles[0]!.text.includes(name), name).toBe(false)
    expect(annotating!.outputFiles[0]!.text.includes(name), name).toBe(true)
  }
})

test('a program that only reads files loads none of the spilling code', async () => {
  const [reading, spilling] = await Promise.all(
    ['formats', 'node'].map(async (entry) => {
      const { metafile } = await build({
        entryPoints: [join(root, `dist/esm/${entry}.js`)],
        bundle: true,
        platform: 'node',
        format: 'esm',
        packages: 'external',
        ignoreAnnotations: true,
        metafile: true,
        write: false,
      })
      return Object.keys(metafile.inputs).some((path) =>
        /\bRunWriter\b/.test(readFileSync(path, 'utf8')),
      )
    }),
  )
  expect({ reading, spilling }).toEqual({ reading: false, spilling: true })
})
