import { formatPath, type Segment } from '@keyfold/core'
import { describe, narrowBigint, readPath } from '@keyfold/core/internal'
import type * as Syntax from 'acorn'
import { ARITHMETIC, UNARY } from '../operators/arithmetic.js'
import { equality, ORDERINGS } from '../operators/comparison.js'
import { LIST, MEMBER, objectOf, TEMPLATE } from '../operators/structure.js'
import type { Field, Tree } from '../tree.js'
import { checkCall } from './check-call.js'
import { Checker, constant } from './checker.js'
import { habitAt } from './habits.js'
import { parse } from './parse.js'
import type { Part } from './part.js'

/** An expression's parts, with its tree. Syntax that has no rule here is refused. */
export function check(text: string): Part {
  return new Checker(text, checkNode).checkPart(parse(text))
}

function checkNode(node: Syntax.AnyNode, checker: Checker): Tree {
  const checkAll = (nodes: readonly (Syntax.AnyNode | null)[]): Tree[] =>
    nodes.map((each) => (each === null ? constant(null) : checker.check(each)))
  switch (node.type) {
    case 'Literal':
      return constant(valueOf(node, checker))
    case 'Identifier':
      return checkName(node, checker)
    case 'ParenthesizedExpression':
    case 'ChainExpression':
      return checker.check(node.expression)
    case 'MemberExpression':
      return checkMember(node, checker)
    case 'CallExpression':
      return checkCall(node, checker)
    case 'ArrayExpression':
      return checker.call(node, LIST, checkAll(node.elements))
    case 'ObjectExpression':
      return checkObject(node, checker)
    case 'TemplateLiteral': {
      const values = checkAll(node.expressions)
      const parts = node.quasis.flatMap(({ value }, index) =>
        [constant(value.cooked), values[index] ?? []].flat(),
      )
      return checker.call(node, TEMPLATE, parts)
    }
    case 'UnaryExpression': {
      const operation = UNARY.get(node.operator)
      if (operation === undefined)
        throw checker.mistake(node, `there is no operator ${node.operator}`)
      return checker.call(node, operation, checkAll([node.argument]))
    }
    case 'BinaryExpression':
      return checkBinary(node, checker)
    case 'LogicalExpression':
      if (node.operator === '||' && isChoiceOfValues(node))
        throw checker.mistake(
          node.right,
          'this is no test; write contains([1, 2], a) for a == 1 || 2',
        )
      return {
        kind: node.operator,
        left: checker.check(node.left),
        right: checker.check(node.right),
      }
    case 'ConditionalExpression': {
      const [test, ifTrue, ifFalse] = checkAll([node.test, node.consequent, node.alternate])
      return { kind: 'choice', test: test!, ifTrue: ifTrue!, ifFalse: ifFalse! }
    }
    case 'AssignmentExpression':
      throw refuseOperator(node, checker)
    default:
      throw checker.mistake(node, REFUSALS[node.type] ?? 'an expression cannot hold this')
  }
}

const REFUSALS: Partial<Record<Syntax.AnyNode['type'], string>> = {
  ThisExpression: 'there is no "this"; $ is the record',
  UpdateExpression: 'an expression cannot change a field',
  SequenceExpression: 'it must be one expression; write [a, b] for a list, and 1.5 with a point',
  ArrowFunctionExpression:
    'there are no functions of your own; to reach into a list, write get(a, "[*].qty")',
  SpreadElement: 'there is no "..."; min, max and sum take a list as it is',
}

/** Whether it is `a == 1 || 2`, which always holds. */
function isChoiceOfValues({ left, right }: Syntax.LogicalExpression): boolean {
  const last = left.type === 'LogicalExpression' && left.operator === '||' ? left.right : left
  const isValue = right.type === 'Literal' && ['number', 'string'].includes(typeof right.value)
  return isValue && last.type === 'BinaryExpression' && /^[=!]=/.test(last.operator)
}

function valueOf(node: Syntax.Literal, checker: Checker): unknown {
  const { value, raw = '' } = node
  if (node.regex !== undefined)
    throw checker.mistake(
      node,
      'a regular expression can stand only in matches, extract, replace or split',
    )
  // To JavaScript, "\d" is "d".
  if (typeof value === 'string' && /\\[ac-eg-mo-qswyzA-Z]/.test(raw.replaceAll('\\\\', '')))
    throw checker.mistake(
      node,
      'write a regular expression between slashes, and a backslash as \\\\',
    )
  if (typeof value !== 'number') return value
  // To JavaScript, 010 is 8.
  if (/^0\d/.test(raw))
    throw checker.mistake(node, 'a number cannot start with 0; put a code or a date in quotes')
  if (/^[\d_]+$|^0[xob]/i.test(raw)) return narrowBigint(BigInt(raw.replaceAll('_', '')))
  if (!Number.isFinite(value)) throw checker.mistake(node, 'the number is out of range')
  return value
}

