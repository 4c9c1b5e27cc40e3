/** Advice for what people write because SQL, Miller, jq, Python or JavaScript would take it. */
import { suggest } from '@keyfold/core/internal'

/** By the text just before a mistake, a line break, and the text from there on. First match wins. */
const HABITS: readonly (readonly [RegExp, string])[] = [
  [/\nand\b/i, 'write && for "and"'],
  [/\nor\b/i, 'write || for "or"'],
  [/\n(?:not +)?in\b/i, 'write contains([1, 2], a) for "a in (1, 2)"'],
  [/\nis\b/i, 'write a == null or a != null'],
  [/\n(?:not +)?i?like\b|\n[=!]~|[=!] ?\n~/i, 'write matches(a, /text/) or startsWith(a, "text")'],
  [/\nbetween\b/i, 'write a >= 1 && a <= 9'],
  [/\bnot *\n/i, 'write !(…) for "not"'],
  [/\b(?:if|case|when) *\n|\n(?:if|then|else)\b/i, 'write test ? a : b'],
  [
    /\b(?:new|typeof|void|delete|function|await) +\n|\ninstanceof\b/,
    'this keyword is not available',
  ],
  [/<\n>/, 'write != for "<>"'],
  [/\n=>/, 'there are no functions of your own; to reach into a list, write get(a, "[*].qty")'],
  [/\n=(?!=)/, 'write == to compare; an expression cannot assign'],
  [/\n\*\*/, 'after a sign, a power needs brackets: -(a ** 2) or (-a) ** 2'],
  [/\n\^/, 'write ** for a power'],
  [/\n&(?!&)/, 'write && for "and", or + to join texts'],
  [/\n\|(?!\|)/, 'write || for "or"; there are no pipes, so put one call inside another'],
  [/\n(?:\+\+|--|[-+*/%]=)/, 'an expression cannot change a field'],
  [/\[\n[*\]]|\.\n[*.]/, 'for every match of a path, write get($, "lines[*].qty")'],
  [/\[[^[\]]*\n:/, 'write slice(a, from, to)'],
  [/\$\n[{[*]/, 'write a field by its bare name, or as $["a name"]; $ is the record'],
  [/\n\.(?![.\d])/, 'write a field without the dot in front, or $ for the record'],
  [/\. *\n["'`]/, 'write + to join texts, or $["a name"] for a field'],
]

/** Advice for a mistake at this place, if it looks like a habit from elsewhere. */
export function habitAt(text: string, position: number): string | undefined {
  const oneLine = text.replace(/\s/g, ' ')
  const before = oneLine.slice(Math.max(0, position - 80), position)
  const rest = oneLine.slice(position, position + 80)
  const habit = HABITS.find(([pattern]) => pattern.test(`${before}\n${rest}`))
  if (habit !== undefined) return habit[1]
  const start = /[\p{L}\d_]+ *$/u.exec(before)?.[0]
  const end = /^[\p{L}\d_$#@]+(?: [\p{L}\d_$#@]+)*/u.exec(rest)?.[0]
  if (start === undefined || end === undefined) return undefined
  const name = (start + end).replace(/ (?:and|or)\b.*/i, '')
  return `if that is one field's name, write $[${JSON.stringify(name)}]`
}

/** Our functions, by the names that they have elsewhere, in small letters and without `_`. */
const KNOWN_AS: Readonly<Record<string, string>> = {
  upper: 'touppercase toupper ucase asciiupcase',
  lower: 'tolowercase tolower lcase asciidowncase',
  trim: 'strip',
  length: 'len strlen size count',
  slice: 'substr substring left right truncate',
  split: 'splitax splita',
  replace: 'replaceall gsub sub ssub gssub regexpreplace',
  extract: 'match capture regextract regextractorelse regexpextract',
  matches: 'test regexpmatches',
  contains: 'includes indexof in',
  padStart: 'lpad leftpad zfill rjust',
  round: 'tofixed roundm fmtnum',
  ceil: 'ceiling',
  log: 'ln',
  min: 'least',
  max: 'greatest',
  sum: 'add',
  number: 'parsefloat parseint tonumber float int',
  text: 'string str tostring',
  date: 'todate strptime fromdate',
  formatDate: 'strftime toisostring format',
  startOf: 'datetrunc',
  year: 'getfullyear',
  month: 'getmonth',
  day: 'getdate',
  weekday: 'getday dayofweek',
  hour: 'gethours',
  parseJson: 'parse fromjson jsondecode',
  toJson: 'stringify jsonencode',
}

/** Functions elsewhere that are operators here, or that have no place here. */
const INSTEAD: readonly (readonly [string, string])[] = [
  ['coalesce ifnull nvl', 'write a ?? b'],
  ['if iif ifelse', 'write test ? a : b'],
  ['not', 'write !(…)'],
  ['isnull isempty isnotnull isnotempty', 'write a == null or a != null'],
  ['pow power', 'write a ** b'],
  ['concat', 'write a + b, or `${a} ${b}`'],
  ['map filter', 'to reach into a list, write get(a, "[*].qty")'],
  [
    'avg mean average median',
    'an expression sees one record; for a whole column, use an aggregate or annotate step',
  ],
  ['dateadd adddays interval', 'a date is moved by milliseconds: date(a) + 7 * 86400000'],
  ['now today random urand', 'the same record always gives the same result'],
]

function isAmong(names: string, name: string): boolean {
  return names.split(' ').includes(name.toLowerCase().replaceAll('_', ''))
}

/** Our name for a function or method that is called this elsewhere. */
export function functionKnownAs(name: string, ours: readonly string[]): string | undefined {
  return ours.find((own) => isAmong(`${own.toLowerCase()} ${KNOWN_AS[own] ?? own}`, name))
}

/** The end of a message about a function that we do not have. */
export function adviceFor(name: string, ours: readonly string[]): string {
  const own = functionKnownAs(name, ours)
  if (own !== undefined) return `; did you mean "${own}"?`
  const instead = INSTEAD.find(([names]) => isAmong(names, name))
  return instead === undefined ? suggest(name, ours) : `; ${instead[1]}`
}
