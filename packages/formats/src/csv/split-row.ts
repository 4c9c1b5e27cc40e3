import type { Dialect } from './dialect.js'
import { createScanner } from './scan/create-scanner.js'

/** Gives a function that takes the text of a record's row apart into its cells, as they were read. */
export function rowSplitter(dialect: Dialect): (rowText: string) => string[] {
  const scanner = createScanner(dialect)
  return (rowText) => {
    scanner.load(rowText)
    if (scanner.scan(0, true) < 0) scanner.scan(0, true, false)
    return scanner.cells()
  }
}
