import { readdirSync, readFileSync } from 'node:fs'
import { beforeEach, expect, test, vi } from 'vitest'
import { parse } from 'yaml'
import { loadProblemFile } from '../../src/cli/input/problem.js'
import { solveFile } from '../../src/command/solve.js'
import { byQuadprog } from '../generated/peers.mjs'
import { dot } from '../generated/random.mjs'
import { gap } from '../support/closeness.js'
import { inFolder, root, scratchFolder } from '../support/folders.js'
import { table } from '../support/lists.js'

const folder = `${root}/docs/examples`

/** The answer by the route of `hilbert-ts solve`. */
async function answer(file: string, where = {}) {
  const loaded = await loadProblemFile(`${folder}/${file}`, { where })
  const { posed, result } = await solveFile(loaded, {
    nearest: loaded.solver.nearest,
    signal: new AbortController().signal,
  })
  expect(result.status, result.message).toBe('solved')
  expect([...posed.warnings, ...result.warnings]).toEqual([])
  const base = posed.functions?.base
  return {
    solution: [...result.solution],
    nodes: [...(base?.nodes ?? [])],
    base,
    report: posed.report?.(result.solution),
  }
}

function expectWithin(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance: number) {
  expect(actual).toHaveLength(expected.length)
  expect(gap(actual, expected)).toBeLessThan(tolerance)
}

/** The zero of a function that rises on [0, 1]. */
function root01(f: (t: number) => number) {
  let t = 0
  for (let step = 0.5; step > 1e-16; step /= 2) if (f(t + step) < 0) t += step
  return t
}

const constantsOf = (file: string) => parse(readFileSync(`${folder}/${file}`, 'utf8')).where

