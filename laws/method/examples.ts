// Small variational inequalities whose class, constants and solution are known by construction.
import fc from 'fast-check'
import {
  ball,
  box,
  type ConvexSet,
  type CoordinateSpace,
  euclidean,
  halfSpace,
  type Problem,
  type Vector,
  variationalInequality,
  wholeSpace,
} from '../../src/index.js'
import { cached } from '../runner/calls.js'
import { operatorError } from '../runner/rounding.js'
import { definiteUpTo } from '../search/eigen.js'
import { decades } from '../search/sampling.js'

export const problemClasses = ['strongly-monotone', 'cocoercive', 'monotone', 'pseudomonotone'] as const
export type ProblemClass = (typeof problemClasses)[number]

type List = readonly number[]

/**
 * F(x) = factor · (matrix · e + kink · max(0, e) + force)/(1 + damping · ‖e‖²), with e = x − solution. The set has the
 * inward normal `force` at the solution.
 */
export interface Example {
  readonly matrix: readonly List[]
  readonly solution: List
  readonly start: List
  readonly set: 'whole space' | 'box' | 'ball' | 'half-space'
  readonly force?: List
  readonly kink?: number
  readonly damping?: number
  readonly factor?: number
}

/** A generated problem, with what is known of it. */
export interface KnownProblem {
  readonly problem: Problem<Vector>
  readonly space: CoordinateSpace
  /** The operator. */
  readonly F: (x: Vector) => Vector
  readonly solution: Vector
  /** A point of the set. */
  readonly start: Vector
  /** A Lipschitz constant on the whole space. For an affine F it is the least, as the next two are the largest. */
  readonly L: number
  /** Of strong monotonicity, or 0. */
  readonly modulus: number
  /** The β of cocoercivity, or 0. */
  readonly cocoercivity: number
}

const dot = (a: ArrayLike<number>, b: List): number => b.reduce((sum, value, i) => sum + value * a[i], 0)
const spaces: CoordinateSpace[] = []

type Constants = Pick<KnownProblem, 'L' | 'modulus' | 'cocoercivity'>

/** A constant below this share of what L allows is taken for 0. */
const leastShare = 1e-6

/** The constants of a matrix, each found as the edge of definiteness. `modulus` is negative if it is not monotone. */
const constantsOf = cached((M: readonly List[]): Constants => {
  const [n, top] = [M.length, Math.hypot(...M.flat())]
  const [I, S] = [(i: number, j: number) => Number(i === j), (i: number, j: number) => (M[i][j] + M[j][i]) / 2]
  const G = (i: number, j: number): number => M.reduce((sum, row) => sum + row[i] * row[j], 0)
  const L = Number((definiteUpTo(n, I, G, (2 * n) / top ** 2) ** -0.5).toPrecision(14))
  // Semidefinite is enough, so a little of the identity is added. What that alone brings about is taken for 0.
  const lifted = (i: number, j: number): number => S(i, j) + operatorError * top * I(i, j)
  const [modulus, beta] = [definiteUpTo(n, lifted, I, 2 * top), definiteUpTo(n, lifted, G, 2 / L)]
  return {
    L,
    modulus: modulus > leastShare * L ? modulus : modulus > 0 ? 0 : -1,
    cocoercivity: beta * L > leastShare ? beta : 0,
  }
})

export function isInClass({ matrix, damping }: Example, kind: ProblemClass): boolean {
  if (!matrix.flat().some(Boolean) || (damping && kind !== 'pseudomonotone')) return false
  const { modulus, cocoercivity } = constantsOf(matrix)
  return kind === 'strongly-monotone' ? modulus > 0 : kind === 'cocoercive' ? cocoercivity > 0 : modulus >= 0
}

function setOf(H: CoordinateSpace, { set, solution }: Example, force: Vector): ConvexSet<Vector> {
  const length = H.norm(force)
  if (set === 'ball') return ball(H, { center: H.add(H.vector(solution), force), radius: length || 2 })
  if (set === 'half-space' && length > 0)
    return halfSpace(H, { normal: H.scale(-1, force), offset: -dot(force, solution) })
  if (set !== 'box') return wholeSpace(H)
  const side = (sign: number): List => solution.map((value, i) => (sign * force[i] < 0 ? value : value + 2 * sign))
  return box(H, { lower: side(-1), upper: side(1) })
}

