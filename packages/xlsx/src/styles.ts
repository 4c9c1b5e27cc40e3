import type { Part } from './part-text.js'
import { readXml } from './xml.js'

/** What a format shows of a number that counts days. A duration's hours go past 24. */
export type TimeKind = 'day' | 'day and time' | 'time' | 'duration'

/** What a cell's number format says of its value. Most say nothing. */
export interface Style {
  readonly time?: TimeKind
  /** For a format that pads with zeros, such as `00000`: the text that Excel shows. */
  readonly show?: (value: number) => string
}

/** The formats that a workbook names by number alone. Those from 27 on are East Asian and Thai. */
const BUILT_IN: readonly (readonly [TimeKind, readonly number[]])[] = [
  ['day', [14, 15, 16, 17, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58]],
  ['day', [71, 72, 73, 74, 81]],
  ['day and time', [22, 77]],
  ['time', [18, 19, 20, 21, 32, 33, 45, 47, 75, 76, 78, 80]],
  ['duration', [46, 79]],
]

/** Quoted and escaped text, spacing, colours, conditions and locales. `[h]` is none of these. */
const DECORATION = /"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi

/** First sections that are only for one value, or for those below 0, as in `[=0]"-";[h]:mm`. */
const SPECIAL_CASE = /^(?:\[(?:=[\d.]+|<=?0)\](?:"[^"]*"|[^";])*;)+/

/** Excel allows no longer format. */
const LONGEST_FORMAT = 255

/** Each style of cells, by its number. */
export async function readStyles(part: Part): Promise<Style[]> {
  const codes = new Map<number, string>()
  const formats: number[] = []
  // Conditional formats and named styles have elements of the same names, in other lists.
  let list: string | undefined
  await readXml(part, {
    open(name, { numFmtId, formatCode = '' }) {
      if (name === 'numFmts' || name === 'cellXfs') list = name
      else if (name === 'numFmt' && list === 'numFmts') codes.set(Number(numFmtId), formatCode)
      else if (name === 'xf' && list === 'cellXfs') formats.push(Number(numFmtId ?? 0))
    },
    close(name) {
      if (name === list) list = undefined
    },
  })
  const styles = new Map<number, Style>()
  for (const id of new Set(formats)) {
    const code = codes.get(id)?.slice(0, LONGEST_FORMAT)
    const builtIn = BUILT_IN.find(([, ids]) => ids.includes(id))?.[0]
    styles.set(id, code === undefined ? { time: builtIn } : await styleOf(code))
  }
  return formats.map((id) => styles.get(id)!)
}

async function styleOf(code: string): Promise<Style> {
  const time = timeKindOf(code)
  if (time !== undefined || !padsWithZeros(code)) return { time }
  const { format, isValidFormat } = await import('numfmt')
  return isValidFormat(code) ? { show: (value) => format(code, value, { nbsp: false }).trim() } : {}
}

function timeKindOf(code: string): TimeKind | undefined {
  const [first = ''] = code.replace(SPECIAL_CASE, '').replace(DECORATION, '').split(';')
  // The decimals of a second are no sign of a number, and AM/PM has no month.
  const tokens = first.replace(/[.,]0+|am\/pm/gi, '')
  if (/[0#?@]|general|standard/i.test(tokens)) return undefined
  if (tokens.includes('[')) return 'duration'
  // A count of days before the hours, as in `d:hh:mm`, has no month, and so is no date.
  if (/^\W*dd?\W*h/i.test(tokens) && !/y|mmm/i.test(tokens)) return 'time'
  const hasTime = /[hs]/i.test(tokens)
  if (/[yd]|mmm/i.test(tokens)) return hasTime ? 'day and time' : 'day'
  if (hasTime) return 'time'
  return /^\W*mm?\W*$/i.test(tokens) ? 'day' : undefined
}

/** Whether a format has a literal zero first, or room for more than one zero before its decimals. */
function padsWithZeros(code: string): boolean {
  if (/^(?:\\0|"0\d*\W?")/.test(code)) return true
  const sections = code.replace(DECORATION, '').split(';')
  return sections.some(
    (section) => /^[^.]*0[^.]*[0#]/.test(section) && !/[%/,]|e[-+]/i.test(section),
  )
}
