import { spawnSync } from 'node:child_process'
import { cpus, totalmem } from 'node:os'
import { fileURLToPath } from 'node:url'

const USUAL = [
  'core',
  'shapes',
  'hosts',
  'steps',
  'loops',
  'expressions',
  'relating',
  'bounds',
  'sketches',
  'windows',
  'live',
  'jobs',
  'command',
  'growth',
  'questions',
  'dialects',
  'json',
  'writers',
  'parquet',
  'workbooks',
  'following',
  'bundle',
]

/** These take many minutes, and some write up to 10 GB to the temporary folder, so they run only by name. */
const LARGE = ['formats', 'spilling', 'overflow', 'relating-heap']

// In `loops:omit,nested`, what follows the colon goes to the suite.
const chosen = (process.argv.length > 2 ? process.argv.slice(2) : USUAL).map((text) => {
  const [name = '', ...args] = text.split(/[:,]/)
  return { name, args }
})
const unknown = chosen.find(({ name }) => ![...USUAL, ...LARGE].includes(name))?.name
if (unknown !== undefined) {
  console.error(`There is no suite "${unknown}". Choose from: ${[...USUAL, ...LARGE].join(', ')}.`)
  process.exit(2)
}

console.log(
  `Node ${process.version}, ${cpus().length} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB`,
)
// Each suite has a process of its own, so that one's garbage does not slow the next.
for (const { name, args } of chosen) {
  const suite = fileURLToPath(new URL(`${name}.js`, import.meta.url))
  const { status } = spawnSync(process.execPath, ['--expose-gc', suite, ...args], {
    stdio: 'inherit',
  })
  if (status !== 0) process.exit(status ?? 1)
}
