import { AlignedScanner } from './aligned-scanner.js'
import { DelimitedScanner } from './delimited-scanner.js'
import { LineScanner } from './line-scanner.js'
import type { Scanner } from './scanner.js'
import { NO_DELIMITER, type Syntax } from './syntax.js'

export function createScanner(syntax: Syntax): Scanner {
  if (syntax.delimiter === NO_DELIMITER) return new LineScanner(syntax)
  return syntax.gap === undefined ? new DelimitedScanner(syntax) : new AlignedScanner(syntax)
}
