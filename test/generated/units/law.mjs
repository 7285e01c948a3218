// The law of units. A well-conditioned problem, F(y) = My + cy³ + q, is built around a known solution. It is then stated in
// the unknowns x = units · y, with its rows and constraints scaled. Neither the status nor the answer may change.
import * as h from 'hilbert-ts'
import { fromFile, worstError } from '../judge.mjs'
import { dot, draws } from '../random.mjs'
import { linearForm, sets } from './sets.mjs'
import { spaces } from './spaces.mjs'

/** A matrix whose symmetric part is at least I/2, and which is symmetric among the unknowns of each player. */
function monotoneMatrix(r, owners) {
  const n = owners.length
  const [B, S] = [r.rows(n, n), r.rows(n, n)]
  const skew = (i, j) => (owners[i] === owners[j] ? 0 : (S[i][j] - S[j][i]) / Math.sqrt(2 * n))
  return B.map((a, i) => B.map((b, j) => dot(a, b) / n + (i === j ? 0.5 : 0) + skew(i, j)))
}

/** The rows of F and each player's cost, as functions of a list x and as formulas. `factors` has one entry for each player. */
function model({ M, cubic, y, force, units, owners, factors }) {
  const q = y.map((v, i) => force[i] - dot(M[i], y) - cubic * v ** 3)
  const scales = owners.map((p, i) => factors[p] / units[i])
  const A = M.map((row, i) => row.map((v, j) => (scales[i] * v) / units[j]))
  const [b, c] = [q.map((v, i) => scales[i] * v), units.map((u, i) => (scales[i] * cubic) / u ** 3)]
  const halved = A.map((row, i) => row.map((v, j) => (owners[i] === owners[j] ? v / 2 : v)))
  const own = (p) => [...owners.keys()].filter((i) => owners[i] === p)
  const power = (i, share) => (cubic ? ` + (${share * c[i]}) * v${i}^3` : '')
  return {
    own,
    scales,
    F: (x) => A.map((row, i) => dot(row, x) + c[i] * x[i] ** 3 + b[i]),
    jacobian: (x) => A.map((row, i) => row.map((v, j) => (i === j ? v + 3 * c[i] * x[i] ** 2 : v))),
    cost: (p, x) => own(p).reduce((sum, i) => sum + x[i] * (dot(halved[i], x) + (c[i] * x[i] ** 3) / 4 + b[i]), 0),
    rowFormula: (i, weight) => `${weight} * (${linearForm(A[i])}${power(i, 1)} + (${b[i]}))`,
    costFormula: (p) =>
      own(p)
        .map((i) => `v${i} * (${linearForm(halved[i])}${power(i, 1 / 4)} + (${b[i]}))`)
        .join(' + '),
  }
}

function inCallbacks({ H, n, list, riesz }, { F, jacobian, cost }, { kind, form, owners }, set) {
  const bare = (x) => riesz(F(list(x)))
  const matrix = (x) => {
    const J = jacobian(list(x))
    const columns = J.map((_, j) => list(riesz(J.map((row) => row[j]))))
    return J.map((_, i) => columns.map((column) => column[i]))
  }
  const product = (x, v) => riesz(jacobian(list(x)).map((row) => dot(row, list(v))))
  const operator = {
    callback: () => bare,
    matrix: () => h.withDerivative(bare, { matrix }),
    product: () => h.withDerivative(bare, { product }),
    affine: () => h.affineOperator(H, { matrix: matrix(H.zero), offset: bare(H.zero) }),
  }[form]()
  if (kind === 'operator') return h.variationalInequality(H, operator, set)
  if (kind === 'minimization') return h.minimization(H, { value: (x) => cost(0, list(x)), gradient: operator }, set)
  const deviation = (p, x, y) => list(x).map((v, i) => (owners[i] === p ? list(y)[i] : v))
  const value = (x, y) => [0, 1].reduce((sum, p) => sum + cost(p, deviation(p, x, y)) - cost(p, list(x)), 0)
  const subgradient = (x, y) => {
    const rows = [0, 1].map((p) => F(deviation(p, x, y)))
    return riesz(Array.from({ length: n }, (_, i) => rows[owners[i]][i]))
  }
  return h.equilibrium(H, { value, subgradient }, set)
}

