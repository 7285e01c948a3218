// Segments and directions in any space.
import type { HilbertSpace } from '../../src/index.js'

export interface Pair<V> {
  readonly x: V
  readonly y: V
}

/** The point a share t of the way from x to y. Where they agree in a coordinate, so does it, exactly. */
export function between<V>(H: HilbertSpace<V>, x: V, y: V, t: number): V {
  if (t === 0 || t === 1) return t === 0 ? x : y
  return t <= 0.5 ? H.combine(1, x, t, H.subtract(y, x)) : H.combine(1, y, 1 - t, H.subtract(x, y))
}

export function midpoint<V>(H: HilbertSpace<V>, x: V, y: V): V {
  return between(H, x, y, 0.5)
}

/** x itself if it has no direction. */
export function unit<V>(H: HilbertSpace<V>, x: V): V {
  const length = H.norm(x)
  return 1 / length < Infinity && length < Infinity ? H.scale(1 / length, x) : x
}
