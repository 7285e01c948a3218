// The resolvent of F or of f, which no oracle has in closed form.
import type { Oracle } from '../../problem/oracle.js'
import { ProjectionError } from '../../set/convex-set.js'
import { sizeOf } from '../../space/hilbert-space.js'
import { allowedStrain, roundingMove } from './prediction.js'

/** An inner solve takes about 40·λL steps, so this serves up to λL = 10⁴. */
const mostSteps = 400_000
/** The moves of extragradient steps only shrink, so after this many in a row that do not, they are noise. */
const patience = 30
/** Noise above this share of the point is no rounding: F is not monotone, or not continuous. */
const mostNoise = Math.sqrt(Number.EPSILON)
/** The default λ, as a multiple of 1/L. A longer one saves outer steps, and spends as many inner ones. */
const defaultReach = 4
/** L is measured over this share of the point. */
const probeShare = 0.1

/** The oracle of 0 ∈ F + A, for an A that has this resolvent. */
export function forwardBackwardOracle<V>(oracle: Oracle<V>, resolvent: Oracle<V>['resolvent']): Oracle<V> {
  const { space: H, operator } = oracle
  return {
    ...oracle,
    prox: (a, c, lambda) => ({ at: a, y: resolvent(H.combine(1, c, -lambda, operator(a)), lambda), u: operator(a) }),
  }
}

/** A λ in the units of the problem, from F's slope along itself, or else from its size. Where F is 0, it is 1. */
export function defaultImplicitStep<V>({ space: H, operator, project }: Oracle<V>, start: V): number {
  const x = project(start)
  const Fx = operator(x)
  const bySize = sizeOf(H, x) / H.norm(Fx)
  if (!(bySize < Infinity)) return 1
  const y = project(H.combine(1, x, -probeShare * bySize, Fx))
  const bySlope = (defaultReach * H.distance(x, y)) / H.distance(Fx, operator(y))
  return bySlope > 0 && bySlope < Infinity ? bySlope : bySize
}

/**
 * The y with f(y,w) + ⟨y − z, w − y⟩/λ ≥ 0 for all w in C, to rounding. That problem is strongly monotone, so
 * extragradient steps converge to it linearly. They take the term in λ exactly.
 */
export function implicitStep<V>({ space: H, prox, mismatch }: Oracle<V>, z: V, lambda: number, guess: V = z): V {
  const direct = prox(z, z, lambda)
  if (H.norm(mismatch(direct)) === 0) return direct.y
  let [x, t, least, idle] = [guess, lambda, Infinity, 0]
  for (let count = 0; count < mostSteps && t > 0; count++) {
    const share = t / (t + lambda)
    const centre = H.combine(1 - share, x, share, z)
    const step = prox(x, centre, share * lambda)
    const [move, size] = [H.distance(x, step.y), Math.max(H.norm(x), H.norm(z))]
    if (move <= Number.EPSILON * size) return step.y
    const strain = (t * H.norm(mismatch(step))) / move
    if (!(strain <= allowedStrain) && !(move <= roundingMove * size)) {
      if (!Number.isFinite(H.norm(prox(x, x, t).u))) return H.scale(Number.NaN, z)
      t /= strain < Infinity ? strain / allowedStrain ** 2 : 2
      least = Infinity
      continue
    }
    idle = move < least ? 0 : idle + 1
    least = Math.min(least, move)
    if (idle > patience) {
      if (move <= mostNoise * size) return step.y
      break
    }
    x = prox(step.y, centre, share * lambda).y
  }
  throw new ProjectionError(
    'inexact',
    'the inner solve for the resolvent did not converge: take a shorter step, and check that F is monotone and continuous',
  )
}
