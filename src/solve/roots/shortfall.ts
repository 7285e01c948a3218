// Where a point that is no root falls short, in the words of equations.

import { largest, type Vector } from '../../linalg/vector.js'
import { coordinateName, functionBlocks } from '../../space/meaning.js'
import { dearJacobian } from '../linearise/field.js'
import { unitsOf } from '../linearise/sizes.js'
import { against } from '../linearise/terms.js'
import type { RootSystem } from './system.js'

export interface Shortfall {
  /** The equations that miss the tolerance, worst first, each with how far it is off. */
  readonly unmet: readonly string[]
  /** The unknowns that are on a bound. */
  readonly blocked: readonly string[]
}

/** A search that settles short of a root leaves the equations that it could meet about this much nearer than the worst. */
const minorShare = 1e-3

export function shortfallAt<V>(system: RootSystem<V>, point: V, tolerance: number): Shortfall {
  const { H, oracle, field, linear } = system
  const x = system.to(point).slice()
  const [value, rows] = [oracle.operator(x), field.rows(x)]
  const J = rows.every(Number.isFinite) && field.cost(x, rows) <= dearJacobian ? field.jacobian(x, rows) : undefined
  const { sizes, terms } = J ? unitsOf(J.matrix, x, rows) : { sizes: x, terms: x.map(() => H.norm(value)) }
  const shares = rows.map((row, i) => against(row, terms[i]))
  const floor = Math.max(tolerance, minorShare * Math.min(1, largest(shares)))
  const unmet = [...x.keys()].filter((i) => shares[i] > floor).sort((a, b) => shares[b] - shares[a] || a - b)
  const nameOf = (i: number): string =>
    functionBlocks(H).length > 0 ? `the equation of ${coordinateName(H, i)}` : `equation ${i + 1}`
  const on = (bounds: Vector, side: string): string[] =>
    [...x.keys()]
      .filter((j) => side === 'lower' || linear.lower[j] < linear.upper[j])
      .filter((j) => Math.abs(x[j] - bounds[j]) <= tolerance * Math.abs(sizes[j]))
      .map((j) => `${coordinateName(H, j)} is on its ${side} bound ${bounds[j]}`)
  return {
    unmet: unmet.map((i) => `${nameOf(i)} is off by ${Number(value[i].toPrecision(3))}`),
    blocked: [...on(linear.lower, 'lower'), ...on(linear.upper, 'upper')],
  }
}
