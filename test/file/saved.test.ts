import fc from 'fast-check'
import { readProblem } from 'hilbert-ts/file'
import { describe, expect, test } from 'vitest'
import { stringify } from 'yaml'
import { toDense } from '../../src/linalg/matrix-algebra.js'
import { vector } from '../support/lists.js'
import { read, refusal } from '../support/reading.js'
import { readFile, samples } from './samples.js'

const utf16 = (text) => Buffer.from(text, 'utf16le')

describe('problem files as people save them', () => {
  const yaml = 'variables: [α, b]\nwhere:\n  c: 1.5\noperator:\n  - α − c\n  - 2 b\n'
  const json = '{"variables": ["α", "b"],\n"where": {"c": "1.5"}, "operator": ["α − c", "2 b"]}'
  test.each([
    ['a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16', (text) => utf16(`\ufeff${text}`)],
    ['big-endian UTF-16', (text) => utf16(`\ufeff${text}`).swap16()],
    ['UTF-16 without a mark', utf16],
    ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['CR', (text) => text.replaceAll('\n', '\r')],
    ['no-break spaces', (text) => text.replaceAll(' ', '\u00a0')],
    ['a comment in Latin-1', (text) => Buffer.concat([Buffer.from('# Größe\n', 'latin1'), Buffer.from(text)])],
  ])('%s', (_name, save) => {
    for (const text of [yaml, json])
      expect(read(save(text)).problem.bifunction.structure.F(vector(1, 1))).toEqual(vector(-0.5, 2))
  })

  const laughs = Array.from({ length: 30 }, (_, k) => `a${k + 1}: &a${k + 1} [*a${k}, *a${k}]`).join('\n')
  test.each([
    ['', /empty/],
    ['just words', /not a problem file/],
    [Buffer.from('variables: [a]\noperator: 2·a', 'latin1'), /line 2: .*UTF-8/],
    [Buffer.from('PK\x03\x04'), /workbook/],
    ['operator:\n\t- a', /tabs/],
    ['operator: x\n---\noperator: x', /second document/],
    ['{"operator": "x", "operator": "x"}', /twice/],
    ['operator: !!js/function f', /tag/],
    ['operator: *nowhere', /no anchor/],
    ['operator: &self [*self]', /contain itself/],
    [`a0: &a0 [1]\n${laughs}`, /aliases written out/],
    ['['.repeat(100_000), /nested at most/],
    [`${'- '.repeat(5000)}1`, /nested/],
    ['space: {euclidean: 1e9}\noperator: x', /from 1 to 10000000/],
    ['space: {L2: {interval: [0, 1], nodes: 1e9}}\noperator: x', /from 1 to 10000000/],
    ['operator: x', /nothing gives the number of unknowns/],
  ])('refusal %#', (source, message) => expect(refusal(readProblem(source))).toMatch(message))
})

