import {
  box,
  L2,
  l1Penalty,
  productSet,
  solveRefined,
  structSpace,
  variationalInequality,
  volterraOperator,
  withPenalty,
} from 'hilbert-ts'
import { describe, expect, it } from 'vitest'
import { solveFile } from '../../../src/command/solve.js'
import { near } from '../../support/closeness.js'
import { read } from '../../support/reading.js'

const { PI, sin, cos, sqrt, exp } = Math
const within = '-1 <= x <= 1'
const car = 'states: { p: { rate: v, initial: 0 }, v: { rate: x, initial: 0 } }'

async function run(interval, ...lines) {
  const loaded = read([`space: { L2: { interval: [${interval}], nodes: auto } }`, ...lines].join('\n'))
  const { posed, result } = await solveFile(loaded, { signal: { aborted: false } })
  const space = posed.functions.base
  return { ...result, space, objective: posed.objective?.(result.solution), report: posed.report?.(result.solution) }
}

/** The edges at which the first function jumps by more than `least`. */
function jumpsOf({ space, solution }, least = 0.5) {
  return [...space.quadrature.edges].filter(
    (_, k) => k > 0 && 16 * k < space.dimension && Math.abs(solution[16 * k] - solution[16 * k - 1]) > least,
  )
}

const exactly = (values) => near(values, 10)

/** Minimises ∫ cost · x between 0 and 1. */
const linear = (cost) => (H) => {
  const F = H.sample(cost)
  return { problem: variationalInequality(H, () => F, box(H, { lower: 0, upper: 1 })) }
}

