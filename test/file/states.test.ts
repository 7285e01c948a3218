import { L2 } from 'hilbert-ts'
import { readProblem } from 'hilbert-ts/file'
import { describe, expect, test } from 'vitest'
import { readStates } from '../../src/file/functions/states.js'
import { toDense } from '../../src/linalg/matrix-algebra.js'
import { gradientOf } from '../../src/symbolic/calculus/derivative.js'
import { compileOperator } from '../../src/symbolic/compile/operator.js'
import { load, multiply } from '../../src/symbolic/graph/algebra.js'
import { data, index } from '../../src/symbolic/graph/graph.js'
import { bodyOf, sumOver, valuesOf } from '../../src/symbolic/graph/tables.js'
import { Scope, unknownOf } from '../../src/symbolic/read/scope.js'
import { readScalar } from '../../src/symbolic/read/shapes.js'
import { differences, expectClose } from '../support/closeness.js'
import { read, refusal } from '../support/reading.js'
import { solvedFile } from '../support/solving.js'

/** Each state is [rate, initial]. */
function fileOf(states, rest, mesh: object = { interval: [0, 1], nodes: 20 }) {
  const entries = Object.entries(states).map(([name, [rate, initial]]) => [name, { rate, initial }])
  return JSON.stringify({ space: { L2: mesh }, states: Object.fromEntries(entries), ...rest })
}

function solved(...given: Parameters<typeof fileOf>) {
  const { file: loaded, solution } = solvedFile(fileOf(...given))
  return { ...loaded.report?.(solution), objective: loaded.objective?.(solution), remarks: loaded.remarks(solution) }
}

const reportAt = (states, report, rest = {}, mesh?) => {
  const loaded = read(fileOf(states, { operator: 'x', report, ...rest }, mesh))
  return Object.values(loaded.report(loaded.start)).flatMap((value) => (typeof value === 'number' ? value : [...value]))
}

describe('a state is a function like any other', () => {
  test.each(['gauss-legendre', 'clenshaw-curtis'])(
    'at a time, in an integral and by its derivative, with %s',
    (rule) => {
      const found = reportAt(
        { y: ['1 + y^2 + x', 0] },
        ['y(0)', 'y(0.37)', 'y(0.5)', 'integral(y)', 'integral(derivative(y))'],
        {},
        { interval: [0, 1], breakpoints: [0.5], rule },
      )
      expectClose(found, [0, Math.tan(0.37), Math.tan(0.5), -Math.log(Math.cos(1)), Math.tan(1)])
    },
  )

  test('through names under where, and in any order', () => {
    const states = { total: ['energy', 'p(1)'], v: ['pull', 1], p: ['v', 0] }
    const where = { pull: 'x - p', energy: 'v^2 + p^2' }
    expectClose(reportAt(states, ['total(1)', 'pull(1)'], { where }), [1 + Math.sin(1), -Math.sin(1)], 1e-10)
  })

  test('with indices, sums over them and neighbours', () => {
    const states = {
      'y[cell]': ['(cell > 1 ? y[cell - 1] : x) - 2 y[cell] + (cell < 3 ? y[cell + 1] : 0)', 'sin(pi cell / 4)'],
      'z[cell]': ['sum(M[cell, other] z[other], other) + x', 'cell == 1'],
    }
    const where = {
      'M[cell, other]': '(cell == other + 1) - (cell + 1 == other) (cell == 1) - (cell == 3) (other == 2)',
    }
    const found = reportAt(states, ['y[2](1)', 'z[cell](1)'], { indices: { cell: 3, other: 3 }, where })
    expectClose(found, [Math.exp(Math.SQRT2 - 2), Math.cos(1), Math.sin(1), 0], 1e-10)
  })

  test('before a jump of the control, if it is stiff', () => {
    const mesh = { interval: [0, 1], breakpoints: [0.5] }
    const found = reportAt({ y: ['1e9 (x - y)', 7] }, ['y(0)', 'y(0.5)', 'y(1)'], { start: 't < 0.5 ? 1 : 2' }, mesh)
    expectClose(found, [7, 1, 2], 1e-6)
  })
})

