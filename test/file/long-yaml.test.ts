import { expect, test } from 'vitest'
import { parse, stringify } from 'yaml'
import { readDocument } from '../../src/file/yaml/document.js'
import { draws } from '../generated/random.mjs'

/** Sections of all shapes and lengths, so that the reader's cuts fall everywhere. */
function documentOf(seed: number): string {
  const r = draws(seed)
  const pick = (options) => options[Math.floor(r.uniform(0, options.length))]
  const tree = (depth: number, length: number) =>
    pick([
      () => r.list(length, () => (depth > 0 ? tree(depth - 1, pick([1, 5])) : pick([1.5, 'a + b', 'f(a, b)']))),
      () =>
        Object.fromEntries(
          r.list(length, () => 0).map((_, k) => [`k${k}`, depth > 0 ? tree(depth - 1, pick([1, 5])) : k]),
        ),
    ])()
  const section = (k: number) =>
    pick(['', '', '\n', '# note\n', '\n\n# a\n# b\n\n']) +
    stringify(
      { [`key${k}`]: tree(pick([0, 1]), pick([1, 4, 300, 900])) },
      { lineWidth: pick([0, 80]), indentSeq: pick([true, false]) },
    ) +
    `flow${k}: ${JSON.stringify(tree(pick([0, 1]), pick([1, 400]))).replaceAll(',"', pick([', "', ',\n  "']))}\n`
  return Array.from({ length: 6 }, (_, k) => section(k)).join('')
}

test.each([1, 2, 3, 4, 5, 6, 7, 8])('a long file is read in pieces as the library reads it whole, seed %i', (seed) => {
  const text = documentOf(seed)
  expect(JSON.stringify(readDocument(text))).toBe(JSON.stringify(parse(text)))
})
