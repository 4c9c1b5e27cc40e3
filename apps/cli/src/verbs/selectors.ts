import { checkDistinct, describe, recordOf } from '@keyfold/core/internal'
import { wrongCall } from '../command/exit.js'
import { toPath } from '../command/flag-values.js'
import { forShell } from '../command/spell-flags.js'
import { hintAt } from '../command/messages.js'

/** `{expr: …}` with the expression bare. YAML would stumble over its commas, colons and brackets. */
const BARE_EXPRESSION =
  /^\{\s*expr\s*:\s*(?!\s|"(?:[^"\\]|\\.)*"\s*\}$|'(?:[^']|'')*'\s*\}$)(.+)\}$/s

/** The paths of a flag such as `--by`. A name may hold a comma, so `a,b` is one path, with a hint. */
export function readKeys(flag: string, texts: readonly string[]): string[] {
  const paths = texts.map(toPath)
  for (const path of paths.filter((each) => each.includes(','))) {
    const flags = path.split(',').map((part) => `${flag} ${forShell(part.trim())}`)
    hintAt(path, `for several keys, give ${flags.join(' ')}`)
  }
  return paths
}

/** The `--field` flags, as the `fields` of an `aggregate` spec. */
export async function readFields(flags: readonly string[]): Promise<unknown> {
  const entries: [string, unknown][] = []
  for (const flag of flags) {
    const [, name, aggregator, argument] = /^([^=]+)=(\w+)(?::(.*))?$/s.exec(flag) ?? []
    if (name === undefined) {
      const form = '--field is NAME=AGGREGATOR[:PATH], such as ms=mean:timing.ms'
      throw wrongCall(`${form}; got ${describe(flag)}`)
    }
    entries.push([name, { [aggregator!]: argument && (await readArgument(argument)) }])
  }
  checkDistinct(entries.map(([name]) => name))
  return recordOf(entries)
}

async function readArgument(text: string): Promise<unknown> {
  if (!text.startsWith('{')) return toPath(text)
  const expression = BARE_EXPRESSION.exec(text)?.[1]
  if (expression !== undefined) return { expr: expression.trim() }
  return (await import('../pipeline/yaml.js')).parseYaml(text, '--field').value
}
