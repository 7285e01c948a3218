import { type Matrix, multiplyTransposed } from '../linalg/matrix.js'
import { clampInto, largest, type Vector } from '../linalg/vector.js'
import type { LinearConstraints } from './constraints.js'
import { equilibrate } from './equilibrate.js'
import { InteriorPoint } from './interior-point.js'
import { joined, type Kkt, kktOf } from './kkt.js'
import { guessSides, primalDualActiveSet, type Sides } from './primal-dual-active-set.js'

/** `exact`: up to rounding. `close`: the interior path was followed to its end, but no active set confirmed it. */
export type AffineAnswer =
  | { readonly outcome: 'exact' | 'close'; readonly x: Vector }
  | { readonly outcome: 'empty' | 'failed' | 'too large'; readonly x?: undefined }

/** Whether the multipliers combine the rows into one that no point of the box meets (Farkas's lemma). */
function provesEmpty({ n, A, low, high }: Kkt, point: Vector): boolean {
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
  return support < -1e-8
}

/**
 * Finds x with ⟨Mx + q, y − x⟩ ≥ 0 for all y under linear constraints, for one M and many q: by a few active set steps
 * where a good guess is at hand, and otherwise by an interior path and then those steps. M need not be symmetric. If it
 * is not monotone, failure proves nothing. The generators yield after each factorisation.
 */
export class AffineInequality {
  private unscaled: Kkt | undefined
  private scaled: Kkt | undefined
  private unit: Vector = new Float64Array(0)
  private forceFactor: Vector = this.unit
  private last: { readonly point: Vector; readonly sides: Sides } | undefined

  constructor(
    private readonly M: Matrix,
    private readonly constraints: LinearConstraints,
  ) {}

  *solve(q: Vector, guess: Vector): Generator<void, AffineAnswer> {
    const answer = yield* this.attempt(q, guess)
    for (const kkt of [this.unscaled, this.scaled]) kkt?.system.release()
    return answer
  }

  private *attempt(q: Vector, guess: Vector): Generator<void, AffineAnswer> {
    const { M, constraints } = this
    const { lower, upper, A } = constraints
    if (A.rows === 0) {
      this.unscaled ??= kktOf(M, constraints)
      if (!this.unscaled) return { outcome: 'too large' }
      const x = guess.slice()
      if (yield* primalDualActiveSet(this.unscaled, q, x, guessSides(this.unscaled, q, x), 3)) {
        return { outcome: 'exact', x: clampInto(x, x, lower, upper) }
      }
    }
    const warm = yield* this.solveFromLast(q)
    if (warm) return this.answer('exact', warm)
    const { unit, forceFactor, ...data } = equilibrate(M, q, constraints, guess)
    const kkt = kktOf(data.M, data.constraints)
    this.scaled = kkt
    this.unit = unit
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
    let close: Vector | undefined
    let nextTry = 1e-7
    for (let iteration = 0, short = 0; iteration < 150 && short < 6; iteration++) {
      const length = path.step()
      if (length === 0 || largest(point) > 1e16) break
      if (kkt.A.rows > 0 && largest(point) > 1e5 && provesEmpty(kkt, point)) return { outcome: 'empty' }
      yield
      short = length < 0.02 ? short + 1 : 0
      const distance = Math.max(path.gap(), path.infeasibility)
      if (distance > nextTry) continue
      const trial = { point: point.slice(), sides: path.sides() }
      if (yield* primalDualActiveSet(kkt, q, trial.point, trial.sides, 1)) {
        this.last = trial
        return this.answer('exact', trial.point)
      }
      if (path.rowDefect() < 1e-7) close = point.slice()
      nextTry = distance / 100
      if (distance < 1e-22 && close) break
    }
    if (close) return this.answer('close', close)
    return { outcome: kkt.A.rows > 0 && provesEmpty(kkt, point) ? 'empty' : 'failed' }
  }

  private answer(outcome: 'exact' | 'close', point: Vector): AffineAnswer {
    const x = this.unit.map((unit, j) => unit * point[j])
    return { outcome, x: clampInto(x, x, this.constraints.lower, this.constraints.upper) }
  }
}

/** Runs a generator to its end. */
export function finish<A>(steps: Generator<unknown, A>): A {
  for (;;) {
    const next = steps.next()
    if (next.done) return next.value
  }
}
