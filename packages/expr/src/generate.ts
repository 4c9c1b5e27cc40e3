import { compile, compileReader, isTrue } from '@keyfold/core/internal'
import type { Call, Evaluate, Tree } from './tree.js'

/**
 * The tree as one generated function, which V8 makes about as fast as the same arrow function;
 * `undefined` where code cannot be generated. Every value, even a number, comes in through a name
 * of our own. If anything throws, `plain` is run on the record, and says which part it was.
 */
export function generate(root: Tree, plain: Evaluate): Evaluate | undefined {
  const scope: Record<string, unknown> = { plain, isTrue }
  const variables = ['result']
  let nameCount = 0

  function nameFor(value: unknown): string {
    const name = `given${nameCount++}`
    scope[name] = value
    return name
  }

  function codeOf(tree: Tree): string {
    switch (tree.kind) {
      case 'constant':
        return nameFor(tree.value)
      case 'field': {
        const read = `${nameFor(compileReader(tree.query))}(record)`
        if (tree.ifMissing === undefined) return read
        return `((result = ${read}) === undefined ? ${codeOf(tree.ifMissing)} : result)`
      }
      case 'choice':
        return `(isTrue(${codeOf(tree.test)}) ? ${codeOf(tree.ifTrue)} : ${codeOf(tree.ifFalse)})`
      case 'call':
        return codeOfCall(tree)
      case '&&':
        return `(isTrue(result = ${codeOf(tree.left)}) ? ${codeOf(tree.right)} : result)`
      case '||':
        return `(isTrue(result = ${codeOf(tree.left)}) ? result : ${codeOf(tree.right)})`
      case '??':
        return `(${codeOf(tree.left)} ?? ${codeOf(tree.right)})`
    }
  }

  function codeOfCall({ operands, run, takesNull, shortcut }: Call): string {
    const steps: string[] = []
    const names = operands.map((operand) => {
      if (operand.kind === 'constant') return codeOf(operand)
      const name = `value${nameCount++}`
      variables.push(name)
      steps.push(`${name} = ${codeOf(operand)}`)
      return name
    })
    const guards = takesNull ? [] : names.map((name) => `${name} == null ? null : `)
    const call = `(${guards.join('')}${nameFor(run)}(${names.join()}))`
    return `(${[...steps, shortcut?.(names, call) ?? call].join()})`
  }

  const code = codeOf(root)
  const source = `(record) => {
    let ${variables.join()}
    try {
      return ${code}
    } catch {
      return plain(record)
    }
  }`
  return compile<Evaluate>(source, scope)
}
