import { KeyfoldError } from '@keyfold/core'
import { isReject } from '@keyfold/core/internal'
import type { AnyNode } from 'acorn'
import { apply } from '../interpret.js'
import type { Call, Constant, Operation, Tree } from '../tree.js'
import { mistake, shortened } from './mistake.js'
import { DEEPEST_EXPRESSION, TOO_DEEP } from './parse.js'

/** What the rule for each kind of syntax works with. */
export class Checker {
  readonly text: string
  private readonly rule: (node: AnyNode, checker: Checker) => Tree
  private depth = 0

  constructor(text: string, rule: Checker['rule']) {
    this.text = text
    this.rule = rule
  }

  check(node: AnyNode): Tree {
    if (this.depth++ > DEEPEST_EXPRESSION) throw this.mistake(node, TOO_DEEP)
    const tree = this.rule(node, this)
    this.depth--
    return tree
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
    const call: Call = { kind: 'call', ...operation, operands, text: shortened(this.textOf(node)) }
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
