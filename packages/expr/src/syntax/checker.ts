import { KeyfoldError } from '@keyfold/core'
import { isReject } from '@keyfold/core/internal'
import type { AnyNode } from 'acorn'
import { apply } from '../interpret.js'
import type { Call, Constant, Operation, Tree } from '../tree.js'
import { usingDigits, withDigits } from './long-literal.js'
import { mistake, shortened } from './mistake.js'
import { DEEPEST_EXPRESSION, TOO_DEEP } from './parse.js'
import { partOf, type Part } from './part.js'

/** What the rule for each kind of syntax works with. */
export class Checker {
  readonly text: string
  private readonly rule: (node: AnyNode, checker: Checker) => Tree
  private depth = 0
  /** The parts that have been checked inside the one that is being checked. */
  private operands: Part[] = []

  constructor(text: string, rule: Checker['rule']) {
    this.text = text
    this.rule = rule
  }

  check(node: AnyNode): Tree {
    return this.checkPart(node).tree
  }

  checkPart(node: AnyNode): Part {
    if (this.depth++ > DEEPEST_EXPRESSION) throw this.mistake(node, TOO_DEEP)
    const siblings = this.operands
    this.operands = []
    const text = this.textOf(node)
    const part = partOf(node, text, withDigits(this.rule(node, this), text), this.operands)
    siblings.push(part)
    this.operands = siblings
    this.depth--
    return part
  }

  textOf({ start, end }: AnyNode): string {
    return this.text.slice(start, end)
  }

  mistake({ start }: { readonly start: number }, problem: string): KeyfoldError {
    return mistake(this.text, start, problem)
  }

  /**
   * The call that `node` stands for. If its operands are constants, so is it. A wrong setting, such
   * as an unknown time zone, is then a mistake at `place`; a wrong value still rejects each record.
   */
  call(node: AnyNode, operation: Operation, operands: readonly Tree[], place = node): Tree {
    const call: Call = {
      kind: 'call',
      ...usingDigits(operation, operands),
      operands,
      text: shortened(this.textOf(node)),
    }
    if (!operands.every((operand) => operand.kind === 'constant')) return call
    try {
      return constant(
        apply(
          call,
          operands.map(({ value }) => value),
        ),
      )
    } catch (thrown) {
      if (thrown instanceof KeyfoldError && !isReject(thrown))
        throw this.mistake(place, thrown.reason)
      return call
    }
  }
}

export function constant(value: unknown): Constant {
  return { kind: 'constant', value }
}
