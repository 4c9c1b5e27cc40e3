// Lints and type-checks the project. ESLint takes as long as all the rest, so it has a core of its own.
import { spawn } from 'node:child_process'

/**
 * @param {string} command
 * @returns {Promise<boolean>}
 */
function passes(command) {
  return new Promise((resolve) => {
    spawn(command, { shell: true, stdio: 'inherit' }).on('close', (code) => resolve(code === 0))
  })
}

const outcomes = await Promise.all(
  ['npm run -s lint:code', 'npm run -s lint:rest && npm run -s typecheck'].map(passes),
)
if (outcomes.includes(false)) process.exitCode = 1