export function pose(example: Example): KnownProblem {
  const { matrix, kink = 0, damping = 0, factor = 1 } = example
  spaces[matrix.length] ??= euclidean(matrix.length)
  const H = spaces[matrix.length]
  const [solution, force] = [H.vector(example.solution), H.vector(example.force ?? 0)]
  const F = (x: Vector): Vector => {
    const e = H.subtract(x, solution)
    const weight = factor / (1 + damping * H.inner(e, e))
    return e.map((value, i) => weight * (dot(e, matrix[i]) + kink * Math.max(0, value) + force[i]))
  }
  const set = setOf(H, example, force)
  const { L, modulus, cocoercivity } = constantsOf(matrix)
  // With u = damping · ‖e‖², the product rule gives (1 + 3u)/(1 + u)² ≤ 9/8 and 2√u/(1 + u)² < 0.65.
  const steepest = damping ? (9 / 8) * (L + kink) + 0.65 * Math.sqrt(damping) * H.norm(force) : L + kink
  return {
    problem: variationalInequality(H, F, set),
    space: H,
    F,
    solution,
    start: set.project(H.vector(example.start)),
    L: factor * steepest,
    modulus: damping ? 0 : factor * modulus,
    cocoercivity: damping ? 0 : 1 / (factor * (1 / cocoercivity + kink)),
  }
}

function lists(n: number, most: number): fc.Arbitrary<List> {
  return fc.array(fc.integer({ min: -most, max: most }), { minLength: n, maxLength: n })
}

/** AAᵀ + K + sI with a skew K. A cocoercive one has AKAᵀ for K, unless s > 0. */
function matrices(n: number, kind: ProblemClass): fc.Arbitrary<readonly List[]> {
  const square = (most: number): fc.Arbitrary<List[]> => fc.array(lists(n, most), { minLength: n, maxLength: n })
  const parts = { A: square(2), rank: fc.nat(n), K: square(3), isTwisted: fc.boolean(), isShifted: fc.boolean() }
  return fc.record(parts).map(({ A, rank, K, isTwisted, isShifted }) => {
    const rows = A.map((row) => row.map((value, k) => (k < rank ? value : 0)))
    const skew = K.map((row, i) => row.map((value, j) => (isTwisted || rank === 0 ? value - K[j][i] : 0)))
    const s = Number(kind === 'strongly-monotone' || (rank === 0 ? kind === 'cocoercive' || n === 1 : isShifted))
    const twist = (i: number, j: number): number =>
      kind === 'cocoercive' && s === 0
        ? skew.reduce((sum, row, k) => sum + rows[i][k] * dot(row, rows[j]), 0)
        : skew[i][j]
    return rows.map((row, i) => rows.map((other, j) => dot(row, other) + twist(i, j) + (i === j ? s : 0)))
  })
}

function examplesIn(n: number, kind: ProblemClass): fc.Arbitrary<Example> {
  const common = {
    matrix: matrices(n, kind),
    solution: lists(n, 3),
    start: lists(n, 6),
    factor: fc.oneof(fc.constant(1), decades(-3, 3)),
  }
  const whole = fc.constant('whole space' as const)
  const bends = {
    kink: fc.constantFrom(0, 1, 5),
    damping: kind === 'pseudomonotone' ? fc.constantFrom(0.1, 1, 4) : fc.constant(0),
  }
  const sets = { set: fc.constantFrom('box', 'ball', 'half-space'), force: lists(n, 2) }
  // The constants are attained where F is affine, so that is where a bound on the step is sharp.
  return fc.oneof(
    { withCrossShrink: true },
    { arbitrary: fc.record({ ...common, set: whole }), weight: 2 },
    fc.record({ ...common, ...sets }),
    fc.record({ ...common, ...bends, set: whole }),
    { arbitrary: fc.record({ ...common, ...bends, ...sets }), weight: 2 },
  )
}

/** In one to five dimensions. A few are not in the class, such as those with a matrix of zeros. */
export function examples(kind: ProblemClass): fc.Arbitrary<Example> {
  return fc.noBias(fc.oneof({ withCrossShrink: true }, ...[1, 2, 2, 3, 5].map((n) => examplesIn(n, kind))))
}
