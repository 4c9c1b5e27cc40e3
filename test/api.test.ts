import { join } from 'node:path'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { ENTRIES } from '../scripts/entries.js'
import { root } from './files.js'

// What is in the report is promised for good. `npx vitest run api -u` records an addition.
test('the public API is as docs/api.txt reports it', async () => {
  const names = Object.keys(ENTRIES)
  const files = names.map((name) => join(root, `dist/types/${name}.d.ts`))
  const program = ts.createProgram(files, {
    module: ts.ModuleKind.NodeNext,
    types: [],
    skipLibCheck: true,
  })
  const checker = program.getTypeChecker()
  const printer = ts.createPrinter({ removeComments: true })
  const reported = new Set<ts.Symbol>()

  function declarationOf(symbol: ts.Symbol) {
    return symbol
      .declarations!.map((node) =>
        printer
          .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
          .replace(/^declare |\$\d+/g, ''),
      )
      .join('\n')
  }

  const sections = names.map((name, index) => {
    const exported = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(files[index]!)!)!,
    )
    const symbols = exported
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .map((symbol) => checker.getAliasedSymbol(symbol))
    const fresh = symbols.filter((symbol) => !reported.has(symbol))
    fresh.forEach((symbol) => reported.add(symbol))
    const members = fresh
      .filter((symbol) => symbol.name === 'agg')
      .flatMap((symbol) => checker.getTypeOfSymbol(symbol).getProperties())
      .map(
        (member) =>
          `agg.${declarationOf(checker.getTypeOfSymbol(member).symbol).replace(/^function /, '')}`,
      )
    const inherited =
      symbols.length > fresh.length
        ? ` (and the ${symbols.length - fresh.length} exports of core)`
        : ''
    return [`======== ${name}${inherited}`, ...fresh.map(declarationOf), ...members].join('\n\n')
  })
  await expect(`${sections.join('\n\n')}\n`).toMatchFileSnapshot(join(root, 'docs/api.txt'))
})
