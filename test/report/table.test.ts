import { formatTable, type Table } from 'hilbert-ts/report'
import { describe, expect, it } from 'vitest'
import { formatCount, formatNumber } from '../../src/report/numbers.js'

const table: Table = {
  columns: [{ title: 'method' }, { title: 'steps' }, { title: 'error', scientific: true }],
  rows: [
    ['first', 12, 0.00123456],
    ['the second', null, Number.POSITIVE_INFINITY],
  ],
  notes: ['A note.'],
}
const cellIn = (format, cell) => formatTable({ columns: [{ title: 'a' }], rows: [[cell]] }, format).split('\n')

describe('formatTable', () => {
  it('aligns text to the left and numbers to the right', () => {
    expect(formatTable(table).split('\n')).toEqual([
      'method      steps     error',
      '──────────  ─────  ────────',
      'first          12   1.23e-3',
      'the second      –  Infinity',
      '',
      'A note.',
    ])
  })

  it('keeps every digit in CSV, and leaves the notes out', () => {
    expect(formatTable(table, 'csv')).toBe('method,steps,error\nfirst,12,0.00123456\nthe second,,Infinity')
  })

  it('writes Markdown and LaTeX', () => {
    expect(formatTable(table, 'markdown').split('\n').slice(0, 3)).toEqual([
      '| method     | steps |    error |',
      '| ---------- | ----: | -------: |',
      '| first      |    12 |  1.23e-3 |',
    ])
    expect(formatTable(table, 'latex').replace(/\s+/g, ' ')).toBe(
      String.raw`\begin{tabular}{lrr} \hline method & steps & error \\ \hline first & $12$ & $1.23 \times 10^{-3}$ \\ the second & -- & $\infty$ \\ \hline \end{tabular} % A note.`,
    )
  })

  it.each([
    ['csv', '=SUM(A1)', 1, "'=SUM(A1)"],
    ['csv', '\t@cmd', 1, "' @cmd"],
    ['csv', '-1+2', 1, "'-1+2"],
    ['csv', -3, 1, '-3'],
    ['csv', 'a,"b"\nc', 1, '"a,""b"" c"'],
    ['csv', 'a;=1', 1, '"a;=1"'],
    ['markdown', 'a|*b*<i>[c]', 2, String.raw`| a\|\*b\*\<i\>\[c\] |`],
    [
      'latex',
      String.raw`\input{x}_1 50% & ^~`,
      4,
      String.raw`  \textbackslash{}input\{x\}\_1 50\% \& \textasciicircum{}\textasciitilde{} \\`,
    ],
    ['latex', '[λₖ ≤ 1]--', 4, String.raw`  {[}$\lambda$$_{k}$ $\le$ 1{]}-{}- \\`],
    ['latex', 'ϑϕςΑΥ', 4, String.raw`  $\vartheta$$\phi$$\varsigma$$\mathrm{A}$$\Upsilon$ \\`],
    ['latex', 'άx̄ éąðệʃ', 4, String.raw`  $\acute{\alpha}$\={x} é\c{a}{d}\^{\d{e}}{[}U+0283{]} \\`],
    ['latex', 'ship[New York, #2 plant] Київ', 4, String.raw`  ship{[}New York, \#2 plant{]} Київ \\`],
    ['latex', '［a］＼％', 4, String.raw`  {[}a{]}\textbackslash{}\% \\`],
    ['text', '\u001b[2Jgone', 2, ' [2Jgone'],
  ])('keeps text as text in %s: %j', (format, cell, line, expected) => {
    expect(cellIn(format, cell)[line]).toBe(expected)
  })

  it('keeps a note inside its LaTeX comment', () => {
    expect(formatTable({ ...table, notes: ['a\n\\input{b}'] }, 'latex')).toMatch(/\n% a \\input\{b\}$/)
  })

  it('refuses a ragged row and an unknown format', () => {
    expect(() => formatTable({ ...table, rows: [['a']] })).toThrow('rows[0] has 1 cells for 3 columns')
    expect(() => formatTable(table, 'html' as never)).toThrow('format must be one of')
  })
})

it.each([
  [0.25, '0.25'],
  [-0, '0'],
  [1 / 3, '0.333333'],
  [0.99999999, '1'],
  [1234567, '1234570'],
  [2.5e-9, '2.5e-9'],
  [-1e21, '-1e21'],
  [Number.NaN, 'NaN'],
])('formatNumber(%d) is %s', (value, text) => {
  expect(formatNumber(value)).toBe(text)
})

it('counts in words', () => {
  expect([1, 1234567].map((count) => formatCount(count, 'step'))).toEqual(['1 step', '1,234,567 steps'])
})
