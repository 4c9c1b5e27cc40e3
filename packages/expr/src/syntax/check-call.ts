import { KeyfoldError } from '@keyfold/core'
import { messageOf } from '@keyfold/core/internal'
import type { AnyNode, CallExpression, MemberExpression } from 'acorn'
import { anything, type Parameter, type Signature } from '../functions/signature.js'
import { FUNCTIONS } from '../functions/table.js'
import { Pattern } from '../pattern/pattern.js'
import type { Tree } from '../tree.js'
import { constant, type Checker } from './checker.js'
import { adviceFor, functionKnownAs } from './habits.js'
import { shortened } from './mistake.js'

/** Objects of JavaScript whose methods people call as functions. */
const NAMESPACE = /^(?:Math|JSON|Object|Number|String|Date|Array)$/

/** A call of one of our functions. Each argument is a call of its own, which checks its value. */
export function checkCall(node: CallExpression, checker: Checker): Tree {
  const { callee } = node
  if (callee.type === 'MemberExpression') throw refuseMethod(node, callee, checker)
  if (callee.type !== 'Identifier')
    throw checker.mistake(callee, 'only a function can be called, by its name')
  const signature = FUNCTIONS.get(callee.name)
  if (signature === undefined) {
    const advice = adviceFor(callee.name, [...FUNCTIONS.keys()])
    throw checker.mistake(callee, `unknown function "${callee.name}"${advice}`)
  }
  const { usage, parameters, run, gives } = signature
  if (!takesCount(signature, node.arguments.length))
    throw checker.mistake(callee, `the arguments are ${callee.name}(${usage})`)
  const operands = node.arguments.map((argument, index) =>
    checkArgument(node, argument, parameters[index] ?? parameters.at(-1)!, checker),
  )
  return checker.call(node, { run, gives }, operands)
}

function takesCount({ usage, parameters }: Signature, count: number): boolean {
  const least = parameters.length - (usage.match(/\?/g)?.length ?? 0)
  return count >= least && (count <= parameters.length || usage.endsWith('…'))
}

function checkArgument(
  call: CallExpression,
  node: AnyNode,
  parameter: Parameter<unknown>,
  checker: Checker,
): Tree {
  const regex = node.type === 'Literal' ? node.regex : undefined
  if (regex !== undefined && parameter.pattern !== undefined) {
    try {
      return constant(new Pattern(regex.pattern, regex.flags))
    } catch (thrown) {
      throw checker.mistake(
        node,
        thrown instanceof KeyfoldError ? thrown.reason : messageOf(thrown),
      )
    }
  }
  if (parameter.pattern === 'must')
    throw checker.mistake(node, 'write a regular expression here, between slashes: /^a\\d+/')
  const isSkipped = node.type === 'Literal' && node.value === null && 'skipped' in parameter
  const operand = isSkipped ? constant(parameter.skipped) : checker.check(node)
  if (parameter.takesDigits && operand.kind === 'constant' && operand.exact !== undefined)
    return constant(operand.exact)
  return parameter === anything ? operand : checker.call(call, { run: parameter }, [operand], node)
}

function refuseMethod(call: CallExpression, method: MemberExpression, checker: Checker): Error {
  const names = [...FUNCTIONS.keys()]
  const name = checker.textOf(method.property)
  const own = functionKnownAs(name, names)
  if (own === undefined)
    return checker.mistake(method.property, `there are no methods${adviceFor(name, names)}`)
  const owner = checker.textOf(method.object)
  const given = call.arguments.map((argument) => checker.textOf(argument))
  if (owner.startsWith('/')) given.push(owner)
  else if (!NAMESPACE.test(owner)) given.unshift(owner)
  const rewritten = `${own}(${shortened(given.join(', '))})`
  return checker.mistake(method.property, `there are no methods; write ${rewritten}`)
}
