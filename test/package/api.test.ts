import { join } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { root } from '../support/folders.js'
import { faultsOf, programOf } from './compiler.js'

const entries = Object.entries(manifest.exports).flatMap(([path, target]) =>
  typeof target === 'string' ? [] : [{ name: manifest.name + path.slice(1), file: join(root, target.types) }],
)
const program = programOf(entries.map(({ file }) => file))
const checker = program.getTypeChecker()
const printer = ts.createPrinter({ removeComments: true })

const isOwn = (file) => !file.fileName.includes('/node_modules/')
const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
const statementOf = (node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node)
const statementsOf = (symbol) =>
  (symbol.declarations ?? [])
    .map(statementOf)
    .filter((node) => node.parent && ts.isSourceFile(node.parent) && isOwn(node.parent))

function section(title, symbols) {
  const texts = symbols
    .toSorted((a, b) => a.name.localeCompare(b.name, 'en'))
    .flatMap((symbol) => statementsOf(resolved(symbol)))
    .map((node) => printer.printNode(ts.EmitHint.Unspecified, node, node.parent).replace(/^(export )?(declare )?/, ''))
  return `// ${title}\n\n${texts.join('\n')}\n`
}

/** The types that the exports mention without being exported. A change in one breaks users all the same. */
function mentionedBy(exported) {
  const reached = new Set(exported)
  const visit = (node) => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)
    if (symbol && statementsOf(resolved(symbol)).length > 0) reached.add(resolved(symbol))
    ts.forEachChild(node, visit)
  }
  for (const symbol of reached) statementsOf(symbol).forEach(visit)
  return [...reached].filter((symbol) => !exported.includes(symbol))
}

it('the published types stand on their own, with internal members stripped and no types of Node', () => {
  const published = program
    .getSourceFiles()
    .filter(isOwn)
    .map(({ fileName }) => fileName)
  expect(faultsOf(program, published)).toEqual([])
})

// After a deliberate change, run `npm test -- -u` and commit api.txt.
it('the public API is as released', async () => {
  const exported = entries.map(({ file }) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))),
  )
  const sections = [
    ...entries.map(({ name }, i) => section(name, exported[i])),
    section('mentioned above, but not exported', mentionedBy(exported.flat().map(resolved))),
  ]
  await expect(sections.join('\n')).toMatchFileSnapshot('api.txt')
})