const checks: Record<string, (file: string) => Promise<void>> = {
  'electricity-market.yaml': async (file) => {
    // Wind and the line are at their limits; gas then has 120 − 0.2(200 + g) − 0.2g = 40 + 0.1g.
    expectWithin((await answer(file)).solution, [80, 120, 80], 1e-6)
    // With a free line: 0.44c + 0.2g = 84 and 0.2c + 0.5g = 64.
    expectWithin((await answer(file, { line: '400' })).solution, [80, 29.2 / 0.18, 11.36 / 0.18], 1e-6)
  },
  'braess.yaml': async (file) => {
    expectWithin((await answer(file)).solution, [0, 0, 4000], 1e-4)
    expectWithin((await answer(file, { shortcut: '100' })).solution, [2000, 2000, 0], 1e-4)
  },
  'transport.yaml': async (file) => {
    // Both plants serve Brent, which fixes the rent at 46 + 6 − 40 − 8; the prices follow, and the quarry's rest goes there.
    expectWithin((await answer(file)).solution, [146, 4, 0, 0, 192, 80, 4, 0, 47, 52, 50], 1e-6)
  },
  'general-equilibrium.yaml': async (file) => {
    // Labour earns 0.58 of the workers' spending and 0.46 of the owners': 100 = 58 + 0.46 · 80 r.
    const r = 42 / (0.46 * 80)
    const prices = [0.7, 0.4].map((a) => (1 / a) ** a * (r / (1 - a)) ** (1 - a))
    const outputs = [60 + 16 * r, 40 + 64 * r].map((spending, k) => spending / prices[k])
    expectWithin((await answer(file)).solution, [...outputs, ...prices, 1, r, 100, 80 * r], 1e-6)
  },
  'penalty-kick.yaml': async (file) => expectWithin((await answer(file)).solution, [4 / 11, 5 / 11], 1e-7),
  'average-cost.yaml': async (file) => expectWithin((await answer(file)).solution, [20, 1.25], 1e-5),
  'common-fixed-point.yaml': async (file) => expectWithin((await answer(file)).solution, [1.5, 0.5, 2], 1e-5),
  // The two cheap plants share the load in proportion to the squares of their capacities.
  'selection.yaml': async (file) => expectWithin((await answer(file)).solution, [72, 18, 0], 1e-6),
  'portfolio.yaml': async (file) => {
    const { covariance, returns, target } = constantsOf(file)
    const zeros = returns.map(() => 0)
    const A = [returns.map((r: number) => -r), ...table(returns.length, (i, j) => -Number(i === j))]
    const wanted = byQuadprog({
      H: covariance,
      c: zeros,
      A,
      b: [-target, ...zeros],
      Aeq: [zeros.map(() => 1)],
      beq: [1],
    })
    expectWithin((await answer(file)).solution, wanted, 1e-7)
  },
  'sparse-regression.yaml': async (file) => {
    const { data, observed } = constantsOf(file) as { data: number[][]; observed: number[] }
    const { solution } = await answer(file)
    const misfit = data.map((row, i) => dot(row, solution) - observed[i])
    const slopes = solution.map((_, j) =>
      dot(
        misfit,
        data.map((row) => row[j]),
      ),
    )
    const softened = solution.map((x, j) => Math.sign(x - slopes[j]) * Math.max(0, Math.abs(x - slopes[j]) - 0.5))
    expectWithin(solution, softened, 1e-7)
    expect(solution.filter((x) => x === 0)).toHaveLength(2)
  },
  'optimal-control.yaml': async (file) => {
    const release = root01((t) => 0.5 - (1 - t / 2) * Math.tanh(1 - t))
    const { solution, nodes } = await answer(file)
    expectWithin(
      solution,
      nodes.map((t) => -0.5 * Math.min(1, Math.sinh(1 - t) / Math.sinh(1 - release))),
      1e-6,
    )
  },
  'integral-equation.yaml': async (file) => {
    const { solution, nodes } = await answer(file)
    expectWithin(
      solution,
      nodes.map((t) => (1 + Math.exp(-2 * t)) / 2),
      1e-7,
    )
  },
  'rocket-car.yaml': async (file) => {
    // With a ramp of half-width a between the bounds, the distance is 1.2 (1 − a²/3).
    const { solution, nodes } = await answer(file)
    expectWithin(
      solution,
      nodes.map((t) => 1.2 * Math.max(-1, Math.min(1, Math.SQRT2 * (1 - t)))),
      1e-6,
    )
  },
  'differential-game.yaml': async (file) => {
    const { solution, nodes } = await answer(file)
    const north = nodes.map((t) => Math.sinh(Math.sqrt(3) * (1 - t)) / (Math.sqrt(3) * Math.cosh(Math.sqrt(3))))
    expectWithin(solution, [...north, ...north.map((rate) => 2 * rate)], 1e-7)
  },
  'membrane.yaml': async (file) => {
    const a = root01((r) => r * r * (1 + Math.log(2 / r)) - 1)
    const height = (r) => (r < a ? Math.sqrt(1 - r * r) : (a * a * Math.log(2 / r)) / Math.sqrt(1 - a * a))
    const { solution, base } = await answer(file)
    expectWithin(
      solution,
      base.sample((t1, t2) => height(Math.hypot(t1, t2))),
      5e-4,
    )
  },
  'study.ts': async (file) => {
    await inFolder(scratchFolder(), async () => {
      const { study } = await import('../../docs/examples/study.js')
      // The matrix is positive definite and 0 lies in the box, so 0 is the only solution.
      expect(study.runs.map(({ result }) => Math.hypot(...result.solution) <= 1e-6)).toEqual(Array(60).fill(true))
      expect(readFileSync('table.tex', 'utf8').match(/GRAAL( +& +\$[\d.]+\$){8}/g)).toHaveLength(3)
      expect(readFileSync('figure.tex', 'utf8')).toMatch(/tikzpicture[\s\S]*Case IV/)
    })
    expect(readFileSync(`${folder}/${file}`, 'utf8').trimEnd().split('\n').length).toBeLessThan(30)
  },
  'custom-space.ts': async () => {
    const { report, result } = await import('../../docs/examples/custom-space.js')
    expect([report.ok, result.status]).toEqual([true, 'solved'])
    const times = [0, 0.3, 0.7, 1]
    const values = times.map((t) => result.solution.reduceRight((sum, a) => sum * t + a, 0))
    expectWithin(
      values,
      times.map((t) => Math.exp(-t)),
      1e-6,
    )
  },
  'nearest-correlation.ts': async () => {
    const { result } = await import('../../docs/examples/nearest-correlation.js')
    // By symmetry the matrix has two unknowns. It is singular, so b = 2a² − 1, and 4(1 − a)² + 2b² is least.
    const a = root01((t) => 4 * t ** 3 - t - 1)
    const b = 2 * a * a - 1
    expect(result.status).toBe('solved')
    expectWithin(result.solution, [1, a, b, a, 1, a, b, a, 1], 1e-8)
  },
  'obstacle.ts': async () => {
    const { runs } = await import('../../docs/examples/obstacle.js')
    const contact = Math.acosh(1.5) / 4
    const exact = (t: number) => Math.cosh(4 * Math.max(0, contact - Math.min(t, 1 - t))) - 1.5
    for (const { H, auto, fixedStep } of runs) {
      for (const { status, solution } of [auto, fixedStep]) {
        expect(status).toBe('solved')
        expectWithin(solution, H.sample(exact), 3 / H.dimension ** 2)
      }
      expect(Math.abs(fixedStep.iterations - runs[0].fixedStep.iterations)).toBeLessThanOrEqual(3)
      expect(auto.iterations).toBeLessThan(40)
    }
  },
}

beforeEach(() => void vi.spyOn(console, 'log').mockImplementation(() => {}))

test.each(Object.keys(checks))('%s gives the independent answer', (file) => checks[file](file))

test('every example has a check, and a row in the index', () => {
  const files = readdirSync(folder).filter((file) => !/\.(md|csv)$/.test(file))
  expect(files.sort()).toEqual(Object.keys(checks).sort())
  for (const file of files) expect(readFileSync(`${folder}/README.md`, 'utf8')).toContain(`(${file})`)
})