function checkName(node: Syntax.Identifier, checker: Checker): Tree {
  const { name } = node
  if (name === '$') return fieldAt([])
  if (name === 'undefined') return constant(undefined)
  if (!name.startsWith('$')) return fieldAt([name])
  const bare = /^\$\d/.test(name) ? 'a field by its name' : name.slice(1)
  throw checker.mistake(
    node,
    `write ${bare}, with no $; or $["${name}"] if the $ is part of the name`,
  )
}

function fieldAt(segments: readonly Segment[]): Field {
  return { kind: 'field', query: readPath('path', formatPath(segments)) }
}

function checkMember(node: Syntax.MemberExpression, checker: Checker): Tree {
  const { object, property, computed } = node
  // In Miller, `first . last` joins texts.
  if (!computed && /^ +\. +$/.test(checker.text.slice(object.end, property.start)))
    throw checker.mistake({ start: object.end }, 'write + to join texts, or a.b with no spaces')
  const parent = checker.check(object)
  const key = computed ? checker.check(property) : constant((property as Syntax.Identifier).name)
  const segment = key.kind === 'constant' ? key.value : undefined
  const member = (): Tree => checker.call(node, MEMBER, [parent, key])
  if (parent.kind !== 'field' || (typeof segment !== 'string' && !Number.isSafeInteger(segment)))
    return member()
  const field = fieldAt([...parent.query.segments, segment as Segment])
  // A path finds nothing in text, but whoever writes `name.length` expects JavaScript's answer.
  return segment === 'length' ? { ...field, ifMissing: member() } : field
}

function checkObject(node: Syntax.ObjectExpression, checker: Checker): Tree {
  const fields = new Map<string, Tree>()
  for (const field of node.properties) {
    if (field.type !== 'Property' || field.computed || field.method || field.kind !== 'init')
      throw checker.mistake(field, 'each field of an object is written name: value')
    const { key } = field
    const name =
      key.type === 'Identifier' ? key.name : String(valueOf(key as Syntax.Literal, checker))
    if (fields.has(name)) throw checker.mistake(key, `two fields are named ${describe(name)}`)
    fields.set(name, checker.check(field.value))
  }
  return checker.call(node, objectOf([...fields.keys()]), [...fields.values()])
}

function checkBinary(node: Syntax.BinaryExpression, checker: Checker): Tree {
  const { operator, left, right } = node
  const text = checker.textOf(node)
  if (/^\d{4}-\d\d-\d\d$/.test(text))
    throw checker.mistake(node, `write a date in quotes: "${text}"`)
  if (ORDERINGS.has(operator) && left.type === 'BinaryExpression' && ORDERINGS.has(left.operator))
    throw checker.mistake(node, 'comparisons do not chain; write 1 < a && a < 9')
  const isEquality = /^[=!]=/.test(operator)
  const operation = ARITHMETIC.get(operator) ?? ORDERINGS.get(operator)
  if (operation === undefined && !isEquality) throw refuseOperator(node, checker)
  const operands = [checker.check(left), checker.check(right)]
  if (operation === undefined)
    return checker.call(node, equality(operator.startsWith('!'), operands), operands)
  return checker.call(node, { ...operation, advice: quotedNameAdvice(operands) }, operands)
}

/** In SQL, `"Unit price" * qty` reads a field. */
function quotedNameAdvice(operands: readonly Tree[]): string | undefined {
  const name = operands
    .map((operand) => (operand.kind === 'constant' ? operand.value : undefined))
    .find((value) => typeof value === 'string' && /^\p{L}.{0,58}\S$/u.test(value))
  return name === undefined
    ? undefined
    : `if ${describe(name)} is a field, write $[${describe(name)}]`
}

function refuseOperator(
  { left, operator }: Syntax.BinaryExpression | Syntax.AssignmentExpression,
  checker: Checker,
): Error {
  const start = checker.text.indexOf(operator, left.end)
  return checker.mistake(
    { start },
    habitAt(checker.text, start) ?? `there is no operator ${operator}`,
  )
}
