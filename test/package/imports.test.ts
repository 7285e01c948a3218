import { readdirSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { root } from '../support/folders.js'

/** A module may import from its own folder and from any layer below. */
const layers = [
  ['argument'],
  ['linalg'],
  ['program'],
  ['space'],
  ['set'],
  ['problem'],
  ['method'],
  ['solve'],
  ['index.ts'],
  ['symbolic'],
  ['paper', 'file', 'report'],
  ['command'],
  ['cli', 'playground'],
]
const partOf = (path) => path.split('/')[1]
const layerOf = (path) => layers.findIndex((parts) => parts.includes(partOf(path)))

function describeModule(path) {
  const imports = []
  let usesProcess = false
  const add = (name, kind) => {
    const target = name.startsWith('.') ? posix.join(posix.dirname(path), name).replace(/\.js$/, '.ts') : name
    imports.push({ target, kind })
  }
  const visit = (node) => {
    if ((ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) && node.moduleSpecifier) {
      add(node.moduleSpecifier.text, node.isTypeOnly || node.importClause?.isTypeOnly ? 'type' : 'static')
    } else if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword) {
      add(node.arguments[0].text ?? 'a computed path', 'lazy')
    } else if (ts.isPropertyAccessExpression(node))
      usesProcess ||= ['process', 'console', 'Buffer'].includes(node.expression.text)
    ts.forEachChild(node, visit)
  }
  visit(ts.createSourceFile(path, readFileSync(join(root, path), 'utf8'), ts.ScriptTarget.Latest))
  return { path, imports, usesProcess }
}

const modules = ['src', 'laws'].flatMap((folder) =>
  readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => describeModule(posix.join(folder, name.replaceAll('\\', '/')))),
)
const isOwn = (target) => /^(src|laws)\//.test(target)

function isAllowed(from, to) {
  if (from.startsWith('laws/')) return to.startsWith('laws/') || to === 'src/index.ts'
  if (to.startsWith('laws/')) return partOf(from) === 'command'
  return layerOf(to) >= 0 && (partOf(from) === partOf(to) || layerOf(to) < layerOf(from))
}

/** The packages that importing the entry loads at once. */
function packagesBehind(entry) {
  const reached = new Set([entry])
  for (const path of reached) {
    const { imports = [] } = modules.find((each) => each.path === path) ?? {}
    for (const { target, kind } of imports) if (kind === 'static') reached.add(target)
  }
  return [...reached].filter((target) => !isOwn(target)).sort()
}

it('imports point one way', () => {
  const edges = modules.flatMap(({ path, imports }) =>
    imports.filter(({ target }) => isOwn(target)).map(({ target }) => [path, target]),
  )
  expect(edges.length).toBeGreaterThan(100)
  expect(edges.filter(([from, to]) => !isAllowed(from, to))).toEqual([])
})

it('only the command line touches the process or the disk', () => {
  const touching = modules.filter(
    ({ imports, usesProcess }) => usesProcess || imports.some(({ target }) => target.startsWith('node:')),
  )
  expect(new Set(touching.map(({ path }) => partOf(path)))).toEqual(new Set(['cli']))
})

it('only --method loads code that is not known beforehand', () => {
  const loading = modules.filter(({ imports }) => imports.some(({ target }) => target === 'a computed path'))
  expect(loading.map(({ path }) => path)).toEqual(['src/cli/input/module.ts'])
})

it('each entry point loads no more packages than it needs', () => {
  expect(packagesBehind('src/index.ts')).toEqual([])
  expect(packagesBehind('src/report/index.ts')).toEqual([])
  expect(packagesBehind('laws/index.ts')).toEqual(['fast-check'])
})

it('the lockfile names no registry', () => {
  expect(readFileSync(join(root, 'package-lock.json'), 'utf8')).not.toContain('"resolved"')
})
