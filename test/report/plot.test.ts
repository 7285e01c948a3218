import { euclidean, extragradient, orthant, solve, variationalInequality } from 'hilbert-ts'
import { compareMethods, comparisonTable, convergencePlot } from 'hilbert-ts/report'
import { describe, expect, it } from 'vitest'
import { historyRecorder } from '../../src/report/history.js'
import { firstCurve, parse, textsOf } from './read.js'

const row = (residual, i) => ({ iteration: i + 1, change: 0, residual, evaluations: 2 * i + 2, seconds: i / 100 })
const run = (label, residuals) => ({ label, history: residuals.map(row) })

describe('convergencePlot', () => {
  it('draws geometric convergence as a straight line, on an axis of powers of ten', async () => {
    const svg = await convergencePlot([run('a', [1, 1e-2, 1e-4, 1e-6])])
    expect(firstCurve(svg)).toEqual([
      [
        [1, 0],
        [4, -6],
      ].map((point) => point.map((z) => expect.closeTo(z, 1))),
    ])
    expect(textsOf(svg)).toEqual(expect.arrayContaining(['100', '10−6', 'iteration', 'residual']))
    expect(svg).toMatch(/^<svg[^>]* xmlns="http:\/\/www.w3.org\/2000\/svg"/)
  })

  it('marks a zero, and leaves a gap where the residual is not finite', async () => {
    const svg = await convergencePlot([run('a', [1, 0.1, Number.NaN, Number.POSITIVE_INFINITY, 0.01, 0])])
    expect(firstCurve(svg).map((line) => line.length)).toEqual([2, 2])
    expect(parse(svg).querySelector('[aria-label="y-axis tick label"] text').textContent).toBe('0')
  })

  it.each([[[]], [[0]], [[Number.NaN]], [[1]], [[1.7e308, 5e-324]]])('draws the residuals %j', async (residuals) => {
    const svg = await convergencePlot([run('a', residuals)])
    expect(svg).not.toMatch(/NaN|Infinity|undefined/)
    expect(textsOf(svg).filter((text) => text.startsWith('10'))).not.toEqual([])
  })

  it('keeps labels as text', async () => {
    const label = '<script>a & b</script>'
    const svg = await convergencePlot([run(label, [1, 0.1]), run('\u0000', [1])], { title: `${label}&nbsp;"xₖ"` })
    expect(svg).not.toMatch(/<script|&(?!amp;|quot;|lt;|gt;|#\d+;)/)
    expect(svg).not.toContain('\u0000')
    expect(textsOf(svg)).toContain(label)
  })

  it('thins a long run, and keeps its one spike', async () => {
    const residuals = Array.from({ length: 200_000 }, (_, k) => (k === 123_456 ? 10 : 1 / (k + 1)))
    const [points] = firstCurve(await convergencePlot([run('a', residuals)]))
    expect(points.length).toBeLessThan(1100)
    const [spike] = points.toSorted((a, b) => b[1] - a[1])
    expect([spike[0] / 123_457, spike[1]]).toEqual([expect.closeTo(1, 2), expect.closeTo(1, 1)])
  })

  it('refuses an unknown axis', () => {
    expect(() => convergencePlot([], { against: 'time' as never })).toThrow('against must be one of')
  })
})

it('a history stays small, in order, and whole at first', () => {
  const recorder = historyRecorder()
  for (let i = 0; i < 300_000; i++) recorder.add(row(2 + Math.sin(i), i))
  const iterations = recorder.items().map((each) => each.iteration)
  expect(iterations.length).toBeLessThan(7000)
  expect([iterations[499], iterations.at(-1)]).toEqual([500, 300_000])
  expect(iterations).toEqual(iterations.toSorted((a, b) => a - b))
})

describe('compareMethods', () => {
  const H = euclidean(2)
  const problem = variationalInequality(H, ([a, b]) => [a + b - 1, b - a + 3], orthant(H))

  it('reports what solve does for each method', async () => {
    const method = extragradient({ step: 0.3 })
    const runs = await compareMethods(problem, { fixed: method, auto: 'auto' }, { start: [4, 4] })
    const alone = solve(problem, { method, start: [4, 4] })
    expect(runs[0].result).toEqual({ ...alone, seconds: expect.any(Number) })
    expect(runs[0].history.map((each) => each.iteration)).toEqual([...Array(alone.iterations + 1).keys()])
    expect(comparisonTable(runs).rows.map((cells) => cells.slice(0, 2))).toEqual([
      ['fixed', 'solved'],
      ['auto', 'solved'],
    ])
  })

  it('refuses a missing method, a misspelt option, and runs that were not awaited', async () => {
    await expect(compareMethods(problem, { ours: undefined as never })).rejects.toThrow('no method for "ours"')
    await expect(compareMethods(problem, { a: 'auto' }, { repeat: 0 } as never)).rejects.toThrow('repeats')
    expect(() => convergencePlot(Promise.resolve([]) as never)).toThrow('did you await it?')
  })

  it('refuses a method that does not fit before any run, and stops when aborted', async () => {
    await expect(compareMethods(problem, { a: 'auto', b: 'extragradient' }, { nearest: true })).rejects.toThrow(
      'nearest',
    )
    expect(await compareMethods(problem, { a: 'auto' }, { signal: AbortSignal.abort() })).toEqual([])
  })
})
