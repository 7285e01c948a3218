// The two promises: what was written against the release still compiles and runs, and its files still open.
import { readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { root, textIn } from '../support/folders.js'
import { faultsOf, programOf } from './compiler.js'
import { builtCli, testManual } from './manual.js'
import answers from './released/answers.json' with { type: 'json' }

const folder = 'test/package/released'
const examples = join(root, folder, 'examples')

testManual(
  readdirSync(join(root, folder, 'manual')).map((name) => `${folder}/manual/${name}`),
  examples,
)

it.each(Object.entries(answers))('%s has the answer and the fields that it had', async (file, released) => {
  const answer = JSON.parse((await builtCli(['solve', file, '--json'], { folder: examples })).stdout)
  const { status, solution, weights } = answer
  expect([status, Object.keys(answer)]).toEqual(['solved', expect.arrayContaining(released.fields)])
  const found = weights ? [Math.sqrt(solution.reduce((sum, x, i) => sum + weights[i] * x * x, 0))] : solution
  const wanted = released.solution ?? [released.norm]
  const size = Math.max(...wanted.map(Math.abs))
  expect(found.map((x) => x / size)).toEqual(wanted.map((x) => expect.closeTo(x / size, 5)))
})

/** What has grown without harm: names that a caller passes in, and a space that only the library can make. */
const grown = (api) =>
  api
    .replace(/^type MethodName = .*/m, (released) => `${released.slice(0, -1)} | now0.MethodName;`)
    .replace(/(interface SolveOptions<V> \{[^}]*stop\?: )/, "$1now0.SolveOptions<V>['stop'] | ")
    .replace(/^interface CoordinateSpace extends /m, "$&Pick<now0.CoordinateSpace, 'coordinates'>, ")

/** A module that compiles only if each released export can be used as it was. */
function promiseModule(): string {
  const [, ...parts] = grown(textIn(root, `${folder}/api.txt`)).split(/^\/\/ (.*)\n/m)
  const sections = parts.flatMap((title, k) => (k % 2 === 0 ? [{ title, text: parts[k + 1] }] : []))
  const claims = sections
    .filter(({ title }) => title.startsWith('hilbert-ts'))
    .flatMap(({ title, text }, k) => [
      `import * as now${k} from '${title}'`,
      ...[...text.matchAll(/^(function|const|class|interface|type) (\w+)(<.*>(?= (?:=|\{|extends)))?/gm)].flatMap(
        ([, kind, name, generic], j) => {
          if (kind !== 'interface' && kind !== 'type')
            return [`export const value${k}_${j}: typeof then.${name} = now${k}.${name}`]
          const type =
            name === 'StateWith'
              ? `${name}<Float64Array, 'y', 'step'>`
              : generic && name !== 'GenericMethod'
                ? `${name}<Float64Array>`
                : name
          const made = `export const made${k}_${j} = (x: then.${type}): now${k}.${type} => x`
          return [made, `export const read${k}_${j} = (x: now${k}.${type}): then.${type} => x`]
        },
      ),
    ])
  return `import type { Arbitrary } from 'fast-check'
import type * as fc from 'fast-check'
${['Either', 'Eq', 'Group'].map((name) => `import type { ${name} } from 'fp-ts/lib/${name}.js'`).join('\n')}
declare namespace then {\n${sections.map(({ text }) => text).join('\n')}\n}
${claims.join('\n')}`
}

it('the API has only grown', () => {
  const [path, source] = [join(root, 'dist/promise.ts'), promiseModule()]
  writeFileSync(path, source)
  onTestFinished(() => rmSync(path))
  expect(source.match(/^export const/gm).length).toBeGreaterThan(200)
  expect(faultsOf(programOf([path]))).toEqual([])
})
