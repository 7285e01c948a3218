import { H1, H10, L2 } from 'hilbert-ts'
import { functionPanels, functionPlot } from 'hilbert-ts/report'
import { describe, expect, it } from 'vitest'
import { plotOf } from '../../src/command/answer/plot.js'
import { readProblem } from '../../src/file/index.js'
import { solve } from '../../src/index.js'
import { firstCurve, panelsIn, textsOf } from './read.js'

const interval = [-1, 1] as const
const curveOf = (H, f, options?) => functionPanels(H, { f }, options)[0].curves[0]
const areaOf = (rings) =>
  Math.abs(
    rings.reduce(
      (sum, ring) => ring.reduce((s, [x, y], i) => s + (x * ring.at(i - 1)[1] - y * ring.at(i - 1)[0]) / 2, sum),
      0,
    ),
  )

describe('on an interval', () => {
  it.each([L2({ interval, nodes: 8 }), L2({ interval }), H1({ interval }), H10({ interval })])(
    'draws the graph from end to end %#',
    async (H) => {
      const [line] = firstCurve(await functionPlot(H, { cap: H.sample((t) => 1 - t * t) }))
      expect([line[0][0], line.at(-1)[0]]).toEqual([expect.closeTo(-1, 2), expect.closeTo(1, 2)])
      expect(line.length).toBeGreaterThan(15)
      for (const [t, y] of line) expect(y).toBeCloseTo(1 - t * t, 2)
    },
  )

  it.each([32, 20_000])('draws a jump upright, at its breakpoint, on %d nodes', async (nodes) => {
    const H = L2({ interval, nodes, breakpoints: [0.3] })
    const [line] = firstCurve(await functionPlot(H, { u: H.sample((t) => Math.sign(t - 0.3)) }))
    expect(line).toEqual(
      [
        [-1, -1],
        [0.3, -1],
        [0.3, 1],
        [1, 1],
      ].map((point) => point.map((z) => expect.closeTo(z, 2))),
    )
  })

  it('puts a jump through a node where it keeps the integral', () => {
    const H = L2({ interval, nodes: 16 })
    const u = H.sample(Math.sign).with(8, 0.4)
    const { x, y } = curveOf(H, u)
    const jump = Array.from(y).indexOf(1)
    expect([x[jump - 1], y[jump - 1]]).toEqual([x[jump], -1])
    expect(-2 * x[jump]).toBeCloseTo(
      H.inner(
        u,
        H.sample(() => 1),
      ),
      3,
    )
  })

  it('takes a steep function for no jump', () => {
    const H = L2({ interval })
    const { x } = curveOf(
      H,
      H.sample((t) => Math.tanh(30 * t)),
    )
    expect(new Set(Array.from(x)).size).toBe(x.length)
  })

  it.each([4, 16, 64])('stays within the bounds on %d nodes', (nodes) => {
    const H = L2({ interval, nodes })
    for (const f of [(t) => t * 1.01, (t) => Math.sign(Math.sin(9 * t)), (t) => Math.max(-1, Math.min(1, 3 * t))]) {
      const { y } = curveOf(H, { values: H.sample(f), lower: -1, upper: 1 })
      expect(Math.max(...Array.from(y, Math.abs))).toBeLessThanOrEqual(1)
    }
  })

  it('draws an obstacle under its function, and lets no distant bound flatten it', async () => {
    const H = H10({ interval })
    const values = H.sample((t) => 1 - t * t)
    const [{ strokes, areas }] = panelsIn(
      await functionPlot(H, { u: { values, lower: H.sample((t) => 1 - 4 * t * t), upper: 1e6 } }),
    )
    for (const [t, y] of strokes[0].lines.flat()) expect(y).toBeCloseTo(1 - 4 * t * t, 1)
    expect(areaOf(areas[0].lines)).toBeCloseTo(2 / 3 + 0.044, 2)
    expect(strokes[1].stroke).toBe('#0072b2')
  })

  it('shows an unbounded interval as far as the function or the weight matters', () => {
    const ends = ({ x }) => [x[0], x[x.length - 1]]
    const between = (low, high) => expect.toSatisfy((t) => t > low && t < high)
    const half = L2({ interval: [0, Infinity], weight: (t) => Math.exp(-t) })
    const line = L2({ interval: [-Infinity, Infinity] })
    expect(ends(curveOf(half, half.sample(Number)))).toEqual([0, between(12, 20)])
    expect(ends(curveOf(half, half.zero))).toEqual([0, between(8, 14)])
    expect(ends(curveOf(half, half.zero, { interval: [1, 3] }))).toEqual([1, 3])
    expect(
      ends(
        curveOf(
          line,
          line.sample((t) => Math.exp(-t * t)),
        ),
      ),
    ).toEqual([between(-3, -2), between(2, 3)])
    expect(ends(curveOf(line, line.zero)).every(Number.isFinite)).toBe(true)
  })
})

