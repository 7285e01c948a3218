import { L2 } from 'hilbert-ts'
import { readProblem } from 'hilbert-ts/file'
import { describe, expect, test } from 'vitest'
import { expectClose } from '../support/closeness.js'
import { vector } from '../support/lists.js'
import { read, refusal } from '../support/reading.js'
import { solvedFile } from '../support/solving.js'

const solution = (text, options = {}) => solvedFile(text, options, { tolerance: 1e-10 }).solution

const duopoly = `variables: [q1, q2]
where: { top: 100, price: top - q1 - q2 }
players:
  - { controls: [q1], cost: 10 q1 - price * q1 }
  - { name: Follower, controls: [q2], payoff: price * q2 - 20 q2 }
set: [nonnegative, q1 + q2 <= 50]
`

describe('known answers', () => {
  test.each([
    ['a shared cap', duopoly, [30, 20]],
    [
      'a complementarity problem',
      '{"operator": {"matrix": [[2, 1], [1, 2]], "offset": [-4, 1]}, "set": "nonnegative"}',
      [2, 0],
    ],
    [
      'sparse entries, which add up',
      'operator: {matrix: {rows: 2, columns: 2, entries: [[1,1,1],[1,1,1],[2,2,4]]}, offset: -2}',
      [1, 0.5],
    ],
    ['a matrix of formulas', 'where: {h: 2}\noperator: {matrix: [[1/h, 0], [0, h]], offset: [-1, -h]}', [2, 1]],
    ['a size from where', 'where: {M: [[2, 0], [0, 4]]}\noperator: M * x - 1', [0.5, 0.25]],
    ['a size from a name', 'where: {m: 3}\nspace: {euclidean: m}\noperator: x - i', [1, 2, 3]],
    ['Nash–Cournot', 'bifunction: {P: [[3]], Q: [[1]], q: [-8]}', [2]],
    ['a bifunction', 'space: {euclidean: 1}\nbifunction: sum(exp(y) - exp(x) - 2 (y - x))', [Math.LN2]],
    ['a lopsided Hessian', 'minimize: {hessian: [[2, 2], [0, 2]], linear: [-3, -3]}', [1, 1]],
    [
      'weights, which move a projection',
      'space: {euclidean: {weights: [1, 3]}}\noperator: x - 1\nset: sum(x) <= 1',
      [0.25, 0.75],
    ],
    [
      'weights, which do not move a minimum',
      'space: {euclidean: {weights: [1, 3]}}\nminimize: {hessian: [[1, 0], [0, 1]], linear: -1}\nset: sum(x) <= 1',
      [0.5, 0.5],
    ],
    ['a box with gaps', 'operator: x - [-3, 3]\nset: {box: {lower: [-1, null], upper: .inf}}', [-1, 3]],
    ['a simplex', 'space: {euclidean: 3}\noperator: x - (i - 1) / 2\nset: {simplex: {total: 1}}', [0, 0.25, 0.75]],
    ['a ball', 'operator: x - [4, 4]\nset: {ball: {center: [1, 0], radius: sqrt(25) / 5}}', [1.6, 0.8]],
    ['an ellipse', 'variables: [a, b]\nminimize: a + b\nset: a^2 + 4 b^2 <= 5', [-2, -0.5]],
    ['a saddle that is convex on its line', 'variables: [a, b]\nminimize: a^2 - b^2 - 6 b\nset: a = 2 b', [2, 1]],
    ['a cubic that is convex on its set', 'variables: [a]\nminimize: a^3 - 3 a\nset: nonnegative\nstart: 2', [1]],
    [
      'ℓ¹ terms from both places',
      'space: {euclidean: 3}\nminimize: norm(x - i)^2 / 2 + norm(x, 1)\npenalty: {l1: 0.5}',
      [0, 0.5, 1.5],
    ],
    [
      'ℓ¹ in a bifunction',
      'space: {euclidean: 2}\nbifunction: dot(x - i, y - x) + 1.5 (norm(y, 1) - norm(x, 1))',
      [0, 0.5],
    ],
    [
      'ℓ¹ in a cost',
      'variables: [a, b]\nplayers: [{controls: a, cost: (a - 3)^2 + 2 abs(a) + abs(b)}, {controls: b, cost: (b - a)^2}]',
      [2, 2],
    ],
    ['fixed points alone', 'variables: [a, b]\nfixedPoints: [{map: [b, a]}, {projection: a + b = 2}]', [1, 1]],
  ])('%s', (_name, text, expected) => expectClose(solution(text), expected, 1e-7))

  test('in L², with an ℓ¹ term and a weight', () => {
    const text =
      'space: {L2: {interval: [0, 2], breakpoints: [1], weight: 1 + t}}\nminimize: integral((x - t)^2 / 2 + abs(x))'
    expectClose(
      solution(text),
      read(text).space.sample((t) => Math.max(0, t - 1)),
      1e-7,
    )
  })
})

test('what comes with the problem', () => {
  const loaded = read(
    `${duopoly}name: 2024\nstart: {q2: top / 4}\nsolver: {tolerance: "1e-6", nearest: yes, step: 1 / top}`,
  )
  expect(loaded).toMatchObject({
    kind: 'players',
    name: '2024',
    variables: ['q1', 'q2'],
    constants: { top: 100 },
    start: vector(0, 25),
  })
  expect(loaded.solver).toEqual({ tolerance: 1e-6, nearest: true, step: '1 / top' })
  expect(loaded.players.map(({ name, kind, value }) => [name, kind, value(vector(30, 20))])).toEqual([
    ['player 1', 'cost', -1200],
    ['Follower', 'payoff', 600],
  ])
  expect(read('variables: [a]\nminimize: a^2 + abs(a)\npenalty: {l1: 2}').objective(vector(-3))).toBe(18)
})

