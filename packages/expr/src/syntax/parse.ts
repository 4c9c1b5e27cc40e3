import { KeyfoldError } from '@keyfold/core'
import { Parser, tokTypes, type Expression, type Options, type TokenType } from 'acorn'
import { habitAt } from './habits.js'
import { mistake } from './mistake.js'

const LONGEST_EXPRESSION = 10_000

/** How many operators, calls and brackets may stand inside one another. */
export const DEEPEST_EXPRESSION = 100

export const TOO_DEEP = `it is nested more than ${DEEPEST_EXPRESSION} levels deep; each operator of a chain such as a || b || c is one level`

/** Every way in which acorn calls itself leads through one of these, at most three to a level. */
const RECURSIVE_METHODS = [
  'parseMaybeAssign',
  'parseMaybeUnary',
  'parseExprOp',
  'parseStatement',
  'parseBindingAtom',
  'regexp_disjunction',
] as const

type Method = (...parameters: unknown[]) => unknown

/** The members of a parser that acorn leaves to its plugins, and does not declare. */
interface OpenParser extends Record<(typeof RECURSIVE_METHODS)[number], Method> {
  keywords: RegExp
  readonly type: TokenType
  readonly start: number
  nextToken(): void
  parseExpression(): Expression
}

/** The syntax tree of one JavaScript expression, which must be all of the text. */
export function parse(text: string): Expression {
  if (text.length > LONGEST_EXPRESSION)
    throw mistake(text, LONGEST_EXPRESSION, 'it is longer than 10,000 characters')
  if (text.trim() === '') throw mistake(text, 0, 'it is empty')
  const parser = createParser(text)
  try {
    parser.nextToken()
    const expression = parser.parseExpression()
    if (parser.type === tokTypes.eof) return expression
  } catch (error) {
    if (error instanceof KeyfoldError) throw error
    const { pos: blamed, message } = error as SyntaxError & { pos: number }
    // For `lower(a) = 1`, acorn blames the left side.
    const pos = parser.type === tokTypes.eq ? parser.start : blamed
    const problem = pos < text.length ? inOurWords(message) : 'it ends too soon'
    throw mistake(text, pos, habitAt(text, pos) ?? problem)
  }
  throw mistake(
    text,
    parser.start,
    habitAt(text, parser.start) ?? 'expected an operator or the end',
  )
}

function createParser(text: string): OpenParser {
  const options: Options = {
    ecmaVersion: 2022,
    preserveParens: true,
    allowReserved: true,
    // To JavaScript, `total // 2` is `total` and a comment. That would be a wrong answer in silence.
    onComment(_isBlock, _comment, start) {
      throw mistake(text, start, 'there are no comments; for whole division, write floor(a / b)')
    },
  }
  const parser = new (Parser as unknown as new (...of: unknown[]) => OpenParser)(options, text)
  // Fields have names such as `class`, `default` and `in`.
  parser.keywords = /^(?:true|false|null|this)$/
  let depth = 0
  for (const name of RECURSIVE_METHODS) {
    const method = parser[name]
    parser[name] = (...parameters) => {
      if (++depth > 3 * (DEEPEST_EXPRESSION + 1)) throw mistake(text, parser.start, TOO_DEEP)
      const result = method.apply(parser, parameters)
      depth--
      return result
    }
  }
  return parser
}

function inOurWords(message: string): string {
  const words = message.replace(/ \(\d+:\d+\)$/, '').replace(/\s/g, ' ')
  return words === 'Unexpected token'
    ? 'this was not expected'
    : words[0]!.toLowerCase() + words.slice(1)
}