describe('the derivatives', () => {
  const numbers = { variables: ['u'], numbers: ['T', 'c'], solver: { stationary: true } }
  const systems = {
    linear: [{ p: ['v + t u', 'c'], v: ['u - t p', 1] }, 'integral(p^2 v) + v(0.7)^3'],
    bilinear: [{ p: ['T v', 'c^2'], v: ['T u - u p', 1] }, 'integral(p v) + T v(1)^2'],
    nonlinear: [{ p: ['T v + exp(-t) p u', 'c'], v: ['u^2 - sin(p) + integral(u) v', 1] }, 'integral(p^2) + p(0) v(1)'],
    stiff: [{ p: ['v', 'c'], v: ['200 (u - v - v^3) - T p', 0] }, 'integral(v^2) + p(1)^2'],
    cascade: [{ p: ['u - p', 'c'], v: ['cos(p) - v^2', 'p(1)'], w: ['T v p', 0] }, 'w(1)^2'],
  }

  test.each(Object.keys(systems).flatMap((name) => ['gauss-legendre', 'trapezoid'].map((rule) => [name, rule])))(
    'of a %s system match differences, with %s',
    (name, rule) => {
      const [states, minimize] = systems[name]
      const mesh = { interval: [0, 1], nodes: 18, rule }
      const { space: H, objective, problem } = read(fileOf(states, { ...numbers, minimize }, mesh))
      const F = problem.bifunction.operator
      const [x, v] = [3, 7].map((turns) => H.zero.map((_, k) => 0.5 + 0.3 * Math.sin(turns * k)))
      expectClose(F(x), H.riesz(differences(objective, x)), 1e-7)
      const along = (step) => F(H.combine(1, x, step, v))
      const change = H.linearCombination([8, -8, -1, 1], [1e-3, -1e-3, 2e-3, -2e-3].map(along))
      const expected = H.scale(1 / 12e-3, change)
      expectClose(F.derivative(x, v), expected, 1e-7)
      const { values } = toDense(F.jacobian(x))
      const byMatrix = x.map((_, i) => v.reduce((sum, entry, j) => sum + values[i * x.length + j] * entry, 0))
      expectClose(byMatrix, expected, 1e-7)
    },
  )

  test('of a gradient are the same in reverse mode as by tangents', () => {
    const H = L2({ interval: [0, 1], nodes: 16 })
    const scope = new Scope(H, {})
    const [x, v] = [H.sample(Math.cos), H.sample(Math.exp)]
    readStates(scope, { p: { rate: 'w x', initial: 'integral(x)' }, w: { rate: 'x - sin(p) w', initial: 1 } })
    const slopes = gradientOf(readScalar(scope, 'integral(p^2) + p(0) w(1)', []), unknownOf(scope))
    const k = index(16)
    const along = sumOver([k], multiply(load(data(v), k), bodyOf(slopes)))
    expectClose(valuesOf(gradientOf(along, unknownOf(scope)), x), compileOperator(scope, slopes).derivative(x, v))
  })
})

describe('linear states', () => {
  const car = { p: ['v', 0], v: ['x', 0] }

  test('make a quadratic cost quadratic, and an end condition linear', () => {
    const rest = { minimize: 'integral(x^2)', set: ['p(1) = 1', 'v(1) = 0'], report: ['x(0)'] }
    expect(read(fileOf(car, { minimize: 'integral(p^2 + x^2)' })).problem.bifunction.structure.kind).toBe('quadratic')
    expect(solved(car, rest)).toEqual({ 'x(0)': expect.closeTo(6, 8), objective: expect.closeTo(12, 8), remarks: [] })
  })

  test('keep to a bound at each point', () => {
    // The speed rises along a parabola to its limit, by t = 1/4.
    const rest = { minimize: 'integral(x^2)', set: ['p(1) = 1', 'v(1) = 0', 'v <= 1.2'], report: ['v(0.5)'] }
    const found = solved(car, rest, { interval: [0, 1], nodes: 48, breakpoints: [0.25, 0.75] })
    expectClose([found['v(0.5)'], found.objective], [1.2, 15.36], 1e-6)
  })

  test('may start from an unknown, and so be periodic', () => {
    const rest = { numbers: ['c'], minimize: 'integral((y - cos(t))^2 + x^2)', set: 'y(2 pi) = c', report: ['c'] }
    expect(solved({ y: ['x - y', 'c'] }, rest, { interval: [0, '2 pi'], nodes: 48 }).c).toBeCloseTo(1 / 3, 7)
  })

  // With the discount r, the control is −Py, where P² + (2 + r)P = 1.
  test.each([
    [0, { interval: [0, 50], nodes: 128 }],
    [0, { interval: [0, 'Infinity'], nodes: 256 }],
    [1, { interval: [0, 'Infinity'], weight: 'exp(-t)' }],
  ])('are solved where they decay far below rounding: discount %i in %j', (r, mesh) => {
    const { objective } = solved({ y: ['x - y', 1] }, { minimize: `integral(exp(-${r} t) (y^2 + x^2))` }, mesh)
    expect(objective).toBeCloseTo(Math.hypot(1 + r / 2, 1) - 1 - r / 2, 7)
  })

  test('have no settled value where the weight has died away', () => {
    const mesh = { interval: [0, 'Infinity'], nodes: 64, weight: 'exp(-t)' }
    const warnings = (report) => read(fileOf({ y: ['x - y', 1] }, { operator: 'x', report }, mesh)).warnings.join()
    expect([warnings('y(5)'), warnings('y(Infinity)')]).toEqual(['', expect.stringContaining('has died away')])
  })
})

