import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { parse, stringify } from 'yaml'
import { linesIn, readDocument } from '../../src/file/yaml/document.js'
import { withDoubts } from '../../src/symbolic/fault.js'
import { draws } from '../generated/random.mjs'

function read(text) {
  const { value, doubts } = withDoubts(() => readDocument(`variables: [a, b]\n${text}`))
  return { value: Object.values(value)[1], said: doubts.map(({ message }) => message).join('\n') }
}

describe('formulas on several lines', () => {
  test.each([
    ['set:\n  a <= 3\n  b <= 2', ['a <= 3', 'b <= 2']],
    ['set: |\n  a >= 0 # first\n\n  -b >= 0', ['a >= 0', '-b >= 0']],
    ['set: >\n  nonnegative\n  a +\n  b = 1\n  0 <= b\n  <= 2', ['nonnegative', 'a + b = 1', '0 <= b <= 2']],
    ['set: "a <= 3\\nb <= 2"', ['a <= 3', 'b <= 2']],
    ['set: [a <= 3\n  b <= 2, a >= 0]', ['a <= 3', 'b <= 2', 'a >= 0']],
    ['set:\n  - a <= 3\n    b\n    - a <= 2\n  - a >= 0', ['a <= 3', 'b - a <= 2', 'a >= 0']],
    ['equations:\n  a + b = 3\n  a - b = 1', ['a + b = 3', 'a - b = 1']],
    ['operator:\n  a - 1\n  b\n  - 2', ['a - 1', 'b - 2']],
    ['operator: |\n  a - b\n  -a + 2 b', ['a - b', '-a + 2 b']],
    ['operator:\n  - a - 1\n    b - 2', ['a - 1', 'b - 2']],
    ['report:\n  price\n  profit', ['price', 'profit']],
    ['start: [1\n  -2]', ['1', '-2']],
    ['players:\n  - set:\n      a >= 0\n      a <= b', [{ set: ['a >= 0', 'a <= b'] }]],
  ])('are a list: %j', (text, value) => expect(read(text)).toEqual({ value, said: '' }))

  test.each([
    'set:\n  - a + 2 b\n    - 3 a <= 5',
    'set:\n  - a <= 5\n    - b',
    'set:\n  0 <= a\n  + b <= 1',
    'set:\n  0 <= a -\n  b <= 1',
    'set:\n  a <= max(1,\n  b >= 0)',
    'set: |\n  - a\n  - b <= 1',
    'operator:\n  - a\n    - 1\n  - 2\n    b',
    'operator: |\n  A * x\n  - c',
    'operator: |\n  i > 1\n  ? x - 1\n  : x',
    'minimize: >\n  (a - 1)^2\n  (b - 1)^2\n  - a',
    'description: |\n  a <= 3 # so\n  b <= 2',
  ])('are one: %j', (text) => expect(read(text)).toEqual({ value: Object.values(parse(text))[0], said: '' }))

  test.each([
    ['set:\n  - a >= 0\n    - b >= 0', ['a >= 0', 'b >= 0'], /item of the list/],
    ['set: |\n  - a <= cap\n  - b <= cap', ['a <= cap', 'b <= cap'], /item of the list/],
    ['operator:\n  - a - 1\n    - b - 2', ['a - 1', 'b - 2'], /item of the list/],
    ['set:\n  - 0 <= a\n    - b <= 1', ['0 <= a - b <= 1'], /part of the line above/],
    ['where:\n  c:\n    - k\n      - m', { c: ['k - m'] }, /part of the line above/],
  ])('are queried: %j', (text, value, said) => expect(read(text)).toEqual({ value, said: expect.stringMatching(said) }))

  test.each([
    ['set:\n  a >= 0\n  - b >= 0', /minus or the dash/],
    ['conditions:\n  a: a >= 1\n    b >= 2', /a condition has one/],
  ])('are refused: %j', (text, message) => expect(() => read(text)).toThrow(message))

  test('a comment ends with its line, though the lines are folded', () => {
    expect(read('minimize: >\n  a^2 # first\n  + b^2').value).toBe('a^2\n+ b^2')
  })

  test('in JSON too, and each has its own line', () => {
    expect(readDocument('{"set": "a <= 3\\nb <= 2"}')).toEqual({ set: ['a <= 3', 'b <= 2'] })
    const text = 'set:\n  - a <= 3\n    b <= 2\n  - a >= 0'
    expect([0, 1, 2].map((k) => linesIn(text)(['set', k]))).toEqual([2, 3, 4])
  })
})

describe('a long document, which is parsed in pieces', () => {
  const leaf = fc.oneof(fc.integer(), fc.double({ noNaN: true }), fc.constantFrom(null, true, 'a b', 'x: [1]', '', '#'))
  const item = fc.oneof(
    leaf,
    fc.array(leaf),
    fc.dictionary(fc.constantFrom('p', 'q', 'r', 's', '__proto__'), fc.array(leaf)),
  )
  const items = fc.sample(item, { seed: 1, numRuns: 1200 })
  const value = { items, named: Object.fromEntries(items.map((each, k) => [`k${k}`, each])), again: [items] }

  test.each([
    ['block', stringify(value)],
    ['flow', `---\n${stringify(value, { collectionStyle: 'flow', aliasDuplicateObjects: false })}`],
    ['comments', stringify(value).replaceAll('\n', ' # a\n\n  # b\n \n#\n')],
    ['merges', `base: &b {p: 1}\nall:\n${'  - {<<: *b, q: [1, 2]}\n  - {<<: {r: 2}}\n'.repeat(500)}`],
  ])('reads as the library reads it whole: %s', (_name, text) => {
    expect(readDocument(text)).toEqual(parse(text, { merge: true, maxAliasCount: -1 }))
  })

  const around = (middle) => `set:\n${'  - a >= 0\n'.repeat(2000)}\n# a\n\n#\n${middle}\n${'  - a >= 0\n'.repeat(2000)}`
  test.each([
    ['  - {p: 1, p: 2}', /twice/],
    ['  - *nowhere', /no anchor/],
    ['  - [1,, 2]', /not valid YAML/],
  ])('has its faults found: %s', (middle, message) => {
    expect(() => readDocument(around(middle))).toThrow(
      expect.objectContaining({ line: 2006, message: expect.stringMatching(message) }),
    )
  })

  test('keeps its lines', () => {
    const text = around('  - a <= 3\n    b <= 2')
    expect(readDocument(text).set.slice(2000, 2002)).toEqual(['a <= 3', 'b <= 2'])
    expect(linesIn(text)(['set', 2001])).toBe(2007)
  })
})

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
