import type { Oracle } from '../../problem/oracle.js'
import type { Prediction } from './prediction.js'

/** d = x − y − λ(u − v) and ρ = ⟨x − y, d⟩ / ‖d‖². Where y = x, ρ is 0, so that z = x and the run goes on. */
export function contraction<V>(
  oracle: Oracle<V>,
  x: V,
  { step, lambda, mismatch }: Prediction<V>,
): { d: V; rho: number } {
  const H = oracle.space
  const gap = H.subtract(x, step.y)
  const d = H.combine(1, gap, -lambda, mismatch ?? oracle.mismatch(step))
  const square = H.inner(d, d)
  return { d, rho: square === 0 ? 0 : H.inner(gap, d) / square }
}
