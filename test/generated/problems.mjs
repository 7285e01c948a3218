// Problems built around a known solution: x* = P(z), and F(x) = A(x − x*) − s(z − x*), so that −F(x*) is normal to C.
import * as h from 'hilbert-ts'
import { CholeskyDecomposition, inverse, Matrix, SingularValueDecomposition } from 'ml-matrix'
import { sets, spaces } from './geometry.mjs'
import { draws, times } from './random.mjs'

function withSpectrum(r, values) {
  const U = r.orthogonal(values.length)
  return U.mmul(Matrix.diag(values)).mmul(U.transpose())
}

function skew(r, n, size) {
  const B = new Matrix(r.rows(n, n))
  return Matrix.sub(B, B.transpose()).mul(size / Math.sqrt(2 * n))
}

const definite = (r, n) =>
  withSpectrum(
    r,
    r.list(n, () => r.uniform(0.1, 2)),
  ).add(skew(r, n, r.uniform(0, 2)))
const singular = (r, n) =>
  withSpectrum(
    r,
    r.list(n, (i) => (i % 2 ? 0 : r.uniform(0.1, 2))),
  )

/** Each family gives the matrix of A in an orthonormal basis. `modulus` is a bound on its strong monotonicity. */
const families = {
  strong: (r, n) => ({ M: definite(r, n), modulus: 0.1, cubic: r.pick([0, 0.2]) }),
  monotone: (r, n) => ({ M: singular(r, n).add(skew(r, n, r.pick([0, 0, 1]))) }),
  skew: (r, n) => ({ M: skew(r, n, 1) }),
  pseudomonotone: (r, n) => ({ M: definite(r, n), modulus: 0.1, damping: r.pick(['fading', 'rippling']) }),
  degenerate: (r, n) => ({ M: r.pick([definite, singular])(r, n), push: 0 }),
  scaled: (r, n) => ({ M: definite(r, n), modulus: 0.1, factor: 10 ** r.uniform(-14, 14), far: 10 ** r.uniform(0, 4) }),
  conditioned: (r, n) => {
    const modulus = 10 ** -r.pick([3, 4, 5, 6, 6])
    return {
      M: withSpectrum(
        r,
        r.list(n, (i) => modulus ** (i / (n - 1))),
      ),
      modulus,
      push: r.pick([1, 1e-3]),
    }
  },
  unsolvable: (r, n) => ({ M: r.pick([singular, (_r, k) => skew(r, k, 1)])(r, n), isUnsolvable: true }),
}

/** A monotone matrix that is blind to the unit vector d. */
function blindTo(M, d) {
  const away = Matrix.eye(d.length).sub(Matrix.columnVector(d).mmul(Matrix.rowVector(d)))
  return away.mmul(M).mmul(away)
}

function generate(seed) {
  const r = draws(seed)
  const family = Object.keys(families)[seed % Object.keys(families).length]
  const spaceName = r.pick(['euclidean', ...Object.keys(spaces)])
  const space = spaces[spaceName](r)
  const { H, n, embed, coordinates } = space
  const { modulus, cubic = 0, damping, push = 1, factor = 1, far = 1, isUnsolvable, ...drawn } = families[family](r, n)
  const fitting = Object.keys(sets).filter((name) => sets[name][0](spaceName))
  const setName = r.pick(isUnsolvable ? fitting.filter((name) => ['whole', 'orthant'].includes(name)) : fitting)
  const set = sets[setName][1](r, space)
  const basis = r.list(n, (i) => embed(r.list(n, (j) => (i === j ? 1 : 0))))
  const gram = new Matrix(basis.map((a) => basis.map((b) => (H.inner(a, b) + H.inner(b, a)) / 2)))
  const root = new CholeskyDecomposition(gram).lowerTriangularMatrix.transpose()
  const z = embed(r.list(n, () => 1.5 * r.normal()))
  const solution = set.project(z)
  let atSolution = H.scale(push, H.subtract(solution, z))
  let { M } = drawn
  if (isUnsolvable) {
    // C recedes along d, and ⟨F(x), d⟩ is the same negative number everywhere.
    const ray = embed(r.list(n, () => r.uniform(0.1, 1)))
    const d = H.scale(1 / H.norm(ray), ray)
    M = blindTo(M, times(root.to2DArray(), coordinates(d)))
    atSolution = H.scale(-(10 ** r.uniform(-3, 0)), d)
  }
  const A = inverse(root).mmul(M).mmul(root).to2DArray()
  const monotonePart = (x) => H.add(embed(times(A, coordinates(H.subtract(x, solution)))), atSolution)
  const F = (x) => {
    const error = H.subtract(x, solution)
    const distance = H.norm(error)
    const weight = { fading: 1 / (1 + distance ** 3), rippling: 1.2 + Math.sin(3 * distance) }[damping] ?? 1
    return H.combine(factor * weight, monotonePart(x), factor * cubic * distance ** 2, error)
  }
  const showsMatrix = space.isFlat && !cubic && !damping && r.pick([true, false])
  const operator = showsMatrix
    ? h.affineOperator(H, { matrix: A.map((row) => row.map((value) => factor * value)), offset: F(H.zero) })
    : F
  const slope = new SingularValueDecomposition(M).norm2 || 1
  return {
    label: `${seed} ${family} ${spaceName}(${n}) ${setName} ${showsMatrix ? 'matrix' : 'callback'}`,
    family,
    isUnsolvable,
    problem: h.variationalInequality(H, operator, set),
    start: embed(r.list(n, () => far * r.normal())),
    /** The residual of the undamped, unscaled problem, and the distance to its solution where that is unique. */
    measure: (x) => {
      const size = Math.max(1, H.norm(x))
      const residual = H.distance(x, set.project(H.combine(1, x, -1 / slope, monotonePart(x)))) / size
      return { residual, error: modulus ? H.distance(x, solution) / size : undefined, condition: slope / modulus }
    },
  }
}

/** Solves one problem with the defaults, and judges the answer without the library's certificate. */
export function attempt(seed) {
  const { problem, start, measure, ...about } = generate(seed)
  const result = h.solve(problem, { start })
  const { residual, error, condition } = measure(result.solution)
  const isSolved = result.status === 'solved'
  const isWrong = isSolved && (about.isUnsolvable || !(residual <= 2e-8) || error > Math.min(2e-8 * condition, 1e-6))
  return { ...about, result, residual, error, isSolved, isWrong }
}
