import type { Test } from './operators.js'
import { compile, numbered, WIDEST_GENERATED } from '../codegen/compile.js'

/** Tests of what `read` gives for a record. */
export interface Clause {
  readonly read: (record: unknown) => unknown
  readonly tests: readonly Test[]
}

/** Whether every clause holds. Each read and test gets a call site of its own, which V8 inlines. */
export function compileAll(clauses: readonly Clause[]): Test {
  const plain: Test = (record) =>
    clauses.every(({ read, tests }) => {
      const value = read(record)
      return tests.every((test) => test(value))
    })
  if (clauses.length > WIDEST_GENERATED) return plain
  let testNumber = 0
  const checks = clauses.map(
    ({ tests }, index) => `value = read${index}(record)
      ${tests.map(() => `if (!test${testNumber++}(value)) return false`).join('\n')}`,
  )
  const scope = {
    ...numbered(
      'read',
      clauses.map(({ read }) => read),
    ),
    ...numbered(
      'test',
      clauses.flatMap(({ tests }) => tests),
    ),
  }
  return (
    compile<Test>(`(record) => { let value\n${checks.join('\n')}\nreturn true }`, scope) ?? plain
  )
}
