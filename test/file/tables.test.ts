import { readProblem } from 'hilbert-ts/file'
import { describe, expect, test } from 'vitest'
import { readCsv } from '../../src/file/table/by-position.js'
import { vector } from '../support/lists.js'
import { read, refusal } from '../support/reading.js'

function table(text, keys = {}) {
  const { matrix, queries } = readCsv(text, { file: 't', ...keys })
  const rows = Array.from({ length: matrix.rows }, (_, i) =>
    matrix.values.slice(i * matrix.columns, (i + 1) * matrix.columns).join(' '),
  )
  return { numbers: rows.join(' / '), said: queries.map(({ message }) => message).join('\n') }
}

describe('a table read by position', () => {
  test.each([
    ',2020,2021\nnorth,5,6\nsouth,7,8',
    ',2020,2021\n1,5,6\n2,7,8',
    ',0.5,0.25\nnorth,5,6\nsouth,7,8',
    '"2020","2021"\n5,6\n7,8',
    '"V1" "V2"\n"1" 5 6\n"3" 7 8',
    '"2020" "2021"\n"1" 5 6\n"2" 7 8',
    'V1\tV2\n1\t5\t6\n2\t7\t8',
    '   0  1\n0  5  6\n1  7  8',
    '2020 2021\nnorth 5 6\nsouth 7 8',
    'region,EU,NA\nEU,5,6\nNA,7,8',
    'EU,NA\n5,6\n7,8',
    'NA,5,6\nEU,7,8',
    '3M,5,6\nBASF,7,8',
    ',3M,6M\n1Y,5,6\n2Y,7,8',
    'date,a,b\n2020-01-31,5,6\n2020-02-29,7,8',
    'plant,a,b\n#2 plant,5,6\nMain,7,8',
    'plant,a,b\n#1,5,6\n#2,7,8',
    'a;b,5,6\nc|d,7,8',
    'pipe 5",5,6\npipe 6",7,8',
    'a,b,note\n5,6,old\n7,8',
    'a,unit,b,unit\n5,kg,6,t\n7,kg,8,t',
    '2020 prices\na,b\n5,6\n7,8\n\nSource: a survey, 2019 edition',
    '# a b\n5 6\n#1 2\n\n7 8',
    'name,a,b\nx,5,6\n##y,1,2\nz,7,8',
  ])('is plain %#', (text) => expect(table(text)).toEqual({ numbers: '5 6 / 7 8', said: '' }))

  test.each([
    ['1,2,3\n4,5,6', '1 2 3 / 4 5 6'],
    ['a,1,2,3\nb,4,5,6', '1 2 3 / 4 5 6'],
    ['1,0\n0,1\n1,1', '1 0 / 0 1 / 1 1'],
    ['0\n0.5\n1', '0 / 0.5 / 1'],
    ['2000\n300\n', '2000 / 300'],
    ['1\n\n2\n\n3\n\n', '1 / 2 / 3'],
    ['950\n1 000\n2 500', '950 / 1000 / 2500'],
    ['north 5\nsouth 6', '5 / 6'],
    ['New York,5\nPlant 2,6', '5 / 6'],
    ['-Inf 1\n0 inf', '-Infinity 1 / 0 Infinity'],
  ])('is plain: %j', (text, numbers) => expect(table(text)).toEqual({ numbers, said: '' }))

  test.each([
    ['0,1\n5.0,6.0', '0 1 / 5 6', 'header', true, '5 6'],
    ['0\n5\n6', '0 / 5 / 6', 'header', true, '5 / 6'],
    ['Prices\n2020,2021\n5,6', '2020 2021 / 5 6', 'header', true, '5 6'],
    ['region,2021\nx,5', '2021 / 5', 'header', true, '5'],
    ['plant,1,2\nx,5,6', '1 2 / 5 6', 'header', true, '5 6'],
    ['year,a\n2020,5\n2021,6', '2020 5 / 2021 6', 'labels', true, '5 / 6'],
    ['id,a\n1,5\n2,6', '1 5 / 2 6', 'labels', true, '5 / 6'],
    ['load\n1 5\n2 6', '1 5 / 2 6', 'labels', true, '5 / 6'],
    ['Unit costs\n1 5 6\n2 7 8', '5 6 / 7 8', 'labels', false, '1 5 6 / 2 7 8'],
    ['x,5\ny,6\nTotal,11', '5 / 6 / 11', 'totals', true, '5 / 6'],
    ['All,11\nx,5\ny,6', '11 / 5 / 6', 'totals', true, '5 / 6'],
    [',a,b,Sum\nx,5,6,11', '5 6 11', 'totals', true, '5 6'],
    ['5,1\n6,2\n7,3\n18,6', '5 1 / 6 2 / 7 3 / 18 6', 'totals', true, '5 1 / 6 2 / 7 3'],
  ])('says that it may mean something else: %j', (text, numbers, key, value, other) => {
    expect(table(text)).toEqual({ numbers, said: expect.stringContaining(`${key}: ${value}`) })
    expect(table(text, { [key]: value })).toEqual({ numbers: other, said: '' })
    expect(table(text, { [key]: !value })).toEqual({ numbers, said: '' })
  })

  test.each([
    ['5\n\n6\n7', /line 2 is empty/],
    ['5,6\n,\n7,8', /line 2 is empty/],
    ['c\nabout 4\n5\n6', /line 2 has no numbers/],
    ['c\n-\n5\n6', /line 2 has no numbers/],
    ['name,a,b\nx,,\ny,5,6', /line 2 has no numbers/],
    ['a,b,c\n5,6,\n7,8,', /"c" has no numbers/],
    ['x,5\n# of plants,6', /line 2 is skipped as a comment/],
    ['3M,5\n6M,6', /left out as labels/],
    ['3M,6M\n5,6', /line 1 has no numbers/],
  ])('says what it leaves out: %j', (text, said) => expect(table(text).said).toMatch(said))

  test.each([
    ['c\n5\n""\n6', /line 3.*empty/],
    ['c\n""\n6', /line 2.*empty/],
    ['c\n5\n""\n', /line 3.*empty/],
    ['c\nNA\n6', /line 2.*"NA"/],
    ['name,a\nx,NA\ny,6', /line 2.*"NA"/],
    ['NA,5\nNA,6', /"NA"/],
    ['5,NA\n6,NA', /"NA"/],
    ['5,2x\n6,3x', /"2x"/],
    ['1/2,5\n1/3,6', /"1\/2"/],
    ['c\n１\n2', /line 2/],
    ['1O\n2', /"1O".*header: true/],
    ['x,5\n7,6', /labels: true/],
  ])('is refused: %j', (text, message) => expect(() => table(text)).toThrow(message))

  test('column and missing', () => {
    expect(table('name,a,b\nx,,5\ny,1,6', { column: 'b' })).toEqual({ numbers: '5 / 6', said: '' })
    expect(table('name,2020,2021\nx,5,1\ny,6,2', { column: '2020' })).toEqual({ numbers: '5 / 6', said: '' })
    expect(table('"a" "b"\n"1" 5 1\n"2" 6 2', { column: 'a' }).numbers).toBe('5 / 6')
    expect(table('a,b\nNA,5\n6,', { missing: 0 }).numbers).toBe('0 5 / 6 0')
    expect(() => table('cost,size\n1,2', { column: 'costs' })).toThrow(/did you mean "cost"/)
    expect(() => table('name,a\nSmith,5\nPlant,2,6', { column: 'a' })).toThrow(/line 3 has 3/)
  })
})

