import { defineConfig } from 'tsup'

export default defineConfig({
  entry: ['src/keyfold.ts', 'src/thread.ts'],
  format: 'esm',
  target: 'es2022',
  clean: true,
})
