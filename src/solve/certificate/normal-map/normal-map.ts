// Where the set is known only by its projection P, the problem is the one equation λF(P(z)) + z − P(z) = 0 (Robinson
// 1992). It reads F only within the set, and a row that the projection leaves alone keeps all its digits.
import type { HilbertSpace } from '../../../space/hilbert-space.js'

export interface NormalMap<V> {
  readonly space: HilbertSpace<V>
  /** The point under test, and the z that belongs to it. */
  readonly x: V
  readonly point: V
  /** P(z) */
  readonly locate: (z: V) => V
  readonly residual: (z: V) => V
  /** The residual's derivative at z, if F offers its own. P's is by a difference over `step`. */
  readonly product?: (z: V, step: number) => (v: V) => V
}

interface Terms<V> {
  readonly space: HilbertSpace<V>
  readonly F: (x: V) => V
  readonly derivative?: (x: V, v: V) => V
  readonly resolvent: (z: V, lambda: number) => V
}

export function normalMap<V>(
  { space: H, F, derivative, resolvent }: Terms<V>,
  x: V,
  Fx: V,
  lambda: number,
): NormalMap<V> {
  const locate = (z: V): V => resolvent(z, lambda)
  const aim = H.combine(1, x, -lambda, Fx)
  const residual = (z: V): V => {
    const y = locate(z)
    return H.combine(lambda, F(y), 1, H.subtract(z, y))
  }
  const product =
    derivative &&
    ((z: V, step: number) => {
      const y = locate(z)
      return (v: V): V => {
        const along = H.scale(1 / step, H.subtract(y, locate(H.combine(1, z, -step, v))))
        return H.combine(lambda, derivative(y, along), 1, H.subtract(v, along))
      }
    })
  return { space: H, x, point: H.add(x, H.subtract(aim, locate(aim))), locate, residual, product }
}
