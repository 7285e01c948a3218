// Problem files that between them use every key.

/** A file that uses every key but those that exclude each other, and the others in turn. */
const full = {
  version: 1,
  $schema: 'problem.schema.json',
  name: 'All keys',
  description: 'Each one once',
  variables: ['a', 'b'],
  space: { euclidean: { dimension: 2, weights: [1, 2] } },
  where: {
    k: 2,
    c: [1, 'k'],
    M: [
      [2, 0],
      [0, 2],
    ],
    S: { rows: 2, columns: 2, entries: [[1, 1, 2]] },
    T: { file: 'm.csv', decimal: '.', header: false },
  },
  operator: { matrix: 'M + S + T', offset: 'c' },
  penalty: { l1: 0.5 },
  set: [
    'nonnegative',
    { box: { lower: [null, 0], upper: 5 } },
    { ball: { center: 0, radius: 9 } },
    { simplex: { total: 1 } },
    { polyhedron: { A: [[1, 2]], b: [3], Aeq: [], beq: [] } },
    'a^2 <= b + 1',
  ],
  fixedPoints: [{ map: ['a', 'b'], demicontractive: 0 }, { projection: 'b >= 0' }],
  start: { a: 1 },
  solver: {
    method: 'auto',
    tolerance: 1e-8,
    maxIterations: 9,
    timeLimit: 1,
    nearest: true,
    stop: 'residual',
    step: '1/(k+1)',
    alpha: 0.1,
    omega: 0.2,
    beta: 0.5,
    gamma: 1,
    firstStep: 1,
    phi: 1.5,
  },
}

export const samples = [
  full,
  {
    space: { L2: { interval: [0, 1], nodes: 16, breakpoints: [0.5], weight: '1 + t', rule: 'trapezoid' } },
    minimize: 'integral(x^2 + integral(x(s), s, 0, t))',
    start: 't',
    penalty: { norm: 1 },
  },
  {
    space: {
      H1: {
        rectangle: [
          [0, 1],
          [0, 2],
        ],
        nodes: [3, 4],
      },
    },
    variables: ['u'],
    numbers: ['c'],
    minimize: 'integral(norm(grad(u))^2) + c^2',
    boundary: { u: 't1' },
    exact: { u: 't1' },
  },
  { space: { H10: { interval: [0, 1], nodes: 'auto' } }, seed: 1, operator: 'x - rand()', select: { operator: 'x' } },
  {
    space: { L2: { interval: [0, 'Infinity'], nodes: 32, scale: 2 } },
    states: { s: { rate: 'x - s', initial: 1 } },
    operator: 'x + s',
  },
  { bifunction: { P: [[2]], Q: [[1]], q: [1] }, penalty: { huber: { weight: 1, threshold: 1 } } },
  { space: { euclidean: 2 }, bifunction: 'dot(x + y, y - x)', start: [1, 2] },
  { minimize: { hessian: [[2]], linear: [1], constant: 3 } },
  {
    variables: ['p', 'q'],
    players: [
      { name: 'P', controls: ['p'], cost: 'p^2 - p q' },
      { controls: 'q', payoff: 'q - q^2', set: ['nonnegative', 'p + q <= 1'] },
    ],
  },
  {
    indices: { good: ['tea', 7], hour: 2 },
    variables: ['p[good]'],
    where: {
      'c[good]': { tea: 1, 7: 2 },
      'd[good, hour]': { tea: [1, 2], 7: { 1: 3, 2: 4 } },
      T: { file: 'm.csv', over: ['hour', 'hour'], missing: 0 },
    },
    conditions: { 'p[good]': 'p[good] >= c[good]' },
    start: { p: [1, 2], 'p[good]': { tea: 0, 7: 0 } },
    report: ['c', { total: 'sum(p)' }],
  },
  { variables: ['u'], equations: ['u = 2'], report: { twice: '2 u' }, solver: { stationary: false } },
  { maximize: { hessian: [[-2]], linear: [1] } },
  { indices: { firm: 2 }, variables: ['q[firm]'], players: [{ for: 'firm', controls: 'q[firm]', cost: 'q[firm]^2' }] },
]

export const readFile = () => '1,0\n0,1\n'
