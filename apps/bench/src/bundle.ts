import { fileURLToPath } from 'node:url'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import { printTable } from './harness/report.js'

const kilobytes = (bytes: number): string => `${(bytes / 1000).toFixed(1)} kB`

const rows = []
for (const names of ['{ get }', '{ deepGet }', '{ aggregate }', '{ aggregate, agg, run }', '*']) {
  const stdin = {
    contents: `export ${names} from 'keyfold'`,
    resolveDir: fileURLToPath(new URL('.', import.meta.url)),
  }
  const { outputFiles } = await build({
    stdin,
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
    logLevel: 'error',
    tsconfigRaw: {},
  })
  const { contents } = outputFiles[0]!
  rows.push([`\`${names}\``, kilobytes(contents.length), kilobytes(gzipSync(contents).length)])
}
printTable('Bundle size', ['Import', 'Minified', 'Gzipped'], rows)
