import { defineConfig } from 'tsup'
import { buildCommand } from '../../scripts/command.js'

export default defineConfig({
  entry: { command: 'src/keyfold.ts' },
  format: 'esm',
  target: 'es2022',
  clean: true,
  onSuccess: () => buildCommand('../..', 'dist/bin', 'dist'),
})
