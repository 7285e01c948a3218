// A square system K·d = −r, factorised in units where it is well scaled.
import { type Factors, factorise } from '../../linalg/factorise.js'
import { assemble, forEachEntry, type Matrix, multiply, zeros } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import type { Units } from './sizes.js'

/** Constraints may depend on each other, and this picks one of their many multipliers without moving x. */
const dualShift = 1e-14
/** Each pass shrinks the part of a step along a direction of stiffness σ below the shift by σ/shift. */
const filterPasses = 3

export interface Layout {
  /** The unknowns that are coordinates. Multipliers follow them. */
  readonly count: number
  /** The unknowns that have an equation of K. The rest are given their steps. */
  readonly free: Int32Array
}

function scaled(K: Matrix, { sizes, terms }: Units, { count, free }: Layout, shift: number): Matrix {
  const order = free.length
  const shiftOf = (i: number): number => (i < count ? shift : -dualShift)
  if (K.kind === 'dense') {
    const result = zeros(order, order)
    for (let r = 0; r < order; r++) {
      const [from, factor] = [free[r] * K.columns, 1 / (terms[free[r]] || 1)]
      for (let c = 0; c < order; c++) result.values[r * order + c] = K.values[from + free[c]] * sizes[free[c]] * factor
      result.values[r * order + r] += shiftOf(free[r])
    }
    return result
  }
  const place = new Int32Array(K.rows).fill(-1)
  for (let r = 0; r < order; r++) place[free[r]] = r
  return assemble(order, order, (put) => {
    forEachEntry(K, (i, j, value) => {
      if (place[i] >= 0 && place[j] >= 0) put(place[i], place[j], (value * sizes[j]) / (terms[i] || 1))
    })
    for (let r = 0; r < order; r++) if (shiftOf(free[r]) !== 0) put(r, r, shiftOf(free[r]))
  })
}

export class ScaledSystem {
  /**
   * With a `shift`, directions in which K is much softer than that count as flat, and steps have no part along them.
   * Undefined if K cannot be factorised.
   */
  static of(K: Matrix, units: Units, layout: Layout, shift: number): ScaledSystem | undefined {
    const factors = layout.free.length > 0 ? factorise(scaled(K, units, layout, shift)) : { solve() {}, release() {} }
    return factors && new ScaledSystem(K, units, layout, shift, factors)
  }

  private constructor(
    private readonly K: Matrix,
    private readonly units: Units,
    private readonly layout: Layout,
    private readonly shift: number,
    private readonly factors: Factors,
  ) {}

  /** The step that cancels the free rows of r. `given` holds the steps of the other unknowns, if any are not 0. */
  step(r: Vector, given?: Vector): Vector {
    const { sizes, terms } = this.units
    const { free, count } = this.layout
    const pushed = given && multiply(this.K, given)
    const packed = new Float64Array(free.length)
    for (let k = 0; k < free.length; k++)
      packed[k] = -(r[free[k]] + (pushed ? pushed[free[k]] : 0)) / (terms[free[k]] || 1)
    this.factors.solve(packed)
    for (let pass = 0; pass < filterPasses && this.shift > 0; pass++) {
      const flat = packed.map((entry, k) => (free[k] < count ? this.shift * entry : 0))
      this.factors.solve(flat)
      for (let k = 0; k < free.length; k++) packed[k] -= flat[k]
    }
    const step = given ?? new Float64Array(r.length)
    for (let k = 0; k < free.length; k++) step[free[k]] = packed[k] * sizes[free[k]]
    return step
  }

  release(): void {
    this.factors.release()
  }
}