describe('bang-bang controls', () => {
  const root = (3 - sqrt(5)) / 2
  it.each([
    [
      'a switching function that depends on the switch',
      '0, 2',
      [car, 'minimize: -p(2) + v(2)^2', `set: ${within}`],
      -1.2,
      [1.2],
      [],
    ],
    [
      'a terminal constraint',
      '0, 2',
      [car, 'maximize: p(2)', `set: [${within}, v(2) = 0.3]`],
      2 - 0.85 ** 2,
      [1.15],
      [0.85],
    ],
    [
      'least fuel, which is bang-off-bang',
      '0, 3',
      [car, 'minimize: integral(abs(x))', `set: [${within}, p(3) = 1, v(3) = 0]`],
      2 * root,
      [root, 3 - root],
      [-2 / sqrt(5), 3 / sqrt(5)],
    ],
    [
      'a rest at 0 that no node sees',
      '0, pi',
      ['minimize: integral(cos(t) x + 1e-5 abs(x))', `set: ${within}`],
      -2 * (sqrt(1 - 1e-10) - 1e-5 * Math.acos(1e-5)),
      [Math.acos(1e-5), Math.acos(-1e-5)],
      [],
    ],
    [
      'a budget that is less than one node spends',
      '0, 1',
      ['maximize: integral(sin(pi t) x)', 'set: [0 <= x <= 1, integral(x) <= 1e-5]'],
      (2 / PI) * sin(PI * 5e-6),
      [0.499995, 0.500005],
      [cos(PI * 5e-6)],
    ],
    [
      'a budget that just fails to bind',
      '0, 1',
      ['maximize: integral((0.3 - t) x)', 'set: [0 <= x <= 1, integral(x) <= 0.30001]'],
      0.045,
      [0.3],
      [0],
    ],
    [
      'bounds that depend on t',
      '0, 2',
      ['minimize: integral((t - 0.7) x)', 'set: -exp(t) <= x <= 1 + t^2'],
      -(0.7 ** 4) / 12 - 0.245 - 0.3 * exp(2) - exp(0.7),
      [0.7],
      [],
    ],
    [
      'a nonlinear state',
      '0, 3',
      ['states: { k: { rate: x k, initial: 1 } }', 'maximize: integral((1 - x) k)', 'set: 0 <= x <= 1'],
      exp(2),
      [2],
      [],
    ],
    ['a price that steps', '0, 3', ['minimize: integral((floor(t / 1.1) - 0.5) x)', `set: ${within}`], -2.3, [1.1], []],
    [
      'a half-line',
      '0, Infinity',
      ['minimize: integral(exp(-t) (t - 2) x + exp(-t))', 'set: 0 <= x <= 1'],
      -exp(-2),
      [2],
      [],
    ],
  ])('solves %s', async (_, interval, lines, objective, switches, multipliers) => {
    const result = await run(interval, ...lines)
    expect([result.status, result.warnings]).toEqual(['solved', []])
    expect(result.objective / objective).toBeCloseTo(1, 10)
    expect(jumpsOf(result)).toEqual(exactly(switches))
    expect(result.constraints.map(({ multiplier }) => multiplier)).toEqual(exactly(multipliers))
  })

  it('lets a smooth control that saturates answer a switch', async () => {
    const states = 'states: { p: { rate: v, initial: 0 }, v: { rate: u + w, initial: 0 } }'
    const cost = 'minimize: -p(2) + v(2)^2 + integral(w^2) / 2'
    const result = await run('0, 2', 'variables: [u, w]', states, cost, 'set: [-1 <= u <= 1, -0.5 <= w <= 0.5]')
    // w = clamp(τ − t), so v(2) = 3(τ − 1), and the switching function 2v(2) − (2 − t) vanishes at τ.
    expect([result.status, jumpsOf(result)]).toEqual(['solved', exactly([8 / 7])])
    expect(result.space.dimension).toBeLessThan(1000)
  })

  it('finds the least peak, a number that sets the levels', async () => {
    const result = await run('0, 2', 'numbers: [c]', car, 'minimize: c', 'set: [-c <= x, x <= c, p(2) = 1, v(2) = 0.3]')
    // With a switch at τ, 2c(τ − 1) = 0.3 and c(2 − (2 − τ)²) = 1, so c² − 0.7c − 0.0225 = 0.
    const c = 0.35 + sqrt(0.145)
    expect([result.status, result.objective, jumpsOf(result)]).toEqual([
      'solved',
      ...exactly([c]),
      exactly([1 + 0.15 / c]),
    ])
  })

  it('finds a pulse of one control at the expense of another', async () => {
    const gain = 'maximize: integral((1 + 1e-8 - (t - 0.3)^2) u + w)'
    const result = await run('0, 1', 'variables: [u, w]', gain, 'set: [u >= 0, w >= 0, u + w <= 1]')
    expect([result.status, jumpsOf(result)]).toEqual(['solved', exactly([0.2999, 0.3001])])
  })

  it('finds many switches, in awkward units', () => {
    const result = solveRefined(
      { interval: [1e3, 1e3 + 20 * PI] },
      linear((t) => 1e-9 * cos(t - 1e3)),
    )
    expect(jumpsOf(result)).toEqual(exactly(Array.from({ length: 20 }, (_, k) => 1e3 + (k + 0.5) * PI)))
    expect([result.status, result.message]).toEqual(['solved', expect.stringContaining('There are 20 switches')])
  })

  it.each([
    ['between the nodes', (t) => (t - 0.3) ** 2 - 1e-10, [0.29999, 0.30001]],
    ['across an edge', (t) => (t - 0.5) ** 2 - 1e-10, [0.49999, 0.50001]],
    ['at an end', (t) => t - 1e-6, [1e-6]],
    ['where the cost is not resolved', (t) => exp(-1) - exp(-(((t - 0.3) / 0.002) ** 2)), [0.298, 0.302]],
    ['nowhere, if the cost only touches 0', (t) => (t - 0.3) ** 2, []],
  ])('finds a short pulse %s', (_, cost, switches) => {
    const result = solveRefined({ interval: [0, 1] }, linear(cost))
    expect([result.status, jumpsOf(result)]).toEqual(['solved', exactly(switches)])
  })

  it('takes the slope of an ℓ¹ penalty, and several controls in a struct', () => {
    const sparse = solveRefined({ interval: [0, PI] }, (H) => {
      const F = H.sample(cos)
      const problem = variationalInequality(H, () => F, box(H, { lower: -1, upper: 1 }))
      return { problem: withPenalty(problem, l1Penalty(H, { weight: 0.5 })) }
    })
    expect([sparse.status, jumpsOf(sparse)]).toEqual(['solved', exactly([PI / 3, (2 * PI) / 3])])
    const { status, space, solution } = solveRefined({ interval: [0, 3] }, (H) => {
      const K = structSpace({ u: H, w: H })
      const F = { u: H.sample((t) => 1e6 * cos(t)), w: H.sample((t) => 1e-6 * (t - 1)) }
      const sets = { u: box(H, { lower: 0, upper: 1e-6 }), w: box(H, { lower: 0, upper: 1e6 }) }
      return { problem: variationalInequality(K, () => F, productSet(K, sets)) }
    })
    expect(status).toBe('solved')
    expect([solution.u, solution.w].map((each) => jumpsOf({ space, solution: each }, 1e-7))).toEqual([
      exactly([PI / 2]),
      exactly([1]),
    ])
  })

  it('does not take a steep ramp for a switch', () => {
    const ramp = (t) => Math.max(0, Math.min(1, (0.3 - t) / 1e-5))
    const { status, space, solution } = solveRefined({ interval: [0, 1], nodes: 32 }, (H) => {
      const F = (x) => x.map((value, i) => H.nodes[i] - 0.3 + 1e-5 * value)
      return { problem: variationalInequality(H, F, box(H, { lower: 0, upper: 1 })) }
    })
    const fine = L2({ interval: [0, 1], breakpoints: [0.29999, 0.3] })
    expect(status).toBe('solved')
    expect(
      fine.distance(
        fine.sample(ramp),
        fine.sample((t) => space.evaluate(solution, t)),
      ),
    ).toBeLessThan(1e-8)
  })

  it('spends no nodes on the rough force of a function that cannot jump', () => {
    const { status, space } = solveRefined({ interval: [0, 1] }, (H) => {
      const F = (x) => x.map((value, i) => value + 3 - sin(1e6 * H.nodes[i]))
      return { problem: variationalInequality(H, F, box(H, { lower: 0 })) }
    })
    expect([status, space.dimension]).toEqual(['solved', 320])
  })

  it('ends soon on a singular arc, and says so', () => {
    // The state 0.7 + ∫x is to be least in norm: x is −1 until it reaches 0, and then 0.
    const stateOf = (H, x) => volterraOperator(H)(x).map((value) => value + 0.7)
    const { status, message, space, solution } = solveRefined({ interval: [0, 2], nodes: 32 }, (H) => {
      const { adjoint } = volterraOperator(H)
      return { problem: variationalInequality(H, (x) => adjoint(stateOf(H, x)), box(H, { lower: -1, upper: 1 })) }
    })
    expect([status, message]).toEqual(['stalled', expect.stringContaining('singular arc')])
    expect(space.dimension).toBeLessThan(500)
    expect(space.norm(stateOf(space, solution)) ** 2).toBeCloseTo(0.7 ** 3 / 3, 8)
  })

  it('is not solved where rounding blurs a switch', () => {
    const result = solveRefined(
      { interval: [1e9, 1e9 + 1] },
      linear((t) => t - 1e9 - 0.3),
    )
    expect([result.status, result.message]).toEqual(['stalled', expect.stringContaining('Rounding')])
  })
})

