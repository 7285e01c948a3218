// Solves an affine variational inequality under linear constraints.
import { chained } from '../linalg/blocks.js'
import type { Matrix } from '../linalg/matrix.js'
import { countNonzeros, diagonalOf, isSymmetric, toDense } from '../linalg/matrix-algebra.js'
import type { Mesh } from '../linalg/multigrid/mesh.js'
import { Multigrid } from '../linalg/multigrid/multigrid.js'
import { clampInto, combineInto, largest, scaleInto, type Vector } from '../linalg/vector.js'
import type { LinearConstraints } from './constraints.js'
import { DenseQp } from './dense/qp.js'
import { contradiction, descentRay, isSuspect, narrowed } from './evidence.js'
import { improveOnMesh } from './obstacle.js'
import { ActiveSet, patience } from './primal-dual/active-set.js'
import {
  type Kkt,
  type Limits,
  limitsOf,
  measure,
  type PrimalDual,
  pointInBox,
  rounding,
  saddleMatrix,
  vectors,
} from './primal-dual/kkt.js'
import { followToEnd, type Solved, solved } from './primal-dual/path-to-end.js'
import { SaddleSystem } from './primal-dual/saddle-system.js'
import { type Units, unitsFromTerms, unitsNear, unitsOf } from './primal-dual/units.js'

/** The dual method is dense: it suits any small program, and one up to the second size that has this share of its entries. */
const [smallOrder, largestForDual, denseShare] = [40, 1500, 0.2]
/** A guess is given up if more sides are wrong than so many, and this share of them all. */
const [fewWrongSides, wrongShare] = [4, 1 / 16]
/** A guess within this share of a limit is taken to lie on it. */
const nearness = 1e-6

export type { PrimalDual }

export type AffineAnswer =
  | Pick<Solved, 'outcome' | 'point'>
  /** A Farkas vector over the bounds, then the rows, signed like multipliers; or a 1 where two limits cross. */
  | { readonly outcome: 'empty'; readonly weights: Vector; readonly point?: undefined }
  /** A direction in which the set never ends, with ⟨Mx + q, ray⟩ < 0 all over it. */
  | { readonly outcome: 'unbounded'; readonly ray: Vector; readonly point?: undefined }
  | { readonly outcome: 'failed' | 'too large'; readonly point?: undefined }

export type Guess = Pick<PrimalDual, 'x'> & Partial<PrimalDual>

/** Whether the dual active set method is likely to be quicker than the path. It only supplies a guess. */
function suitsDualMethod(M: Matrix, A: Matrix): boolean {
  const n = M.rows
  if (A.rows === 0 || n > largestForDual) return false
  const isSparse = n > smallOrder && countNonzeros(M) + countNonzeros(A) < denseShare * n * (n + A.rows)
  return !isSparse && isSymmetric(toDense(M))
}

/**
 * Finds x with ⟨Mx + q, y − x⟩ ≥ 0 for all y under linear constraints, for one M and many q: by a few active set steps
 * where a good guess is at hand, and otherwise by an interior path and then those steps. M need not be symmetric. If it
 * is not monotone, `failed` proves nothing. The generators yield after each factorisation.
 */
export class AffineInequality {
  private readonly limits: Limits
  private readonly K: Matrix
  private readonly system: SaddleSystem
  /** Those of the last path. */
  private units: Units | undefined
  private multigrid: Multigrid | undefined

  constructor(
    private readonly M: Matrix,
    private readonly constraints: LinearConstraints,
    private readonly mesh?: Mesh,
  ) {
    this.limits = limitsOf(constraints)
    this.K = saddleMatrix(M, constraints.A)
    this.system = new SaddleSystem(M.rows, this.K.rows, mesh)
  }

  /** So far, over all solves; the search for evidence is not counted. */
  get factorisations(): number {
    return this.system.factorisations
  }

  *solve(q: Vector, guess: Guess): Generator<void, AffineAnswer> {
    const { K, system, mesh } = this
    const { n, low, high } = this.limits
    for (let k = 0; k < low.length; k++) {
      if (low[k] > high[k]) return { outcome: 'empty', weights: new Float64Array(low.length).fill(1, k, k + 1) }
    }
    if (!Number.isFinite(largest(q))) return { outcome: 'failed' }
    const kkt: Kkt = { n, low, high, K, offset: K.rows > n ? chained([q, new Float64Array(K.rows - n)]) : q }
    let known: Units | undefined
    const fitted = (): Units => {
      known ??= this.unitsNear(kkt, guess.x)
      return known
    }
    const boxMesh = K.rows === n ? mesh : undefined
    let answer: Solved | undefined
    if (guess.sides) answer = yield* this.solveWarm(kkt, guess, fitted)
    else if (!boxMesh) answer = yield* this.solveWarm(kkt, this.dualGuess(q) ?? guess, fitted)
    if (boxMesh) answer ??= yield* this.solveWarm(kkt, this.meshGuess(kkt, boxMesh, guess) ?? guess, fitted)
    if ((!answer || isSuspect(kkt, answer, mesh)) && !system.isTooLarge) {
      this.units = fitted()
      answer = (yield* followToEnd(kkt, system, this.units, guess.x)) ?? answer
    }
    system.release()
    if (answer?.outcome === 'exact' && !isSuspect(kkt, answer, mesh)) return answer
    if (system.isTooLarge) return { outcome: 'too large' }
    return (yield* this.disproof(kkt)) ?? answer ?? { outcome: 'failed' }
  }