describe('a table in a problem', () => {
  const files = {
    m: '0,1\n1,0',
    v: '0\n5',
    up: '1\ninf',
    u: '%%MatrixMarket matrix array unsigned-integer general\n2 1\n3\n4',
  }
  const options = { readFile: (name) => files[name] }

  test('a size that only one reading has settles the doubt', () => {
    expect(read('operator: {matrix: {file: m}, offset: {file: v}}', options).warnings).toEqual([])
    expect(read('operator: x\nset: {polyhedron: {A: {file: m}, b: {file: v}}}', options).warnings).toEqual([
      expect.stringMatching(/^line 2, set.polyhedron.A.file: m: line 1 is read as numbers/),
    ])
    expect(refusal(readProblem('variables: [a]\noperator: a\nstart: {file: v}', options))).toMatch(/header: true/)
  })

  test('infinity is a bound and nothing else', () => {
    const { problem, start } = read('operator: x\nstart: {file: u}\nset: {box: {upper: {file: up}}}', options)
    expect(problem.set.project(start)).toEqual(vector(1, 4))
    for (const use of ['set: {box: {lower: {file: up}}}', 'start: {file: up}'])
      expect(refusal(readProblem(`variables: [a, b]\noperator: x\n${use}`, options))).toMatch(
        /up: line 2, column 1.*finite/,
      )
  })
})
