import { formatTable, type Table, tex } from 'hilbert-ts/report'
import { describe, expect, it } from 'vitest'
import { formatCount, formatNumber } from '../../src/report/numbers.js'
import { folded } from '../../src/report/tabular/layout.js'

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

  it('shows an undefined cell as missing, and no sign on what rounds to 0', () => {
    const rows = [[undefined as never], [-1e-9], [-0.01]]
    const lines = formatTable({ columns: [{ title: 'a', decimals: 2 }], rows }).split('\n')
    expect(lines.slice(2)).toEqual(['    –', ' 0.00', '-0.01'])
    expect(() => formatTable(rows as never)).toThrow('lists of columns and rows')
  })

  it('refuses a ragged row and an unknown format', () => {
    expect(() => formatTable({ ...table, rows: [['a']] })).toThrow('rows[0] has 1 cells for 3 columns')
    expect(() => formatTable(table, 'html' as never)).toThrow('format must be one of')
  })
})

describe('grouped columns', () => {
  const under = (group) => [
    { title: 'n', group },
    { title: 's', group },
  ]
  const grouped = {
    columns: [{ title: 'm', blocks: true }, { title: 'method' }, ...under(tex('$x_0$')), ...under('a long & 50%')],
    rows: [
      [5, tex('$\\lambda_n$'), 1, 2, 3, 4],
      [5, '$b$', 5, 6, 7, 8],
      [50, 'c', 9, null, 1, 2],
    ],
  }
  const linesOf = (...rest) => formatTable(grouped, ...rest).split('\n')
  const squeezed = (lines) => lines.map((line) => line.trim().replace(/ +/g, ' '))

  it('stand under their heading in text, which widens them if it must', () => {
    expect(linesOf()).toEqual([
      '                x₀     a long & 50%',
      '             ────────  ────────────',
      '  m  method    n    s      n      s',
      '───  ──────  ───  ───  ─────  ─────',
      '  5  λₙ        1    2      3      4',
      '     $b$       5    6      7      8',
      '',
      ' 50  c         9    –      1      2',
    ])
  })

  it('carry their heading in CSV, which repeats the value of a block, and in Markdown', () => {
    expect(linesOf('csv').slice(0, 3)).toEqual([
      'm,method,x₀: n,x₀: s,a long & 50%: n,a long & 50%: s',
      '5,λₙ,1,2,3,4',
      '5,$b$,5,6,7,8',
    ])
    expect(squeezed(linesOf('markdown'))[0]).toBe(
      String.raw`| m | method | x₀: n | x₀: s | a long \& 50%: n | a long \& 50%: s |`,
    )
  })

  it('span in LaTeX, with booktabs only if asked for', () => {
    expect(squeezed(linesOf('latex', { booktabs: true })).slice(1, -1)).toEqual([
      String.raw`\toprule`,
      String.raw`& & \multicolumn{2}{c}{{$x_0$}} & \multicolumn{2}{c}{a long \& 50\%} \\`,
      String.raw`\cmidrule(lr){3-4} \cmidrule(lr){5-6}`,
      String.raw`m & method & n & s & n & s \\`,
      String.raw`\midrule`,
      String.raw`$5$ & {$\lambda_n$} & $1$ & $2$ & $3$ & $4$ \\`,
      String.raw`& \$b\$ & $5$ & $6$ & $7$ & $8$ \\`,
      String.raw`\midrule`,
      String.raw`$50$ & c & $9$ & -- & $1$ & $2$ \\`,
      String.raw`\bottomrule`,
    ])
    expect(formatTable(grouped, 'latex')).not.toContain('rule')
  })

  it('merge only under the same outer heading', () => {
    const columns = [...under(['A', 'x']), ...under(['B', 'x'])]
    expect(formatTable({ columns, rows: [] }, 'latex').match(/multicolumn\{2\}\{c\}\{x\}/g)).toHaveLength(2)
  })

  it('are folded whole', () => {
    const columns = [{ title: 'key' }, ...['a', 'b', 'c'].flatMap((name) => under(name.repeat(45)))]
    expect(folded({ columns, rows: [] }, 1).map((part) => part.columns.length)).toEqual([5, 3])
  })
})

it.each([
  [String.raw`$\|x_{n+1} - x^*\|^2$`, '‖xₙ₊₁ − x*‖²'],
  [String.raw`Alg.~3, $\theta = \frac{1}{n+1} \le 10^{-3}$`, 'Alg. 3, θ = 1/(n+1) ≤ 10⁻³'],
  [String.raw`\textbf{well-posed} 5\% \$ a\_b $x_{\mathrm{ref}}$ $\sin t$`, 'well-posed 5% $ a_b x_ref sin t'],
])('the plain form of %s is %s', (source, text) => {
  expect(tex(source)).toEqual({ tex: source, text })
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
