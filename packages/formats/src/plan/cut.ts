import { open } from 'node:fs/promises'
import { readFileChunks } from '../bytes/chunks.js'
import { canEnterAtLines } from '../bytes/decoder.js'
import { checkVersion, type FileVersion } from '../bytes/file-version.js'
import { cutRows } from '../csv/cuts.js'
import { asFileError } from '../file-error.js'
import type { FormatSection } from '../format-plugin.js'
import type { ReadSettings } from '../read-options.js'
import type { PluginPlan, Split, TextPlan } from './file-plan.js'

/**
 * Cuts a whole file into splits of about `size` bytes, between records. Gzip, UTF-16 and JSON
 * documents cannot be entered in the middle, and stay whole.
 */
export async function cutSplits(
  whole: Split,
  settings: ReadSettings,
  size: number,
): Promise<Split[]> {
  const { plan, path, version } = whole
  if (path === undefined || version === undefined || version.size <= size) return [whole]
  try {
    const pieces =
      plan.kind === 'plugin'
        ? groupSections(plan, size)
        : await cutText(path, version, plan, settings, size)
    if (pieces.length < 2) return [whole]
    const last = pieces.length - 1
    return pieces.map((piece, index) => ({
      ...whole,
      ...piece,
      isFirst: index === 0,
      isLast: index === last,
    }))
  } catch (error) {
    throw asFileError(error, 'read', whole.name)
  }
}

function groupSections(plan: PluginPlan, size: number): Partial<Split>[] {
  const groups: { sections: FormatSection<unknown>[]; bytes: number }[] = []
  for (const section of plan.sections) {
    if ((groups.at(-1)?.bytes ?? Infinity) >= size) groups.push({ sections: [], bytes: 0 })
    groups.at(-1)!.sections.push(section)
    groups.at(-1)!.bytes += section.bytes
  }
  return groups.map(({ sections, bytes }) => ({ plan: { ...plan, sections }, bytes }))
}

async function cutText(
  path: string,
  version: FileVersion,
  { format, dialect, isGzip, encoding }: TextPlan,
  settings: ReadSettings,
  size: number,
): Promise<Partial<Split>[]> {
  if (isGzip || !canEnterAtLines(encoding)) return []
  const length = version.size
  let cuts: number[] = []
  // The first of these is where the rows begin, and the header belongs to the first split.
  if (dialect !== undefined)
    cuts = (await cutRows(readFileChunks(path, version), dialect, size, length)).slice(1)
  else if (format === 'ndjson' && settings.records === undefined)
    cuts = await cutLines(path, version, size)
  const starts = [0, ...cuts.filter((cut) => cut < length)]
  return starts.map((start, index) => {
    const end = starts[index + 1] ?? length
    return { range: { start, end }, bytes: end - start }
  })
}

async function cutLines(path: string, version: FileVersion, size: number): Promise<number[]> {
  const cuts = []
  const buffer = Buffer.alloc(64 * 1024)
  const file = await open(path)
  try {
    for (let position = size; position < version.size;) {
      const { bytesRead } = await file.read(buffer, 0, buffer.length, position)
      if (bytesRead === 0) break
      const lineEnd = buffer.subarray(0, bytesRead).indexOf('\n')
      if (lineEnd >= 0) cuts.push(position + lineEnd + 1)
      position += lineEnd < 0 ? bytesRead : lineEnd + 1 + size
    }
    await checkVersion(file.fd, version, 'opened')
  } finally {
    await file.close()
  }
  return cuts
}