describe('nonlinear states', () => {
  test('give the harvest that keeps a stock at its best level, with a remark', () => {
    const rest = { maximize: 'integral(log(x)) - 100 integral((y - 0.5)^2) - 4 integral(x)', start: 0.1 }
    const { objective, remarks } = solved({ y: ['y * (1 - y) - x', 0.5] }, rest)
    expect(objective).toBeCloseTo(Math.log(0.25) - 1, 9)
    expect(remarks).toEqual([expect.stringContaining('need not be convex')])
  })

  test('settle on a discounted infinite horizon', () => {
    const rest = { maximize: 'integral(exp(-t / 10) (x y - x^2 / 4))', set: '0 <= x <= 1', report: { y: 'y(40)' } }
    const { y } = solved({ y: ['y * (1 - y - x)', 0.5] }, rest, { interval: [0, 'Infinity'], weight: 'exp(-t / 10)' })
    // At rest the effort is 1 − y, and the stock's price is the effort over 0.1 + y.
    expect(y - (1 - y) / 2).toBeCloseTo((y * (1 - y)) / (0.1 + y), 6)
  })

  test('give a free final time', () => {
    // The effort over a time T is 1 / (T + 1), so the cost is least at T = 1.
    const rest = { numbers: ['T'], minimize: 'T / 4 + T integral(x^2) + (y(1) - 1)^2', set: 'T >= 0.1', report: 'T' }
    expect(solved({ y: ['T x', 0] }, rest).T).toBeCloseTo(1, 6)
  })

  test('meet an equation whose multiplier is a second player', () => {
    const players = [
      { controls: 'u', cost: 'integral(u^2) + price * miss + miss^2' },
      { controls: 'price', payoff: 'price * miss' },
    ]
    const rest = { variables: ['u'], numbers: ['price'], where: { miss: 'y(1) - 3' }, players, report: ['price'] }
    expect(solved({ y: ['u y', 1] }, rest).price).toBeCloseTo((-2 * Math.log(3)) / 3, 7)
  })

  test('do not rest in the worse of two wells', () => {
    const rest = { minimize: 'integral(x^2) / 10 + (y(1)^2 - 1)^2 + y(1) / 2', report: { last: 'y(1)' } }
    expect(solved({ y: ['x - y^3 / 10', 0.5] }, rest).last).toBeLessThan(-1)
  })

  test('say which blows up, and when', () => {
    const loaded = read(fileOf({ calm: ['-calm', 1], y: ['4 y^2 + calm x', 1] }, { minimize: 'y(1)' }))
    expect(loaded.objective(loaded.start)).toBeNaN()
    expect(loaded.explain(loaded.start)).toMatch(/^in states\.y, y cannot be followed past t = 0\.2\d*:/)
  })
})

test.each([
  [{ y: ['x - (t > 0.5 ? y(t - 0.5) : 0)', 1] }, {}, 'states.y.rate: the rate of y takes y'],
  [{ y: ['x - integral(z)', 1], z: ['y', 0] }, {}, 'at another time than t'],
  [{ y: ['x', 'y(1)'] }, {}, 'states.y.initial: the initial value of y depends on y itself'],
  [{ y: ['x', 't'] }, {}, 'states.y.initial: this must be one number'],
  [{ y: ['x - sign(y)', 1] }, {}, 'but sign(y) jumps'],
  [{ y: ['y > 1 ? x : 0', 1] }, {}, 'must be continuous in the states'],
  [{ y: ['[1, 2]', 1] }, {}, 'a rate is a number or a function of t'],
  [{ y: ['x - z', 1] }, {}, 'unknown name "z"'],
  [{ t: ['x', 1] }, {}, 'choose another name'],
  [{ y: ['k', 1] }, { indices: { k: 2 } }, 'the index k is left free'],
  [{ 'y[k]': ['x', 1] }, { indices: { k: 201 } }, 'the limit is 200'],
  [{ 'y[k, j]': ['x', 1] }, { indices: { j: 2, k: 2 } }, 'in the order of their declaration: [j, k]'],
  [{ y: ['x', 1] }, { space: { euclidean: 2 } }, 'states need L²'],
  [{ y: ['x', 1] }, { space: { H1: { interval: [0, 1] } } }, 'states need L²'],
  [{ y: ['x', 1] }, { space: { L2: { interval: ['-Infinity', 0] } } }, 'that has a start'],
  [{ y: ['x - sin(y)', 1] }, { set: 'y(1) = 0' }, 'add a penalty to the cost'],
  [{ y: ['4 y^2', 1] }, {}, 'states.y: y cannot be followed past t = 0.2'],
])('%j with %j is refused', (states, rest, message) => {
  expect(refusal(readProblem(fileOf(states, { operator: 'x', ...rest })))).toContain(message)
})
