// Linear systems that are known only by their products.
import type { HilbertSpace } from '../../space/hilbert-space.js'

/** A pass of orthogonalisation that keeps less than this share of the length has lost a digit. */
const keptShare = 0.1
/** The work of a solve grows with the square of its steps. */
const mostSteps = 400
/** The basis may fill 128 MB, but with fewer steps than the second a solve gains nothing. */
const [basisEntries, fewestSteps] = [2 ** 24, 20]

/** The s of least ‖b − As‖ in a Krylov space, as coefficients of an orthonormal basis. */
export interface KrylovSolution<V> {
  readonly basis: readonly V[]
  readonly coefficients: readonly number[]
  /** The least stiffness of A that it met. */
  readonly softest: number
}

export interface KrylovLimits {
  /** The ‖b − As‖ that is enough. */
  readonly target: number
  readonly mostSteps: number
  /** It stops at a direction in which A is too flat to cancel what is left of b within this. */
  readonly longestMove: number
}

/** Takes from v its parts along the basis, with a second pass where the first loses digits. */
function orthogonalise<V>(H: HilbertSpace<V>, v: V, basis: readonly V[]): { rest: V; length: number; parts: number[] } {
  const parts = basis.map(() => 0)
  let [rest, length] = [v, H.norm(v)]
  for (let pass = 0, before = Infinity; pass < 2 && length < keptShare * before; pass++) {
    const weights = basis.map((unit) => -H.inner(unit, rest))
    rest = H.linearCombination([...weights, 1], [...basis, rest])
    for (let i = 0; i < parts.length; i++) parts[i] -= weights[i]
    before = length
    length = H.norm(rest)
  }
  return { rest, length, parts }
}

/** GMRES (Saad and Schultz 1986) in any space. */
export function gmres<V>(H: HilbertSpace<V>, apply: (v: V) => V, b: V, limits: KrylovLimits): KrylovSolution<V> {
  const basis: V[] = []
  const columns: number[][] = []
  const rotations: (readonly [number, number])[] = []
  const side: number[] = []
  let left = H.norm(b)
  let [next, scale, softest] = [b, 1 / left, Infinity]
  for (let k = 0; k < limits.mostSteps && Math.abs(left) > limits.target; k++) {
    const unit = H.scale(scale, next)
    const { rest, length, parts: column } = orthogonalise(H, apply(unit), [...basis, unit])
    rotations.forEach(([c, s], i) => {
      ;[column[i], column[i + 1]] = [c * column[i] + s * column[i + 1], c * column[i + 1] - s * column[i]]
    })
    const diagonal = Math.hypot(column[k], length)
    if (!(Math.abs(left) <= limits.longestMove * diagonal)) break
    softest = Math.min(softest, diagonal)
    const c = column[k] / diagonal
    // The next direction faces what is left of b, so that a one-sided difference looks the way the step will go.
    const facing = c * left > 0 ? -1 : 1
    const s = (facing * length) / diagonal
    column[k] = diagonal
    basis.push(unit)
    columns.push(column)
    rotations.push([c, s])
    side.push(c * left)
    ;[next, scale, left] = [rest, facing / length, -s * left]
  }
  for (let k = side.length - 1; k >= 0; k--) {
    side[k] /= columns[k][k]
    for (let i = 0; i < k; i++) side[i] -= columns[k][i] * side[k]
  }
  return { basis, coefficients: side, softest: Math.min(softest, H.norm(b) / Math.hypot(...side)) }
}

/** The most steps worth taking: no more than are wanted, than the dimension, if it is known, nor than fit in memory. */
export function krylovLimit(dimension: number | undefined, wanted = Infinity): number {
  const room = dimension ? Math.min(dimension + 2, Math.max(fewestSteps, basisEntries / dimension)) : Infinity
  return Math.ceil(Math.min(wanted, mostSteps, room))
}
