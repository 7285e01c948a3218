import { figure, type Panel, tex } from 'hilbert-ts/report'
import { describe, expect, it } from 'vitest'
import { simplified } from '../../src/report/drawing/lines.js'
import { near } from '../support/closeness.js'
import { list } from '../support/lists.js'
import { firstCurve, panelsIn, textsOf } from './read.js'

const curve = (label, count, f) => ({ label, x: list(count, Number), y: list(count, f) })
const panel = (curves, rest = {}): Panel => ({
  x: { label: 'n' },
  y: { label: 'error', logarithmic: true },
  curves,
  ...rest,
})
const nearPoints = (points) => points.map((point) => near(point, 1))
const pgfplots = { format: 'pgfplots' } as const

describe('figure', () => {
  it('gives a name one style in every panel, and one legend', async () => {
    const [a, b, c] = ['a', 'b', 'c'].map((name, j) => curve(name, 30, (k) => (j + 2) ** -k))
    const svg = await figure([panel([a, b]), panel([c, a])])
    const [first, second] = panelsIn(svg).map(({ strokes }) => strokes.map(({ stroke, dash }) => stroke + dash))
    expect(second[1]).toBe(first[0])
    expect(new Set([...first, ...second]).size).toBe(3)
    expect(textsOf(svg, '[aria-label=legend]')).toEqual(['a', 'b', 'c'])
  })

  it.each([4, 200])('keeps twelve curves through the same %d points visible, also in grey', async (count) => {
    const [{ strokes, markers }] = panelsIn(
      await figure([panel(list(12, (j) => curve(`${j}`, count, (k) => 10 ** (-k / count))))]),
    )
    expect(new Set(strokes.map(({ dash }) => dash)).size).toBe(12)
    for (const [j, own] of markers.entries()) {
      const later = markers.slice(j + 1).flat()
      expect(own.some(([x]) => later.every(([other]) => Math.abs(other - x) > count / 100))).toBe(true)
    }
    expect(markers).toHaveLength(12)
  })

  it('draws a profile as steps on powers of two, up to the right edge', async () => {
    const axes = { x: { label: 'τ', logarithmic: true, base: 2 }, y: { label: 'share', min: 0, max: 1 }, steps: true }
    const curves = [
      { label: 'a', x: [1, 2 ** 4, Infinity], y: [0.25, 0.5, 1] },
      { label: 'b', x: [1, 2 ** 12], y: [0, 1] },
    ]
    const [line] = firstCurve(await figure([panel(curves, axes)]))
    expect(line).toEqual(
      nearPoints([
        [0, 0.25],
        [4, 0.25],
        [4, 0.5],
        [12.5, 0.5],
      ]),
    )
  })

  it('cuts a curve where it leaves the limits', async () => {
    const lines = firstCurve(
      await figure([panel([curve('a', 3, (k) => [0, 1e9, 0][k])], { y: { label: '', min: 0, max: 1 } })]),
    )
    expect(lines).toEqual([
      nearPoints([
        [0, 0],
        [0, 1.04],
      ]),
      nearPoints([
        [2, 1.04],
        [2, 0],
      ]),
    ])
  })

  it('shares the vertical axis of a long row only among panels of a like range', async () => {
    const row = (rates) => figure(rates.map((rate) => panel([curve('a', 11, (k) => rate ** k)])))
    const axesIn = (svg) => textsOf(svg, '[aria-label="y-axis tick label"]').filter((text) => text === '100').length
    expect([axesIn(await row([0.1, 0.2, 0.1])), axesIn(await row([0.1, 0.9, 0.1]))]).toEqual([1, 3])
  })

  it.each([
    [
      [-1.7e308, 1.7e308],
      [5e-324, 1.7e308],
    ],
    [
      [1e9, 1e9 + 1],
      [1e-300, 0],
    ],
    [
      [3, 3],
      [-1, -1],
    ],
    [
      [0, 5e-324],
      [Number.NaN, Infinity],
    ],
    [[], []],
  ])('gives TeX only small numbers for x = %j and y = %j', async (x, y) => {
    for (const logarithmic of [true, false]) {
      const axis = { label: '', logarithmic }
      const picture = await figure([{ x: axis, y: axis, curves: [{ label: 'a', x, y }] }], pgfplots)
      expect(picture).not.toMatch(/NaN|Infinity|undefined|tick=\\empty/)
      for (const [, places] of picture.matchAll(/(?:coordinates |tick=)\{([^}]*)\}/g))
        for (const place of places.match(/[^(),\s]+/g)) expect(Math.abs(Number(place) - 0.5)).toBeLessThan(0.52)
    }
  })

  it('thins many noisy curves to what TeX can hold, on short lines', async () => {
    const noisy = list(12, (j) => curve(`${j}`, 3000, (k) => 2 + Math.sin(k * k + j)))
    const picture = await figure([panel(noisy), panel(noisy)], pgfplots)
    expect(picture.match(/\([\d.]+,/g).length).toBeLessThan(21_000)
    expect(Math.max(...picture.split('\n').map((line) => line.length))).toBeLessThan(400)
  })

  it('keeps text as text wherever it stands, and passes on what is marked as TeX', async () => {
    const everywhere = (label) => [
      [{ title: label, x: { label }, y: { label }, curves: [curve(label, 2, Number), curve('b', 2, Number)] }],
      { title: label },
    ]
    const drawn = (label, options = {}) => figure(everywhere(label)[0], { ...everywhere(label)[1], ...options })
    const hostile = '\\input{x}%\n$]#<g>&'
    expect(textsOf(await drawn(hostile)).filter((text) => text === hostile.replace('\n', ' '))).toHaveLength(5)
    const [picture, harmless] = [await drawn(hostile, pgfplots), await drawn('WORD', pgfplots)]
    const escaped = String.raw`\textbackslash{}input\{x\}\% \${]}\#\textless{}g\textgreater{}\&`
    expect(picture).toBe(harmless.split('WORD').join(escaped))
    expect(await drawn(tex('$\\tau^2$'), pgfplots)).toBe(harmless.split('WORD').join('{$\\tau^2$}'))
    expect(textsOf(await drawn(tex('$\\tau$')))).toContain('τ')
  })

  it.each([
    [[], {}, 'one panel or more'],
    [[{}], {}, 'panels[0] must have a list of curves'],
    [[panel([{ label: 'a', x: [1, 2], y: [1] }])], {}, 'panels[0].curves[0].y must be a list of 2 numbers'],
    [[panel([], { x: { label: 3 } })], {}, 'panels[0].x.label must be a string'],
    [[panel([], { x: { label: '', log: true } })], {}, 'unknown option "log"'],
    [[panel([], { y: { label: '', logarithmic: true, max: -1 } })], {}, 'y.max must be a positive number'],
    [[panel([], { y: { label: '', min: 1, max: 1 } })], {}, 'min must be below max'],
    [[panel([])], { format: 'png' }, 'format must be one of svg, pgfplots'],
    [[panel([])], { columns: 0 }, 'columns must be a whole number'],
  ])('refuses bad input %#', (panels, options, message) => {
    expect(() => figure(panels, options)).toThrow(message)
  })
})

it('a simplified line stays near every point, also where it turns back', () => {
  const line = list(2000, (k) => (k < 1000 ? [Math.cos(k / 100), Math.sin(k / 70)] : [Math.sin(k / 50), 0]))
  const kept = simplified(line, 1e-3)
  const gap = ([x, y], [a, b], [c, d]) => {
    const share = Math.max(0, Math.min(1, ((x - a) * (c - a) + (y - b) * (d - b)) / ((c - a) ** 2 + (d - b) ** 2)))
    return Math.hypot(x - a - share * (c - a), y - b - share * (d - b))
  }
  expect(kept.length).toBeLessThan(300)
  const gaps = line.map((point) => Math.min(...kept.slice(1).map((end, i) => gap(point, kept[i], end))))
  expect(Math.max(...gaps)).toBeLessThanOrEqual(1e-3)
})
