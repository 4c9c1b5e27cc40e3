import { defineConfig } from 'tsup'

export default defineConfig({
  entry: ['src/keyfold.ts'],
  format: 'esm',
  target: 'es2022',
  clean: true,
})
