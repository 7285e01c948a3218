// Levenberg and Marquardt's steps within the linear constraints. They need no regular Jacobian, so they also find a root
// that is one of many, or that only the set singles out.

import { chained } from '../../linalg/blocks.js'
import { factorise } from '../../linalg/factorise.js'
import { assemble, forEachEntry, type Matrix, multiply } from '../../linalg/matrix.js'
import { scaleMatrix } from '../../linalg/matrix-algebra.js'
import { combineInto, largest, type Vector } from '../../linalg/vector.js'
import { AffineInequality, finish } from '../../program/affine-inequality.js'
import { type LinearConstraints, violation } from '../../program/constraints.js'
import { combineLinear, shiftLinear } from '../../set/description/combine.js'
import { roundingLevel } from '../linearise/rounding.js'
import { lengthIn, type Stepper, type Tangent } from './descent.js'
import type { System } from './system.js'

/** The damping is a multiple of the residual, so that the steps end as quickly as Newton's: the first, and its range. */
const [firstDamping, leastDamping, mostDamping] = [1e-2, 1e-8, 1e30]
/** The damping changes by this factor, and by its powers while steps fail. */
const dampingFactor = 4
/** The shares of the foretold fall that a step must bring, that leave the damping as it is, and that ease it. */
const [sufficient, fair, good] = [1e-3, 1 / 4, 3 / 4]
/** The residual is at its least once no step promises this share of it. */
const slightFall = 1e-4
/** Of a step that ends on a bound where F is undefined. */
const shortOfBound = 0.9

/** The constraints on a step in the units of the unknowns, followed by as many free residuals. */
function roomAt(linear: LinearConstraints, { x, sizes }: Tangent): LinearConstraints {
  const { lower, upper, A, ...rows } = shiftLinear(
    linear,
    x.map((entry) => -entry),
  )
  const inUnits = (limits: Vector): Vector => limits.map((limit, j) => limit / sizes[j])
  const part = { ...rows, lower: inUnits(lower), upper: inUnits(upper), A: scaleMatrix(undefined, A, sizes) }
  return combineLinear(2 * x.length, [{ part, from: 0, to: x.length }])
}

/** [μ Kᵀ; −K 1], whose unknowns are the step and the residual. It is as sparse as K, which KᵀK is not. */
function augmented(K: Matrix, mu: number): Matrix {
  const n = K.rows
  return assemble(2 * n, 2 * n, (put) => {
    for (let j = 0; j < 2 * n; j++) put(j, j, j < n ? mu : 1)
    forEachEntry(K, (i, j, value) => {
      put(j, n + i, value)
      put(n + i, j, -value)
    })
  })
}

/** The inequality of Mu + load under the constraints. Mostly none binds, and one factorisation is enough. */
function solveWithin(room: LinearConstraints, M: Matrix, load: Vector): Vector | undefined {
  const factors = factorise(M)
  if (!factors) return undefined
  const free = load.map((entry) => -entry)
  try {
    factors.solve(free)
  } finally {
    factors.release()
  }
  if (violation(room, free) === 0) return free
  return finish(new AffineInequality(M, room).solve(load, { x: new Float64Array(load.length) })).point?.x
}

export function leastSquares(system: System): Stepper {
  let damping = firstDamping
  return (here) => {
    const { x, value, J, sizes, terms } = here
    const weights = terms.map((size) => 1 / (size || 1))
    const [K, room] = [scaleMatrix(weights, J, sizes), roomAt(system.linear, here)]
    const load = chained([new Float64Array(x.length), value.map((row, i) => -row * weights[i])])
    const now = lengthIn(terms, value)
    for (let growth = dampingFactor; damping < mostDamping; damping *= growth, growth *= 2) {
      const mu = Math.max(damping * largest(load), roundingLevel)
      const scaled = solveWithin(room, augmented(K, mu), load)
      if (!scaled) continue
      const step = scaled.slice(0, x.length).map((entry, j) => entry * sizes[j])
      const foretold = 1 - lengthIn(terms, combineInto(value.slice(), 1, value, 1, multiply(J, step))) / now
      if (!(foretold > slightFall / Math.max(1, mu))) return undefined
      const { lower, upper } = system.linear
      const aim = (share: number): Vector =>
        x.map((entry, j) => Math.max(lower[j], Math.min(upper[j], entry + share * step[j])))
      const next = system.at(aim(1)) ?? system.at(aim(shortOfBound))
      const share = next ? (1 - lengthIn(terms, next.value) / now) / foretold : 0
      if (!(share > sufficient)) continue
      if (share < fair) damping *= dampingFactor
      if (share > good) damping = Math.max(leastDamping, damping / dampingFactor)
      return next
    }
    return undefined
  }
}