describe('matrix files', () => {
  const load = (content, more = '') => readProblem(`operator: {matrix: {file: m${more}}}`, { readFile: () => content })
  const entries = (content, more?) => [
    ...toDense(load(content, more).right.problem.bifunction.structure.F.affine.matrix).values,
  ]
  const market = (kind, body) => `%%MatrixMarket matrix ${kind}\n% a comment\n${body}\n`

  test.each([
    '1.5,-2\n0,1000',
    '1,5;-2\r\n0;1000\r\n',
    '1,5;−2\n0;1.000,00',
    '"1,5","-2"\n"0","1000"',
    '1.5,-2\n0,"1,000.0"',
    '1.5\t-2\n0\t1E+03',
    '  1.5   -2\n  0  1000',
    'sep=;\n1.5;-2\n0;1000',
    'Costs, by firm\n\n"a\n(€)",b\n1.5,-2\n\n,\n0,1000\n',
    ';a;b;\nfirst;1,5;-2;\nsecond;0;1 000;',
    ',0,1\n0,1.5,-2\n1,0,1000',
    ',a,b\n1,1.5,-2\n2,0,1000',
    utf16('\ufeffa\tb\r\n1,5\t-2\r\n0\t1000'),
    Buffer.from('Größe;Maß\n1,5;-2\n0;1000', 'latin1'),
    market('coordinate real general', '2 2 3\n1 1 1.5\n1 2 -2\n\n2 2 1.0D3'),
    market('array real general', '2 2\n1.5\n0\n-2\n1000'),
  ])('%#', (content) => expect(entries(content)).toEqual([1.5, -2, 0, 1000]))

  test('symmetry and patterns', () => {
    expect(entries(market('coordinate pattern symmetric', '2 2 2\n1 1\n2 1'))).toEqual([1, 1, 1, 0])
    expect(entries(market('array real symmetric', '2 2\n1\n2\n3'))).toEqual([1, 2, 2, 3])
    expect(entries(market('array integer skew-symmetric', '3 3\n1\n2\n3'))).toEqual([0, -1, -2, 1, 0, -3, 2, 3, 0])
  })

  test('options settle what is ambiguous', () => {
    expect(entries('1.234;0\n0;1', ', decimal: "."')).toEqual([1.234, 0, 0, 1])
    expect(entries('1.234;0\n0;1', ', decimal: ","')).toEqual([1234, 0, 0, 1])
    expect(entries('2020,2021\n1,2\n3,4', ', header: true')).toEqual([1, 2, 3, 4])
  })

  test('a header that names the variables must have their order', () => {
    const source = 'variables: [a, b]\noperator: {matrix: {file: m}}'
    expect(refusal(readProblem(source, { readFile: () => 'b,a\n1,2\n3,4' }))).toMatch(/order of the variables: a, b/)
  })

  test('one column is a vector', () => {
    expect(read('where: {c: {file: c}}\noperator: x - c\nstart: c', { readFile: () => 'c\n1.5\n2' }).start).toEqual(
      vector(1.5, 2),
    )
  })

  test.each([
    ['1.234;0\n0;1', /line 1: 1\.234 may have a decimal mark or a thousands/],
    ['"1,234",0\n0,1', /thousands/],
    ['1,5;2.5\n0;1', /"2\.5" is not a finite number/],
    ['1,2x\n3,4', /line 1, column 2/],
    ['1,\n3,4', /empty/],
    ['NaN,NaN\n1,2\n3,4', /"NaN"/],
    ['1,2\n3', /line 2 has 1 cells/],
    ['2020,2021\n1,2\n3,4', /header: true/],
    ['a,b', /no numbers/],
    [market('coordinate complex general', '1 1 1\n1 1 1 0'), /complex/],
    [market('coordinate real general', '2 2 2\n1 1 1'), /announces 2 entries, but has 1/],
    [market('coordinate real general', '2 2 1\n0 1 1'), /line 4: .*count from 1/],
    [market('coordinate real symmetric', '2 2 2\n1 2 1\n2 1 1'), /one triangle/],
    [market('array real general', '100000 100000\n1'), /too short/],
  ])('refusal %#', (content, message) => expect(refusal(load(content))).toMatch(message))
})

describe('damage gives a problem or a clear error', () => {
  const scraps = ['', '', ' ', '\n', ...'-:,[]{}()"\'#&*!|>0.9e^xt;\t%', 'null', '1e999', '\0']
  const damaged = (texts) =>
    fc
      .tuple(
        fc.constantFrom(...texts),
        fc.array(fc.tuple(fc.nat(999), fc.nat(4), fc.constantFrom(...scraps)), { minLength: 1, maxLength: 2 }),
      )
      .map(([text, edits]) =>
        edits.reduce(
          (whole, [at, cut, scrap]) => whole.slice(0, at % text.length) + scrap + whole.slice((at % text.length) + cut),
          text,
        ),
      )
  const isClear = (result) => {
    if (result._tag === 'Left')
      expect(result.left.message).not.toMatch(/\[object|Cannot read prop|Invalid (typed )?array|^$/)
    else
      expect(result.right.problem.bifunction.subgradient(result.right.start, result.right.start)).toHaveLength(
        result.right.space.dimension,
      )
  }

  test('in a problem file', () => {
    const texts = samples.flatMap((sample) => [stringify(sample), JSON.stringify(sample)])
    fc.assert(
      fc.property(damaged(texts), (text) => isClear(readProblem(text, { readFile }))),
      { seed: 3, numRuns: 700 },
    )
  })

  test('in a matrix file', () => {
    const texts = [
      'a;b\n1,5;2\n"3";4\n',
      '1.5,2\n3,4',
      '%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 1.5\n2 1 3',
    ]
    const load = (content) => readProblem('{"operator": {"matrix": {"file": "m"}}}', { readFile: () => content })
    fc.assert(
      fc.property(damaged(texts), (content) => isClear(load(content))),
      { seed: 4, numRuns: 1200 },
    )
  })
})
