// `node compile.mjs TYPESCRIPT_FOLDER` compiles the consumer in the working folder, with each way of
// resolving modules. It checks the consumer and Keyfold's declarations. `tsc` would check those of
// every other package too, which takes most of its time, and finds errors that are not ours.
import { createRequire } from 'node:module'

/** @type {typeof import('typescript')} */
// eslint-disable-next-line @typescript-eslint/no-unsafe-assignment -- the comment above types it
const ts = createRequire(import.meta.url)(process.argv[2] ?? 'typescript')

const shared = { strict: true, target: 'es2022', types: ['node'] }
const builds = [
  { files: ['consumer.mts', 'consumer.cts'], module: 'nodenext' },
  { files: ['consumer.mts'], module: 'esnext', moduleResolution: 'bundler', noEmit: true },
]

for (const { files, ...settings } of builds) {
  const { options } = ts.convertCompilerOptionsFromJson({ ...shared, ...settings }, '.')
  const program = ts.createProgram(files, options)
  const ours = program
    .getSourceFiles()
    .filter(({ fileName }) => !/node_modules\/(?!@?keyfold\/)/.test(fileName))
  const problems = [
    ...program.getOptionsDiagnostics(),
    ...ours.flatMap((file) => program.getSyntacticDiagnostics(file)),
    ...ours.flatMap((file) => program.getSemanticDiagnostics(file)),
  ]
  program.emit()
  if (problems.length > 0) {
    console.error(`TypeScript ${ts.version}, with the module option ${settings.module}:`)
    console.error(ts.formatDiagnostics(problems, ts.createCompilerHost(options)))
    process.exitCode = 1
  }
}
