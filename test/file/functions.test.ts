import { H1, H10 } from 'hilbert-ts'
import { readProblem } from 'hilbert-ts/file'
import { checkGradient, elements } from 'hilbert-ts/laws'
import { describe, expect, test } from 'vitest'
import { read } from '../support/reading.js'
import { solvedFile } from '../support/solving.js'

function solved(source) {
  const result = solvedFile(source)
  const { file, solution } = result
  return { ...result, objective: file.objective?.(solution), ...file.report?.(solution) }
}

const close = (wanted, digits = 7) =>
  Object.fromEntries(Object.entries(wanted).map(([key, value]) => [key, expect.closeTo(value, digits)]))
const unit = 'space: {L2: {interval: [0, 1], nodes: 32, breakpoints: [0.25]}}\n'
const line = (kind, nodes = 11) => `space: {${kind}: {interval: [0, 1], nodes: ${nodes}}}\n`
const square = (kind, m = 9, n = 7) => `space: {${kind}: {rectangle: [[0, 1], [0, 1]], nodes: [${m}, ${n}]}}\n`

describe('several functions', () => {
  test('a constraint couples them at each point', () => {
    const answer = solved(`${unit}variables: [u, v]
minimize: integral((u - 3 t)^2 + (v - t)^2)
set: u + v <= 1
report: {free: u(0.2), held: u(1)}`)
    expect(answer).toMatchObject(close({ free: 0.6, held: 1.5, objective: 1.125 }))
    expect(answer.constraints[31].constraint).toMatch(/^u \+ v <= 1 \[t = 0\.99/)
  })

  test('numbers stand beside them, and an integral couples them', () => {
    const answer = solved(`${unit}variables: [u]
numbers: [c]
minimize: integral((u - t)^2 + (u - c)^2)
set: integral(u) <= 0.25
start: {u: t, c: 3}
report: [c, {middle: u(0.5)}]`)
    expect(answer).toMatchObject(close({ c: 0.25, middle: 0.25, objective: 5 / 48 }))
    expect([...answer.file.start.slice(31)]).toEqual([answer.file.functions.base.nodes[31], 3])
  })

  test.each([
    'operator: [u + v - t, v - u - 1]\nstart: [1, 2]',
    'conditions: {v: v = u + 1, u: u + v = t}\nstart: sin(t)',
    'equations: [v = u + 1, u + v = t]',
    'bifunction: integral((u + v - t) (y[1] - u) + (v - u - 1) (y[2] - x[2]))',
  ])('%s', (statement) => {
    const answer = solved(`${unit}variables: [u, v]\n${statement}\nreport: {a: u(0.3), b: v(0.3)}`)
    expect(answer).toMatchObject(close({ a: -0.35, b: 0.65 }))
  })

  test('a family of players chooses a function each', () => {
    const answer = solved(`${unit}indices: {firm: [a, b, c]}
variables: ['q[firm]']
where:
  cost[firm]: [1, 2, 3]
  price: 10 + t - sum(q[firm], firm)
  margin[firm]: price - cost[firm]
players: [{for: firm, controls: 'q[firm]', payoff: 'integral(margin[firm] q[firm])'}]
set: q >= 0
report: {'total[firm]': 'integral(q[firm])', first: 'q[a](0.1)', running: 'integral(q[c](s), s, 0, 0.5)'}`)
    // Cournot: the price is (10 + t + 6) / 4, and each firm sells its margin.
    expect([...answer.total]).toEqual([3.125, 2.125, 1.125].map((value) => expect.closeTo(value, 7)))
    expect(answer).toMatchObject(close({ first: 3.025, running: 0.53125 }))
  })

  test("a player's own constraint holds at each point", () => {
    const { middle, constraints } = solved(`${unit}variables: [u, v]
players:
  - {controls: u, cost: integral((u - 1 - t)^2), set: u + v <= 1}
  - {controls: v, cost: integral((v - t)^2)}
report: {middle: u(0.3)}`)
    expect(middle).toBeCloseTo(0.7, 7)
    expect(constraints[0].constraint).toMatch(/^u \+ v <= 1 \[t = /)
  })

  test('an ℓ¹ cost weighs each function by dt', () => {
    const answer = solved(`${unit}variables: [u, v]
minimize: integral((u - 4 t)^2 / 2 + (v + 3)^2 / 2 + abs(u) + 2 abs(v))
report: {a: u(0.1), b: u(0.75), c: v(0.5)}`)
    expect(answer).toMatchObject(close({ a: 0, b: 2, c: -1 }))
  })

  test('no value that is shown leaves the bounds, though a polynomial through a jump would', () => {
    const { file, solution, near, twice } = solved(`${line('L2', 16)}operator: 0.52 - t
set: -1 <= x <= 1 + t
where: {double: 2 x}
report: {near: x(0.66), twice: double(0.37), curve: x}`)
    const times = Array.from({ length: 201 }, (_, k) => k / 200)
    expect(Math.min(...times.map((t) => file.space.evaluate(solution, t)))).toBeLessThan(-1.1)
    const [graph] = file.functions.graphs(solution)
    const curve = file.reported(solution)[2].at(times.map((t) => [t]))
    for (const [k, t] of times.entries())
      for (const value of [graph.at(t), curve[k]]) expect(value >= -1 && value <= 1 + t + 1e-14).toBe(true)
    expect(near <= 1.66 + 1e-14 && twice >= -2).toBe(true)
  })
})

describe('Sobolev spaces', () => {
  test('values, slopes, norms and partial integrals of a line', () => {
    const answer = solved(`${line('H1')}minimize: integral(derivative(x)^2) / 2
set: [x(0) = 1, x(1) = 2]
where: {area: 'integral(x(s), s, 0, t)'}
report:
  slope: 2 derivative(x^2)(0.25)
  mirrored: derivative(x(1 - t))(0)
  own: norm(x)
  plain: norm(x, 2)
  average: mean(x)
  part: integral(x(s), s, 0.1, 0.6)
  running: area(0.7)
  kernel: integral(integral(t s^2 x(s), s))`)
    const wanted = { slope: 5, mirrored: -1, own: Math.sqrt(10 / 3), plain: Math.sqrt(7 / 3), average: 1.5 }
    expect(answer).toMatchObject(close({ ...wanted, part: 0.675, running: 0.945, kernel: 7 / 24, objective: 0.5 }))
  })

  test('a bound on the slope holds on every cell', () => {
    const { middle, constraints } = solved(`${line('H10', 39)}minimize: integral(derivative(x)^2 / 2 - 8 x)
set: abs(derivative(x)) <= 1
report: {middle: x(0.5)}`)
    expect(middle).toBeCloseTo(7 / 16, 8)
    expect(constraints).toHaveLength(40)
  })

  test.each([
    ['H10', H10({ interval: [0, 1], nodes: 11 }), line('H10'), 'derivative(x)^2'],
    ['H1', H1({ interval: [0, 1], nodes: 11 }), line('H1'), 'x^2 + derivative(x)^2'],
    [
      'H10 on a rectangle',
      H10({
        rectangle: [
          [0, 1],
          [0, 1],
        ],
        nodes: [9, 7],
      }),
      square('H10'),
      'norm(grad(x))^2',
    ],
    [
      'H1 on a rectangle',
      H1({
        rectangle: [
          [0, 1],
          [0, 1],
        ],
        nodes: [9, 7],
      }),
      square('H1'),
      'x^2 + sum(grad(x).^2)',
    ],
  ])('the formulas of %s agree with its inner product', (_name, H, space, density) => {
    const x = H.zero.map((_, k) => Math.sin(k * k))
    expect(read(`${space}minimize: integral(${density})`).objective(x)).toBeCloseTo(H.inner(x, x), 10)
    const { problem, objective } = read(`${space}minimize: integral(sqrt(1 + ${density}) + exp(x))`)
    const gradient = (y) => problem.bifunction.subgradient(y, y)
    expect(checkGradient(H, { value: objective, gradient }, elements(H), { runs: 10 }).ok).toBe(true)
  })

  test.each([
    [
      'H10',
      (n) => n - 1,
      'minimize: integral(norm(grad(x))^2 / 2 - 2 pi^2 sin(pi t1) sin(pi t2) x)',
      'sin(pi t1) sin(pi t2)',
    ],
    [
      'H1',
      (n) => n + 1,
      'minimize: integral(sqrt(1 + norm(grad(x))^2))\nboundary: log(cos(t1) / cos(t2))',
      'log(cos(t1) / cos(t2))',
    ],
    [
      'H1',
      (n) => n + 1,
      'minimize: integral(inner(grad(x), grad(x)) / 2) - integral(e cos(t2) x(1, t2), t2) + integral(e^t1 sin(1) x(t1, 1), t1)\nset: x(0, t2) = cos(t2)',
      'e^t1 cos(t2)',
    ],
    [
      'H10',
      (n) => n - 1,
      'where: {u: t1 (1 - t1) sin(pi t2), flow: "[t2, -t1]", A: [[2, 0], [0, 1]]}\nbifunction: integral(dot(A * grad(x), grad(y - x)) + (dot(flow, grad(x - u)) - pi^2 u - 4 sin(pi t2)) (y - x))',
      'u',
    ],
  ])('values on a rectangle converge as h²: %#', (kind, nodesFor, statement, exact) => {
    const [coarse, fine] = [6, 12].map(
      (n) =>
        solved(
          `${square(kind, nodesFor(n), nodesFor(n))}${statement}\nreport: {miss: "sqrt(integral((x - (${exact}))^2))"}`,
        ).miss,
    )
    expect(Math.log2(coarse / fine)).toBeCloseTo(2, 0.7)
  })

  test('a condition along one edge is imposed once at each of its nodes', () => {
    const { constraints, gap } = solved(`${square('H1', 5, 4)}minimize: integral(norm(grad(x))^2 + (x - t1 - t2)^2)
set: x(0, t2) = x(1, t2)
report: {gap: 'x(1, 0.4) - x(0, 0.4)'}`)
    expect(gap).toBeCloseTo(0, 9)
    expect(constraints.map(({ constraint }) => constraint.split('[')[1])).toEqual(
      ['0', '0.333333', '0.666667', '1'].map((t) => `t2 = ${t}]`),
    )
  })

  test('a function in H¹ can be a control of a game', () => {
    const answer = solved(`${line('H1')}variables: [u, v]
players:
  - {controls: u, cost: 'integral(derivative(u)^2 + (u - v / 2 - 1)^2)'}
  - {controls: v, cost: 'integral(derivative(v)^2 + (v + u / 2)^2)'}
report: {a: u(0.3), b: v(1)}`)
    expect(answer).toMatchObject(close({ a: 0.8, b: -0.4 }))
  })
})

test('L² on a rectangle has kernels, weights and marginals', () => {
  const space = 'space: {L2: {rectangle: [[0, 1], [0, 2]], nodes: [6, 5], weight: 1 + t1 t2}}\n'
  const answer = solved(`${space}operator: x - t1 t2 + integral(t1 s2 x(s1, s2), s1, s2)
report: {value: 'x(0.5, 1)', size: norm(t1)^2, whole: 'integral(integral(x, t1))'}`)
  // x = t1 (t2 − c), where c = ∫∫ s2 x = (8/3 − 2c) / 2.
  expect(answer).toMatchObject(close({ value: 1 / 6, size: 7 / 6, whole: 1 / 3 }))
  const { constraints } = solved(`${space}operator: x - 1\nset: integral(x, t1) <= t2`)
  expect(constraints).toHaveLength(5)
})

describe('on a half-line', () => {
  const half = 'space: {L2: {interval: [0, Infinity], weight: exp(-t)}}\noperator: x - t\n'
  const warningsOf = (report) => {
    const { file, solution } = solved(`${half}report: {value: '${report}'}`)
    return [...file.warnings, ...file.functions.warnings(solution, 1e-8)].join()
  }

  test('an integral that converges is right, and has no warning', () => {
    expect(
      solved(`${half}report: {a: integral(exp(-t) x^3), b: 'integral(exp(-s) x(s), s, 1, Infinity)'}`),
    ).toMatchObject(close({ a: 6, b: 2 / Math.E }))
    expect(warningsOf('integral(exp(-t) x^3) + integral((x - t)^2 exp(-t))')).toBe('')
  })

  test('what the nodes do not reach is warned of', () => {
    expect(warningsOf('integral(x)')).toMatch(/integral\(x\) has not died away/)
    expect(warningsOf('x(500)')).toMatch(/nodes end before t = 500/)
  })
})

test.each([
  [`${unit}minimize: integral(derivative(x)^2)`, /no derivative; use the space H1/],
  [`${line('H1')}minimize: integral(derivative(derivative(x))^2)`, /no second derivative/],
  [`${line('H1')}minimize: integral(derivative(x(s))^2, s)`, /a number, not a function/],
  [`${line('H1')}minimize: norm(derivative(x))^2`, /space's own/],
  [`${line('H1')}minimize: integral(sum((derivative(x) - j)^2, j, 1, 3))`, /around the integral/],
  [`${line('H1')}minimize: integral(grad(x)^2)`, /on an interval write derivative/],
  [`${line('H1')}minimize: x(2)^2`, /t = 2 lies outside the interval \[0, 1\]/],
  [`${line('H10')}operator: x\nboundary: 1`, /boundary: .*use the space H1/],
  [`${line('H1')}operator: x\nboundary: {u: 1}`, /boundary.u: "u" is not an unknown function/],
  [`${line('H1')}operator: x\nboundary: 1 / t`, /x\(0\) would be Infinity/],
  [`${line('H1')}indices: {k: 2}\nvariables: ['u[k]']\noperator: u`, /cannot have indices/],
  [`${square('H10')}minimize: integral(grad(x)^2)`, /pair of functions/],
  [`${square('H10')}operator: x\nset: grad(x) <= 1`, /pair of functions/],
  [`${square('H10')}operator: x - t`, /unknown name "t"/],
  [`${square('H10')}minimize: x(0.5)^2`, /on a rectangle write x\(t1, t2\)/],
  [`${square('H10')}minimize: integral(derivative(x)^2)`, /derivative\(u, t1\)/],
  [`${square('H10', 1e4, 1e4)}operator: x`, /nodes: a file may have/],
  ['space: {H1: {rectangle: [[0, 1], [0, 1]], nodes: 9}}\noperator: x', /for each side/],
  ['space: {H1: {interval: [0, Infinity]}}\noperator: x', /only an interval of L2/],
  ['space: {H1: {}}\noperator: x', /either interval/],
  ['space: {L2: {interval: [0, Infinity]}}\nminimize: integral(1) + norm(x)^2', /is infinite/],
  [`${unit}variables: [u, v]\noperator: u - t`, /a formula for each of u, v/],
  [`${unit}variables: [u, t]\noperator: 0`, /variables\[2\]: "t" is a coordinate/],
  [`${unit}variables: [u]\nnumbers: [u]\noperator: 0`, /numbers\[1\]: "u" is named twice/],
  [`${unit}numbers: [c]\noperator: [x, c - t]`, /operator\[2\]: this must be a number/],
  ['variables: [a]\nnumbers: [c]\noperator: a', /numbers needs a space of functions/],
])('refusal %#', (source, message) => expect(readProblem(source).left?.message).toMatch(message))

test('a name of the file hides the new functions', () => {
  const { solution } = solved(
    `variables: [a]\nwhere: {grad: 2, 'derivative(u)': 3 u, rand: 5}\noperator: a - grad(4) - derivative(1)(2) - rand`,
  )
  expect(solution[0]).toBeCloseTo(19, 7)
})

test('the wiggles of a flow that is too fast for its nodes are warned of', () => {
  const carried = (nodes) =>
    solved(`${line('H10', nodes)}bifunction: integral(derivative(x) * derivative(y - x) / 1000 + (derivative(x) - 1) * (y - x))
report: {late: x(0.9)}`)
  expect(carried(64).warnings).toEqual([expect.stringContaining('under-resolved')])
  expect(carried(1000)).toMatchObject({ warnings: [], ...close({ late: 0.9 }) })
})
