// A row may be small only against slopes that F does not keep up: beside a pole, in noise, or so far out that the last
// digit spans a ripple. Some way off, such a row has changed by far less than they foretell, and by little more than it is.

import { multiply } from '../../../linalg/matrix.js'
import { largest, minus, raiseTo } from '../../../linalg/vector.js'
import { errorAllowance } from '../verdict.js'
import type { Comparison } from './comparison.js'

/** The share of each unknown's size that it is moved by. */
const way = 0.01
/** A row that changes by less than this share of what its slopes foretell has used up all the error that is allowed. */
const keptShare: number = 1 / errorAllowance
/** At a root, even a fifth root that rounding misses, a row is less than this share of its change. At a pole it is about all. */
const rootShare = 0.1

export function isOverrated(comparison: Comparison): boolean {
  const { chord, witness } = comparison
  const { residual, jacobian } = chord.equations
  const move = comparison.scattered()
  const [changes, foretold] = [0, 1].map(() => new Float64Array(move.length))
  for (const length of [way, -way]) {
    const there = chord.moved(witness.point, move, length)
    const change = minus(residual(there), witness.value)
    if (!Number.isFinite(largest(change))) continue
    raiseTo(changes, change)
    raiseTo(foretold, multiply(jacobian.matrix, minus(there, witness.point)))
  }
  return chord.free.some(
    (i) => changes[i] < keptShare * foretold[i] && Math.abs(witness.value[i]) > rootShare * changes[i],
  )
}
