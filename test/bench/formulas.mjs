// Compiled formulas against the same functions written by hand, and derivatives against one evaluation.
import { euclidean, L2 } from 'hilbert-ts'
import { orThrow, parseObjective, parseOperator } from 'hilbert-ts/symbolic'

/** The best seconds a call of each function, measured in turns so that both meet the same load. */
function race(...functions) {
  const time = (f, calls) => {
    const start = performance.now()
    for (let k = 0; k < calls; k++) f()
    return (performance.now() - start) / 1000 / calls
  }
  let calls = 1
  while (time(functions[0], calls) * calls < 0.01) calls *= 2
  const best = functions.map(() => Infinity)
  for (let round = 0; round < 12; round++) {
    for (const [k, f] of functions.entries()) best[k] = Math.min(best[k], time(f, calls))
  }
  return best
}

const pointIn = (H) => H.zero.map((_, k) => 1.5 + Math.sin(k))
const fine = L2({ interval: [0, 1], nodes: 100_000 })
const coarse = L2({ interval: [0, 1], nodes: 256 })
const long = euclidean(100_000)
const neighbours = { left: 'i > 1 ? x[i - 1] : 0', right: 'i < n ? x[i + 1] : 0' }
const wave = fine.sample((t) => Math.cos(t))

const operators = [
  {
    name: 'Kojima–Shindo, n = 4',
    H: euclidean(4),
    formula: [
      '3 a^2 + 2 a b + 2 b^2 + c + 3 d - 6',
      '2 a^2 + a + b^2 + 10 c + 2 d - 2',
      '3 a^2 + a b + 2 b^2 + 2 c + 9 d - 9',
      'a^2 + 3 b^2 + 2 c + 3 d - 3',
    ],
    options: { variables: ['a', 'b', 'c', 'd'] },
    byHand(x, out) {
      const a = x[0]
      const b = x[1]
      const c = x[2]
      const d = x[3]
      out[0] = 3 * a * a + 2 * a * b + 2 * b * b + c + 3 * d - 6
      out[1] = 2 * a * a + a + b * b + 10 * c + 2 * d - 2
      out[2] = 3 * a * a + a * b + 2 * b * b + 2 * c + 9 * d - 9
      out[3] = a * a + 3 * b * b + 2 * c + 3 * d - 3
    },
  },
  {
    name: "Sun's problem, n = 1e5",
    H: long,
    formula: 'left^2 + x[i]^2 + left * x[i] + x[i] * right + left + 4 x[i] - 2 right - 1',
    options: { where: neighbours },
    byHand(x, out) {
      for (let i = 0, n = x.length; i < n; i++) {
        const left = i > 0 ? x[i - 1] : 0
        const right = i < n - 1 ? x[i + 1] : 0
        out[i] = left * left + x[i] * x[i] + left * x[i] + x[i] * right + left + 4 * x[i] - 2 * right - 1
      }
    },
  },
  {
    name: 'positive part, 1e5 nodes',
    H: fine,
    formula: 'max(0, x(t))',
    byHand(x, out) {
      for (let i = 0; i < x.length; i++) out[i] = Math.max(0, x[i])
    },
  },
  {
    name: 'scaled by a norm, 1e5 nodes',
    H: fine,
    formula: 'exp(-norm(x)^2) * (x - cos(t))',
    byHand(x, out) {
      const { weights } = fine
      let square = 0
      for (let i = 0; i < x.length; i++) square += weights[i] * x[i] * x[i]
      const factor = Math.exp(-square)
      for (let i = 0; i < x.length; i++) out[i] = factor * (x[i] - wave[i])
    },
  },
  {
    name: 'Urysohn kernel, 256 nodes',
    H: coarse,
    formula: 'x + integral(sin(t * x(s)), s)',
    byHand(x, out) {
      const { nodes, weights } = coarse
      for (let i = 0; i < x.length; i++) {
        let sum = 0
        for (let j = 0; j < x.length; j++) sum += weights[j] * Math.sin(nodes[i] * x[j])
        out[i] = x[i] + sum
      }
    },
  },
]

const objectives = [
  ['chained quartic, n = 1e5', long, 'sum((x[i] - left)^4 + x[i]^2)', { where: neighbours }],
  ['log-sum-exp, n = 1e5', long, 'log(sum(exp(x)))'],
  ['optimal control, 1e5 nodes', fine, 'integral((1 + integral(x(s), s, 0, t))^2 + x^2) / 2'],
  ['double integral, 256 nodes', coarse, 'integral(integral(exp(t * x(s)), s)^2)'],
]

const row = (name, [first, second]) => ({
  name,
  µs: Number((1e6 * first).toPrecision(3)),
  'against, µs': Number((1e6 * second).toPrecision(3)),
  ratio: Number((first / second).toFixed(2)),
})

export async function run() {
  console.log('A compiled formula, against a loop written by hand')
  console.table(
    operators.map(({ name, H, formula, options, byHand }) => {
      const { into } = orThrow(parseOperator(H, formula, options))
      const [x, out, expected] = [pointIn(H), H.vector(0), H.vector(0)]
      const times = race(
        () => into(x, out),
        () => byHand(x, expected),
      )
      if (!(H.distance(out, expected) <= 1e-12 * H.norm(expected))) throw new Error(`${name}: the two differ`)
      return row(name, times)
    }),
  )
  console.log('A gradient, against one evaluation')
  console.table(
    objectives.map(([name, H, formula, options]) => {
      const { value, gradient } = orThrow(parseObjective(H, formula, options))
      const [x, out] = [pointIn(H), H.vector(0)]
      return row(
        name,
        race(
          () => gradient.into(x, out),
          () => value(x),
        ),
      )
    }),
  )
  console.log('A Jacobian, against one evaluation')
  console.table(
    operators.flatMap(({ name, H, formula, options }) => {
      const { into, jacobian } = orThrow(parseOperator(H, formula, options))
      const [x, out] = [pointIn(H), H.vector(0)]
      const start = performance.now()
      const entries = jacobian(x)?.values.length
      const first = Number((performance.now() - start).toPrecision(2))
      if (entries === undefined) return []
      const times = race(
        () => jacobian(x),
        () => into(x, out),
      )
      return { ...row(name, times), entries, 'first call, ms': first }
    }),
  )
}