function inFile({ own, rowFormula, costFormula }, { kind, weights, items, penalty }) {
  const variables = weights.map((_, i) => `v${i}`)
  const statement = {
    operator: () => ({ operator: weights.map((w, i) => rowFormula(i, 1 / w)) }),
    minimization: () => ({ minimize: costFormula(0) }),
    game: () => ({ players: [0, 1].map((p) => ({ controls: own(p).map((i) => variables[i]), cost: costFormula(p) })) }),
  }[kind]()
  const space = { euclidean: { dimension: weights.length, weights } }
  return { variables, space, ...statement, set: items, penalty: penalty && { l1: penalty } }
}

const hasNumbers = (name) => name === 'euclidean' || name === 'weighted'
const fits = (name, { needs }) =>
  ({ box: spaces[name].isFlat || spaces[name].isProduct, flat: spaces[name].isFlat, numbers: hasNumbers(name) })[
    needs ?? ''
  ] ?? !needs

/** One problem. Units range over 10^±decades; with 0 decades it is the same problem in natural units. */
export function inUnits(seed, decades = [3, 6, 9][seed % 3]) {
  const r = draws(seed)
  const spaceName = r.pick(['euclidean', 'euclidean', 'euclidean', ...Object.keys(spaces)])
  const { separate, isFlat, followsUnits, make } = spaces[spaceName]
  const setName = r.pick(Object.keys(sets).filter((name) => fits(spaceName, sets[name])))
  const { rows, isRound, hasNoFile, draw } = sets[setName]
  const n = r.pick(hasNumbers(spaceName) ? [2, 3, 4, 6, 12] : [4, 6, 12])
  const kind = r.pick(['operator', 'operator', 'minimization', 'game'])
  const form = r.pick([
    'callback',
    ...(kind === 'game' ? [] : ['callback', 'product', ...(isFlat ? ['matrix', 'affine'] : [])]),
    ...(hasNumbers(spaceName) && !hasNoFile ? ['file', 'file'] : []),
  ])
  const unit = () => 10 ** (decades * r.uniform(-1, 1))
  const [common, overall] = [unit(), unit()]
  const free = isRound && !followsUnits ? 0 : separate(n)
  const units = r.list(n, (i) => (i < free ? unit() : common))
  const space = { n, units, unit, ...make(n, units) }
  const { y, force, weights, build, items } = draw(r, space)

  const owners = r.list(n, (i) => ({ operator: i, minimization: 0, game: i < n / 2 ? 0 : 1 })[kind])
  const sign = () => (rows === 'any' && kind === 'operator' ? r.pick([-1, 1]) : 1)
  const sharedSign = sign()
  const isSeparate = (p) => rows && owners.every((owner, i) => owner !== p || i < free)
  const factors = r.list(n, (p) => (isSeparate(p) ? sign() * unit() : sharedSign * overall))
  const cubic = form === 'affine' ? 0 : r.pick([0, 0.3])
  const stated = model({ M: monotoneMatrix(r, owners), cubic, y, force, units, owners, factors })
  const penalty = weights?.map((w, i) => w * stated.scales[i])
  const metric = units.map((u) => (followsUnits ? u ** -2 : 1))
  const file = form === 'file' ? inFile(stated, { kind, weights: metric, items, penalty }) : undefined
  const smooth = file ? fromFile(file) : inCallbacks(space, stated, { kind, form, owners }, build())
  const problem = penalty && !file ? h.withPenalty(smooth, h.l1Penalty(space.H, { weight: penalty })) : smooth

  const solution = y.map((v, i) => v * units[i])
  const startName = r.pick(['zero', 'zero', 'near'])
  const start = units.map((u) => (startName === 'zero' ? 0 : u * r.normal()))
  const alone = separate(n)
  const tail = (c) => space.H.norm(space.embed(c.map((v, i) => (i < alone ? 0 : v))))
  const errorOf = (point) => {
    const x = space.list(point)
    const inNorm = alone < n ? tail(x.map((v, i) => v - solution[i])) / (tail(solution) || tail(units)) : 0
    return Math.max(inNorm, worstError(x.slice(0, alone), solution, units))
  }
  return {
    label: `${spaceName}(${n}) ${setName} ${kind} ${form} ${cubic ? 'cubic' : 'linear'} from ${startName} 1e±${decades}`,
    problem,
    options: { start: space.embed(start) },
    errorOf,
    solution,
    file,
    space,
    alone,
  }
}
