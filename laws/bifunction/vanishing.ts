// Whether f(x,y) is 0 in truth, and not only as it is computed.
import { between, type Pair } from '../search/geometry.js'
import type { Subject } from './subject.js'

/** The share of its size by which the last digits of a point may be off. */
const lastDigits = 4 * Number.EPSILON
/** The least power of the distance that counts as growth. */
const leastOrder = 0.2
/** Orders within this factor of each other are those of one power. */
const orderSpread = 1.5
/** The shares of the segment from which growth is looked for, and to which the end of the zero is found. */
const [growthFrom, edgeShare] = [[1e-7, 1e-5, 1e-3], 1e-12]
/** Beside a jump the blur is as large as f, which must be this many times smaller at the power's own zero. */
const leastGrowth = 1e3

/** Whether g grows as one power of t, over a factor of 64 from `from`. */
function isPower(g: (t: number) => number, from: number): boolean {
  const values = [1, 4, 16, 64].map((factor) => g(factor * from))
  const orders = values.slice(1).map((value, j) => Math.log(value / values[j]) / Math.log(4))
  return Math.min(...orders) > leastOrder && Math.max(...orders) < orderSpread * Math.min(...orders)
}

/**
 * Whether f(·,y) has a true zero at x, or within the last digits of x. From a true zero, f falls as a power of the
 * distance. Where it has only underflowed or cancelled, it comes back in steps or exponentially.
 */
export function vanishes<V>(f: Subject<V>, { x, y }: Pair<V>): boolean {
  const { H, size } = f.region
  const depth = (t: number): number => -(f.measure(between(H, x, y, t), y)?.value ?? Number.NaN)
  const here = depth(0)
  const blur = Math.abs(depth((lastDigits * H.norm(x)) / H.distance(x, y)) - here)
  const noise = lastDigits * H.norm(f.slope(x, x) ?? H.zero) * size(x, y)
  if (!(here <= noise + blur)) return false
  let edge = 0
  for (let step = 0.5; step > edgeShare; step /= 2) if (depth(edge + step) <= noise) edge += step
  const beyond = (t: number): number => depth(edge + t * (1 - edge))
  return growthFrom.some((from) => beyond(from) > leastGrowth * here && isPower(beyond, from))
}