describe('what a file derives from its unknowns', () => {
  it('follows a state that the first mesh loses', async () => {
    const states = 'states: { p: { rate: 150 cos(150 t) (1 + p^2) x, initial: 0 } }'
    const { status, report } = await run('0, 1', states, 'operator: x - 1', 'report: { last: p(1) }')
    expect([status, report.last]).toEqual(['solved', expect.closeTo(Math.tan(sin(150)), 7)])
  })

  it('gets a capacity right, though the price of it jumps where it is reached', async () => {
    const lines = [
      'numbers: [c]',
      'variables: [u]',
      'minimize: 0.3 c + integral((1 + t) (1 - u))',
      'set: [u <= t, u <= c]',
    ]
    const { status, solution } = await run('0, 1', ...lines)
    // 0.3 is the integral of 1 + t from c to 1.
    expect([status, solution.at(-1)]).toEqual(['solved', expect.closeTo(sqrt(3.4) - 1, 8)])
  })

  it('closes in on the rough points of an integrand', async () => {
    const { status, objective, space } = await run('0, 1', 'minimize: integral((x - 1)^2 + abs(t - 0.3) + sqrt(t))')
    expect([status, objective]).toEqual(['solved', expect.closeTo(0.29 + 2 / 3, 8)])
    expect(space.dimension).toBeLessThan(2000)
  })
})

describe('a half-line', () => {
  it('reaches as far as a slow tail needs', async () => {
    const { status, report } = await run(
      '0, Infinity',
      'operator: x - 1 / (1 + t)',
      'report: { square: integral(x^2) }',
    )
    expect([status, report.square]).toEqual(['solved', expect.closeTo(1, 10)])
  })

  it.each([
    ['a solution that is not square-integrable', ['operator: x - 1']],
    ['an integral in F that diverges', ['operator: x - exp(-t) integral(1 / (1 + s), s)']],
    ['a reported integral that diverges', ['operator: x - 1 / (1 + t)', 'report: { mass: integral(x) }']],
  ])('refuses %s', async (_, lines) => {
    const { status, message } = await run('0, Infinity', ...lines)
    expect([status, message]).toEqual(['stalled', expect.stringContaining('still counts')])
  })
})
