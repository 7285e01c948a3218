// Discretised functions, with the load made from a known solution.
import * as h from 'hilbert-ts'
import { fromFile } from '../judge.mjs'
import { grid } from '../matrices.mjs'
import { draws } from '../random.mjs'

/** −Δu + cu³ = f by differences. The error is in norm, since the solution passes through 0. */
export function meshes(seed) {
  const r = draws(seed)
  const sides = r.pick([[100], [299], [1000], [3001], [15, 15], [40, 40]])
  const { n, entries } = grid(sides)
  const [m, waves, size] = [sides[0], r.pick([1, 2, 3]), r.pick([1, 1, 1e-6, 1e6])]
  const form = r.pick(['callback', 'callback', 'affine', 'matrix'])
  const setName = r.pick(['whole', 'wide ball', 'tight ball', 'obstacle'])
  const cubic = form === 'affine' ? 0 : r.pick([0, 10]) / size ** 2
  const H = r.pick([h.euclidean(n), h.scaledSpace(h.euclidean(n), 1 / n)])
  const place = (k) => ((k % m) + 1) / (m + 1)
  const across = (k) => (sides[1] ? Math.sin(Math.PI * place(Math.floor(k / m))) : 1)
  const wave = H.zero.map((_, k) => size * Math.sin(waves * Math.PI * place(k)) * (1 + place(k)) * across(k))
  const solution = wave.map((v) => (setName === 'obstacle' ? Math.min(v, 0.8 * size) : v))
  const stiffness = entries.map(([i, j, v]) => [i, j, v * (m + 1) ** 2])
  const left = (u) => {
    const out = u.map((v) => cubic * v ** 3)
    for (const [i, j, v] of stiffness) out[i] += v * u[j]
    return out
  }
  const [set, pressure] = {
    whole: () => [h.wholeSpace(H), H.zero],
    'wide ball': () => [h.ball(H, { radius: 10 * H.norm(solution) }), H.zero],
    'tight ball': () => [h.ball(H, { radius: H.norm(solution) }), H.scale(5, solution)],
    obstacle: () => [h.box(H, { upper: 0.8 * size }), H.scale(20, H.subtract(wave, solution))],
  }[setName]()
  const load = H.add(left(solution), pressure)
  const F = (u) => left(u).map((v, i) => v - load[i])
  const matrix = (u) => h.sparseMatrix(n, n, [...stiffness, ...Array.from(u, (v, i) => [i, i, 3 * cubic * v * v])])
  const operator = {
    callback: () => F,
    matrix: () => h.withDerivative(F, { matrix }),
    affine: () => h.affineOperator(H, { matrix: matrix(H.zero), offset: H.scale(-1, load) }),
  }[form]()
  return {
    label: `mesh ${sides.join('×')} ${setName} ${form} ${cubic ? 'cubic' : 'linear'}, ${waves} waves of size ${size}`,
    problem: h.variationalInequality(H, operator, set),
    errorOf: (u) => H.distance(u, solution) / H.norm(solution),
    blur: Number.EPSILON * m * m,
  }
}

const weights = [
  ['exp(-t)', (t) => Math.exp(-t), [0, 100]],
  ['exp(-t^2)', (t) => Math.exp(-t * t), [-12, 12]],
  ['t^8', (t) => t ** 8, [0, 1]],
  ['(1 - t^2)^4', (t) => (1 - t * t) ** 4, [-1, 1]],
]
const responses = [
  ['u', (u) => u],
  ['u^3 + u', (u) => u ** 3 + u],
  ['asinh(u)', Math.asinh],
]

/** g(x(t)) = g(t) in a weighted L², perhaps coupled by the mean. Far out the weight hides almost everything. */
export function vanishingWeights(seed) {
  const r = draws(seed)
  const [[weightFormula, weight, interval], [formula, g]] = [r.pick(weights), r.pick(responses)]
  const [nodes, form, isPositive, coupling] = [
    r.pick([32, 128, 400]),
    r.pick(['callback', 'file']),
    r.pick([true, false]),
    r.pick([0, 1]),
  ]
  const H = h.L2({ interval, nodes, weight })
  const solution = H.sample((t) => (isPositive ? Math.max(t, 0) : t))
  const one = H.vector(1)
  const mean = H.inner(one, solution)
  const F = (x) => {
    const shift = coupling * (H.inner(one, x) - mean)
    return x.map((v, i) => g(v) - g(H.nodes[i]) + shift)
  }
  const file = {
    space: { L2: { interval, nodes, weight: weightFormula } },
    where: { 'g(u)': formula },
    operator: `g(x) - g(t)${coupling ? ` + integral(${weightFormula} * x) - (${mean})` : ''}`,
    set: isPositive ? 'nonnegative' : undefined,
  }
  return {
    label: `weight ${weightFormula}(${nodes}) ${formula} ${form}${isPositive ? ' orthant' : ''}${coupling ? ' coupled' : ''}`,
    problem: form === 'file' ? fromFile(file) : h.variationalInequality(H, F, isPositive ? h.orthant(H) : undefined),
    errorOf: (x) => H.distance(x, solution) / H.norm(solution),
  }
}