  /** On a mesh a node's load adds to those along its line, so it is their sum that shows the size of a force. */
  private unitsNear(kkt: Kkt, x: Vector): Units {
    const { rows } = this.K
    const offset = this.mesh ? scaleInto(new Float64Array(rows), this.mesh.cells, kkt.offset) : kkt.offset
    return unitsNear({ ...kkt, offset }, chained([x, new Float64Array(rows - kkt.n)]))
  }

  /** Evidence that there is no solution, if any is found. */
  private *disproof(kkt: Kkt): Generator<void, AffineAnswer | undefined> {
    const { force } = this.units ?? unitsOf(kkt)
    const rowUnits = force.subarray(kkt.n)
    const weights = yield* contradiction(this.constraints, rowUnits)
    if (weights instanceof Float64Array)
      return { outcome: 'empty', weights: yield* narrowed(this.constraints, rowUnits, weights) }
    const ray = weights && (yield* descentRay(kkt, force))
    return ray && { outcome: 'unbounded', ray }
  }

  /** Multigrid steps, for as long as they gain. Active set steps then have little to do but check them. */
  private meshGuess(kkt: Kkt, mesh: Mesh, guess: Guess): PrimalDual | undefined {
    const { low: lower, high: upper } = kkt
    const [force, terms] = vectors(2, kkt.n)
    let x: Vector | undefined = clampInto(new Float64Array(kkt.n), guess.x, lower, upper)
    this.multigrid ??= Multigrid.of(this.M, mesh)
    for (let last = Infinity; x && this.multigrid; ) {
      measure(kkt, x, force, terms)
      const next = improveOnMesh(this.multigrid, { force, lower, upper }, x, last < Infinity || !!guess.sides)
      const length: number = next ? largest(combineInto(force, 1, next, -1, x)) : Number.NaN
      if (next && (length <= rounding * largest(next) || length > last / 2)) return pointInBox(next, this.constraints)
      ;[x, last] = [next, length]
    }
    return undefined
  }

  private dualGuess(q: Vector): PrimalDual | undefined {
    if (!suitsDualMethod(this.M, this.constraints.A)) return undefined
    const program = new DenseQp(this.constraints)
    const x = new Float64Array(q.length)
    const isSolved = program.factor(this.M) && program.solve(q, x) === 'solved'
    const guess = isSolved ? { x, y: program.rowMultipliers(), sides: program.sides() } : undefined
    program.release()
    return guess
  }

  /** Active set steps from the guess, if they are worth a try. */
  private *solveWarm(kkt: Kkt, guess: Guess, fitted: () => Units): Generator<void, Solved | undefined> {
    const { n, low, high } = kkt
    const [point, image, terms] = vectors(3, low.length)
    clampInto(point.subarray(0, n), guess.x, low, high)
    if (guess.y) point.set(guess.y, n)
    measure(kkt, point, image, terms)
    const slopes = diagonalOf(this.M)
    // On a box or along a line of nodes, positive slopes are the mark of problems that these steps solve from anywhere.
    const isPromising =
      guess.sides !== undefined ||
      (low.length > n && hasNoInequality(kkt)) ||
      ((low.length === n || this.mesh?.isLine) && slopes.every((slope) => slope > 0))
    if (!isPromising && !isNearlyFeasible(kkt, image, terms)) return undefined
    const units = this.units ?? unitsFromTerms(kkt, terms) ?? fitted()
    const knowsForces = guess.y !== undefined || low.length === n
    const sides = guess.sides ?? guessedSides(kkt, units, [point, image, terms], knowsForces ? slopes : undefined)
    const steps = new ActiveSet(kkt, this.system, units)
    // A guess that is nearly a solution has few wrong sides.
    const exact = yield* isPromising
      ? steps.run(point, sides, patience)
      : steps.run(point, sides, 0, fewWrongSides + wrongShare * low.length)
    return exact && solved('exact', exact, units)
  }
}

/** Where a projected Jacobi step would land. Without the `slopes` that it needs, the limits that the point lies on. */
function guessedSides(
  { n, low, high }: Limits,
  { size, force }: Units,
  [point, image, terms]: readonly Vector[],
  slopes: Vector | undefined,
): Int8Array {
  const sides = new Int8Array(low.length)
  for (let k = 0; k < low.length; k++) {
    let reached = k < n ? point[k] : image[k]
    if (slopes && k >= n) reached += (point[k] * force[k]) / size[k]
    else if (slopes) reached -= image[k] / (slopes[k] > 0 ? slopes[k] : force[k] / size[k])
    const margin = slopes ? 0 : nearness * (k < n ? size[k] : terms[k])
    sides[k] = reached <= low[k] + margin ? -1 : reached >= high[k] - margin ? 1 : 0
  }
  return sides
}

function hasNoInequality({ low, high }: Limits): boolean {
  return low.every((least, k) => least === high[k] || (least === -Infinity && high[k] === Infinity))
}

function isNearlyFeasible({ n, low, high }: Limits, image: Vector, terms: Vector): boolean {
  for (let k = n; k < low.length; k++) {
    if (Math.max(low[k] - image[k], image[k] - high[k]) > Math.sqrt(nearness) * terms[k]) return false
  }
  return true
}

/** Runs a generator to its end. */
export function finish<A>(steps: Generator<unknown, A>): A {
  for (;;) {
    const next = steps.next()
    if (next.done) return next.value
  }
}
