import { type Matrix, multiplyTransposed } from '../linalg/matrix.js'
import { clampInto, largest, type Vector } from '../linalg/vector.js'
import type { LinearConstraints } from './constraints.js'
import { equilibrate } from './equilibrate.js'
import { InteriorPoint } from './interior-point.js'
import { joined, type Kkt, kktOf } from './kkt.js'
import { guessSides, primalDualActiveSet, type Sides } from './primal-dual-active-set.js'

/** `exact`: up to rounding. `close`: the interior path was followed to its end, but no active set confirmed it. */
export type AffineAnswer =
  | { readonly outcome: 'exact' | 'close'; readonly point: PrimalDual }
  /** A Farkas vector over the coordinates' bounds, then the rows, signed like multipliers. */
  | { readonly outcome: 'empty'; readonly weights: Vector; readonly point?: undefined }
  /** A direction in which the set never ends, with ⟨Mx + q, ray⟩ < 0 all over it. */
  | { readonly outcome: 'unbounded'; readonly ray: Vector; readonly point?: undefined }
  | { readonly outcome: 'failed' | 'too large'; readonly point?: undefined }

export interface PrimalDual {
  readonly x: Vector
  /** A multiplier for each row, positive at an upper limit: Mx + q + Aᵀy is left to the bounds. */
  readonly y: Vector
  /** For the coordinates, then the rows: −1 if held at the lower limit or by an equation, 1 at the upper, 0 if free. */
  readonly sides: Int8Array
}

export type Guess = Pick<PrimalDual, 'x'> & Partial<PrimalDual>

/** Weights that combine the rows into one that no point of the box meets (Farkas's lemma). */
function contradiction({ n, A, low, high }: Kkt, point: Vector): Vector | undefined {
  const size = largest(point.subarray(n))
  const y = point.subarray(n).map((value) => (Math.abs(value) > 1e-12 * size ? value / size : 0))
  const weights = joined(
    multiplyTransposed(A, y).map((value) => -value),
    y,
  )
  // The multipliers are inexact, so a missing bound is taken to lie far outside the scale of the data.
  const far = 1e5 * Math.max(1, largest(point.subarray(0, n)))
  const support = weights.reduce(
    (sum, weight, k) => sum + weight * (weight > 0 ? Math.min(high[k], far) : Math.max(low[k], -far)),
    0,
  )
  return support < -1e-8 ? weights : undefined
}

/**
 * Finds x with ⟨Mx + q, y − x⟩ ≥ 0 for all y under linear constraints, for one M and many q: by a few active set steps
 * where a good guess is at hand, and otherwise by an interior path and then those steps. M need not be symmetric. If it
 * is not monotone, failure proves nothing. The generators yield after each factorisation.
 */
export class AffineInequality {
  factorisations = 0
  private rowFactor: Vector = new Float64Array(0)
  private unscaled: Kkt | undefined
  private scaled: Kkt | undefined
  private unit: Vector = new Float64Array(0)
  private forceFactor: Vector = this.unit
  private last: { readonly point: Vector; readonly sides: Sides } | undefined

  constructor(
    private readonly M: Matrix,
    private readonly constraints: LinearConstraints,
  ) {}

  *solve(q: Vector, guess: Guess): Generator<void, AffineAnswer> {
    const steps = this.attempt(q, guess.x)
    let next = steps.next()
    for (this.factorisations++; !next.done; next = steps.next()) yield void this.factorisations++
    for (const kkt of [this.unscaled, this.scaled]) kkt?.system.release()
    return next.value
  }

  private *attempt(q: Vector, guess: Vector): Generator<void, AffineAnswer> {
    const { M, constraints } = this
    const { lower, upper, A } = constraints
    if (A.rows === 0) {
      this.unscaled ??= kktOf(M, constraints)
      if (!this.unscaled) return { outcome: 'too large' }
      const x = guess.slice()
      const sides = guessSides(this.unscaled, q, x)
      if (yield* primalDualActiveSet(this.unscaled, q, x, sides, 3)) {
        return { outcome: 'exact', point: { x: clampInto(x, x, lower, upper), y: new Float64Array(0), sides } }
      }
    }
    const warm = yield* this.solveFromLast(q)
    if (warm && this.last) return this.answer('exact', this.last)
    const { unit, forceFactor, rowFactor, ...data } = equilibrate(M, q, constraints, guess)
    const kkt = kktOf(data.M, data.constraints)
    this.scaled = kkt
    this.unit = unit
    this.rowFactor = rowFactor
    this.forceFactor = forceFactor
    if (!kkt) return { outcome: 'too large' }
    const start = joined(
      guess.map((value, j) => value / unit[j]),
      new Float64Array(A.rows),
    )
    return yield* this.followPath(
      kkt,
      q.map((value, j) => value * forceFactor[j]),
      start,
    )
  }

  private *solveFromLast(q: Vector): Generator<void, Vector | undefined> {
    const { scaled, last } = this
    if (!scaled || !last) return undefined
    const force = q.map((value, j) => value * this.forceFactor[j])
    if (yield* primalDualActiveSet(scaled, force, last.point, last.sides, 3)) return last.point
    this.last = undefined
    return undefined
  }

  private *followPath(kkt: Kkt, q: Vector, point: Vector): Generator<void, AffineAnswer> {
    const path = new InteriorPoint(kkt, q, point)
    let close: { point: Vector; sides: Sides } | undefined
    let nextTry = 1e-7
    for (let iteration = 0, short = 0; iteration < 150 && short < 6; iteration++) {
      const length = path.step()
      if (length === 0 || largest(point) > 1e16) break
      if (kkt.A.rows > 0 && largest(point) > 1e5 && contradiction(kkt, point)) return this.failure(kkt, point)
      yield
      short = length < 0.02 ? short + 1 : 0
      const distance = Math.max(path.gap(), path.infeasibility)
      if (distance > nextTry) continue
      const trial = { point: point.slice(), sides: path.sides() }
      if (yield* primalDualActiveSet(kkt, q, trial.point, trial.sides, 1)) {
        this.last = trial
        return this.answer('exact', trial)
      }
      if (path.rowDefect() < 1e-7) close = { point: point.slice(), sides: path.sides() }
      nextTry = distance / 100
      if (distance < 1e-22 && close) break
    }
    if (close) return this.answer('close', close)
    return this.failure(kkt, point)
  }

  private failure(kkt: Kkt, point: Vector): AffineAnswer {
    const weights = (kkt.A.rows > 0 ? contradiction(kkt, point) : undefined)?.map((weight, k) =>
      k < kkt.n ? weight / this.unit[k] : weight * this.rowFactor[k - kkt.n],
    )
    return weights ? { outcome: 'empty', weights } : { outcome: 'failed' }
  }

  private answer(outcome: 'exact' | 'close', { point, sides }: { point: Vector; sides: Sides }): AffineAnswer {
    const x = this.unit.map((unit, j) => unit * point[j])
    const y = this.rowFactor.map((factor, i) => (point[x.length + i] * factor * this.unit[0]) / this.forceFactor[0])
    return {
      outcome,
      point: { x: clampInto(x, x, this.constraints.lower, this.constraints.upper), y, sides: sides.slice() },
    }
  }
}

/** Runs a generator to its end. */
export function finish<A>(steps: Generator<unknown, A>): A {
  for (;;) {
    const next = steps.next()
    if (next.done) return next.value
  }
}