test('where can be overridden', () => {
  expectClose(solution(duopoly, { where: { top: '2 * 30' } }), [20, 10], 1e-7)
  expect(refusal(readProblem(duopoly, { where: { tpo: '1' } }))).toMatch(/did you mean "top"/)
  expect(refusal(readProblem(duopoly, { where: { top: '1 +' } }))).toMatch(/^the value given for top: cannot read/)
})

test('a problem in L² can be posed on another mesh', () => {
  const { options, on, maxNodes } = read(
    'space: {L2: {interval: [0, pi], nodes: auto}}\noperator: x + integral(sin(t * s) * x(s), s)\nstart: t',
  ).L2
  expect([options, maxNodes]).toEqual([{ interval: [0, Math.PI], nodes: 'auto' }, 4096])
  const finer = L2({ ...options, nodes: 256 })
  expect(on(finer).start).toEqual(finer.nodes)
})

test.each([
  ['operator: [a, log(a - 5)]', /in operator\[2\], log\(a - 5\) is NaN, from -5: log needs a positive/],
  ['where: {p: 1 / (a + b)}\noperator: [p, 2 p]', /in where\.p, 1 \/ \(a \+ b\) is Infinity.*divides by zero/],
  ['minimize: -sqrt(a) + b', /the derivative of sqrt\(a\) is Infinity/],
  ['operator: sqrt(1 - i + x)', /sqrt\(1 - i \+ x\) is NaN.*\(for b\)/],
])('a value that is not finite is traced: %s', (statement, message) => {
  const { explain } = read(`variables: [a, b]\n${statement}`)
  expect(explain(vector(0, 0))).toMatch(message)
  expect(explain(vector(9, 9))).toBeUndefined()
})

describe('refusals give the file, the line, the key and the cause', () => {
  test.each([
    ['operator: [a, b]\nsett: nonnegative', /^p\.yaml, line 3, sett: unknown key "sett"; did you mean "set"/],
    ['operator: [a, b]\nset:\n  - ball:\n      centre: 0', /line 5, set\[1\]\.ball\.centre: .*"center"/],
    ['operator:\n  - a\n  - b - prce', /line 4, operator\[2\]: unknown name "prce"/],
    ['operator:\n  matrix:\n    - [1, 0]\n    - [0]', /line 5, operator\.matrix\[2\]: .*equally long/],
    ['operator: {matrix: [[1, 0, 0]]}', /must be a 2×2 matrix, but is 1×3/],
    ['operator: {matrix: {rows: 2, columns: 2, entries: [[0, 1, 1]]}}', /entries\[1\]: .*count from 1/],
    ['operator: {matrix: {file: m.csv}}', /cannot read m\.csv/],
    ['where: {Q: a + b, price: 9 - Q}\nminimize: price(Q)', /price is a formula, not a function/],
    ['operator: [a]', /has 1 entry, but 2 are needed/],
    ['operator: a + b', /one number, but 2 are needed/],
    ['operator: [max(a, 0), b]', /put quotes around/],
    ['operator: [x[1], x[2]]', /line 2: .*put quotes around/],
    ['operator: x\noperator: x', /line 3: .*given twice/],
    ['operator: x\nminimize: a', /both operator and minimize/],
    ['operator: x\nset:', /set: this must be .* but is empty/],
    ['operator: x\nset: nonegative', /did you mean "nonnegative"/],
    ['operator: x\nset: {box: {lower: 1, upper: 0}}', /empty: for a the lower/],
    ['operator: x\nset: {ball: {radius: -1}}', /radius: .*0 or more/],
    ['operator: x\nset: {polyhedron: {A: [[1, 1]]}}', /both A and b/],
    ['operator: x\nstart: a', /may not depend on the unknown/],
    ['operator: x\nstart: log(i - 1)', /start: .*finite/],
    ['operator: x\nwhere: {a: 1}', /where\.a: "a" is an unknown already/],
    ['operator: x\nwhere: {unused: 1 +}', /where\.unused: cannot read/],
    ['operator: x\nspace: {euclidean: 3}', /2 variables, but the space has dimension 3/],
    ['operator: x\nsolver: {method: extragradent}', /did you mean "extragradient"/],
    ['operator: x\nsolver: {step: 1 / j}', /solver\.step: unknown name "j"/],
    ['operator: x\nfixedPoints: [{map: x, demicontractive: 1}]', /less than 1/],
    ['operator: x\nnew: 1\nversion: 2', /version 2.*update/],
    ['minimize: a^2 - 1e-6 b^2', /minimize: the objective is not convex/],
    ['minimize: a^4 - a^2 + b^2', /not convex on the set.*\n.*halfway between/],
    ['bifunction: dot(x, y)', /f\(x, x\) = 0/],
    ['bifunction: sum(sin(y) - sin(x))', /not convex/],
    ['bifunction: {P: [[1, 0], [0, 1]], Q: [[1, 0], [0, -1]]}', /bifunction\.Q: .*not convex/],
    ['players: [{controls: a, cost: a^2}, {controls: b, payoff: exp(b)}]', /players\[2\]\.payoff: .*not concave/],
    ['name: only', /states no problem/],
  ])('%s', (text, message) =>
    expect(refusal(readProblem(`variables: [a, b]\n${text}`, { fileName: 'p.yaml' }))).toMatch(message),
  )

  test('as data too', () => {
    expect(readProblem('{\n"variables": ["a"],\n"operator": ["b"]}').left).toMatchObject({
      path: ['operator', 0],
      line: 3,
    })
  })
})
