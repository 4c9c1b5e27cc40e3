import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { root } from '../files.js'

/** A fenced block of a Markdown page. */
export interface Block {
  page: string
  line: number
  language: string
  /** From `title="name"`: the block is a file that the page's examples use. */
  title: string | undefined
  code: string
  /** The `text` block right after it, which is what it prints. */
  output: string | undefined
}

export const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
  ...readdirSync(join(root, 'packages')).map((name) => `packages/${name}/README.md`),
  'apps/cli/README.md',
]

export function blocksOf(page: string): Block[] {
  const text = readFileSync(join(root, page), 'utf8')
  const fences = text.matchAll(
    /^```(\w+)(?: title="(.+)")?\n([^]*?)^```\n(?:\n```text\n([^]*?)^```\n)?/gm,
  )
  return Array.from(fences, ({ 1: language, 2: title, 3: code, 4: output, index }) => {
    return {
      page,
      line: text.slice(0, index).split('\n').length,
      language: language!,
      title,
      code: code!,
      output,
    }
  })
}
