// How far a primal–dual point is from meeting the optimality conditions, in units that do not favour any row.

import { transpose } from '../../../linalg/matrix-algebra.js'
import { dot, largest, type Vector } from '../../../linalg/vector.js'
import type { Balance, Optimality, Station } from '../../linearise/optimality.js'
import { matchingSizes } from '../../linearise/sizes.js'
import { against } from '../../linearise/terms.js'

export interface Iterate {
  readonly station: Station
  readonly y: Vector
  readonly sides?: Int8Array
}

const middle = (value: number, low: number, high: number): number => (value < low ? low : value > high ? high : value)
const ratio = (value: number, size: number): number => Math.sign(value) * against(value, size)

export class Misfit {
  private readonly prices: Vector

  constructor(
    private readonly optimality: Optimality,
    private readonly balance: Balance,
    { normals }: Station,
  ) {
    this.prices = normals.rows > 0 ? matchingSizes(transpose(normals), balance.forces) : balance.levels
  }

  /** For each unknown and each constraint, the lesser of its force and its room to yield to it. `pull` adds to F. */
  each({ station, y }: Iterate, pull?: Vector): Vector {
    const { optimality, prices } = this
    const { sizes, forces, levels } = this.balance
    const { lower, upper } = optimality.conditions.linear
    const { x } = station
    const unbalanced = optimality.unbalanced(station, y)
    const misfits = new Float64Array(x.length + y.length)
    for (let j = 0; j < x.length; j++) {
      const force = ratio(unbalanced[j] + (pull ? pull[j] : 0), forces[j])
      misfits[j] = middle(force, ratio(x[j] - upper[j], sizes[j]), ratio(x[j] - lower[j], sizes[j]))
    }
    for (let i = 0; i < y.length; i++) {
      const level = station.levels[i]
      misfits[x.length + i] = middle(
        ratio(-y[i], prices[i]),
        ratio(level - optimality.high[i], levels[i]),
        ratio(level - optimality.low[i], levels[i]),
      )
    }
    return misfits
  }

  worst(iterate: Iterate): number {
    return largest(this.each(iterate))
  }

  total(iterate: Iterate, pull?: Vector): number {
    const misfits = this.each(iterate, pull)
    return Math.sqrt(dot(misfits, misfits))
  }
}