describe('on a rectangle', () => {
  const rectangle = [interval, [-1, 2]] as const

  it('fills the level sets and outlines the contact set, in a small file', async () => {
    const H = H1({ rectangle, nodes: [401, 301] })
    const cone = H.sample((s, t) => Math.max(0, Math.min(0.75, 1 - Math.hypot(s, t))))
    const svg = await functionPlot(H, { u: { values: cone, upper: 0.75 } })
    const [{ areas, strokes }] = panelsIn(svg)
    // Each band is followed by its part of the colour scale.
    const bands = areas.filter((_, k) => k % 2 === 0).map(({ lines }) => areaOf(lines))
    expect(bands).toEqual(
      [6, ...[9, 8, 7, 6, 5, 4, 3].map((r) => Math.PI * (r / 10) ** 2)].map((area) => expect.closeTo(area, 1)),
    )
    for (const [s, t] of strokes[1].lines.flat()) expect(Math.hypot(s, t)).toBeCloseTo(0.25, 1)
    expect(textsOf(svg)).toEqual(expect.arrayContaining(['contact set', '0.8']))
    expect(svg.length).toBeLessThan(40_000)
  })

  it('leaves a hole open, and draws a constant or a function that is not defined', async () => {
    const H = L2({ rectangle, nodes: [64, 96] })
    const [{ areas }] = panelsIn(
      await functionPlot(H, { ring: H.sample((s, t) => Math.exp(-30 * (Math.hypot(s, t) - 0.5) ** 2)) }),
    )
    expect(areas[10].lines).toHaveLength(2)
    expect(areaOf(areas[10].lines)).toBeCloseTo(2 * Math.PI * Math.sqrt(Math.LN2 / 30), 1)
    const functions = { zero: H.zero, undefinedEverywhere: H.zero.map(() => Number.NaN) }
    expect(await functionPlot(H, functions, { format: 'pgfplots' })).not.toMatch(/NaN|Infinity/)
  })
})

it('solve draws the controls with their bounds, and the states beside them', async () => {
  const { right: posed } = readProblem(`
    space: { L2: { interval: [0, 2], nodes: 32 } }
    variables: [u, v]
    states: { stock: { rate: u + v, initial: 1 } }
    minimize: integral(stock^2 + u^2 + 2 v^2)
    set: [u >= -0.3, v >= -0.3]`)
  const svg = await plotOf({ posed, result: solve(posed.problem) }, [])
  const [, controls, states] = panelsIn(svg)
  expect(textsOf(svg)).toEqual(expect.arrayContaining(['controls', 'u(t)', 'v(t)', 'stock(t)']))
  expect(controls.strokes.map(({ lines }) => Math.min(...lines.flat().map(([, y]) => y)))).toEqual(
    Array(3).fill(expect.closeTo(-0.3, 2)),
  )
  expect(states.strokes[0].lines[0][0]).toEqual([expect.closeTo(0, 2), expect.closeTo(1, 2)])
})

it('refuses what is no function of the space', () => {
  const H = L2({ interval, nodes: 4 })
  expect(() => functionPlot({} as never, {})).toThrow('needs a space made by')
  expect(() => functionPlot(H, { u: new Float64Array(3) })).toThrow('functionPlot: u must be a list of 4 numbers')
  expect(() => functionPlot(H, { u: { values: H.zero, lower: 1, upper: 0 } })).toThrow('lower must not exceed upper')
  expect(() => functionPlot(H, { u: H.zero }, { interval: [0, 2] })).toThrow('interval[1] must be in (0, 1]')
})
