import { assemble, type Matrix, zeros } from '../../linalg/matrix.js'
import { countNonzeros, toSparse } from '../../linalg/matrix-algebra.js'
import { largest, type Vector } from '../../linalg/vector.js'
import type { LinearConstraints } from '../../program/constraints.js'

/** More evaluations than this for one Jacobian would cost more than Krylov steps do. */
export const mostDifferences = 1200

/** A map near the point x, where its value is `value`. */
export interface Neighbourhood {
  readonly F: (x: Vector) => Vector
  readonly x: Vector
  readonly value: Vector
  readonly constraints: LinearConstraints
}

/** Steps that stay within the bounds. */
function stepsAt({ x, constraints: { upper } }: Neighbourhood): Vector {
  const floor = 0.01 * Math.max(1e-2, largest(x))
  return x.map((entry, j) => {
    const h = 1e-6 * Math.max(Math.abs(entry), floor)
    return entry + (entry + h > upper[j] ? -h : h) - entry
  })
}

/** The change of F when every `period`-th coordinate from `first` takes its step; zeros if F is not finite there. */
function changeOf({ F, x, value }: Neighbourhood, step: (j: number) => number, first: number, period: number): Vector {
  const moved = x.slice()
  for (let j = first; j < x.length; j += period) moved[j] += step(j)
  const change = F(moved).map((entry, i) => entry - value[i])
  return Number.isFinite(largest(change)) ? change : change.fill(0)
}

/** How far from the diagonal the Jacobian reaches, judged from a few columns. */
export function bandwidthOf(near: Neighbourhood): number {
  const n = near.x.length
  const steps = stepsAt(near)
  let reach = 0
  for (const j of [0, 0.382, 0.618, 1].map((share) => Math.round(share * (n - 1)))) {
    changeOf(near, () => steps[j], j, n).forEach((entry, i) => {
      if (entry !== 0) reach = Math.max(reach, Math.abs(i - j))
    })
  }
  return reach
}

/** Columns further apart than the band is wide share an evaluation (Curtis, Powell and Reid 1974). */
export function bandedJacobian(near: Neighbourhood, reach: number): Matrix {
  const n = near.x.length
  const [steps, period] = [stepsAt(near), 2 * reach + 1]
  const [rows, columns, values]: number[][] = [[], [], []]
  for (let first = 0; first < period; first++) {
    changeOf(near, (j) => steps[j], first, period).forEach((entry, i) => {
      const j = first + period * Math.round((i - first) / period)
      if (entry === 0 || j < 0 || j >= n) return
      rows.push(i)
      columns.push(j)
      values.push(entry / steps[j])
    })
  }
  return assemble(n, n, (put) => {
    for (let k = 0; k < values.length; k++) put(rows[k], columns[k], values[k])
  })
}

/** One evaluation for each coordinate. */
export function fullJacobian(near: Neighbourhood): Matrix {
  const { x, constraints } = near
  const n = x.length
  const steps = stepsAt(near)
  const jacobian = zeros(n, n)
  for (let j = 0; j < n; j++) {
    let h = steps[j]
    let change = changeOf(near, () => h, j, n)
    // Logarithms and roots bend sharply just above a bound, where a far shorter step changes F nearly as much.
    const short = 1e-3 * (x[j] - constraints.lower[j])
    const bent = short > 0 && short < h / 2 ? changeOf(near, () => short, j, n) : undefined
    if (bent && largest(bent) > 1e-4 * largest(change)) [h, change] = [short, bent]
    for (let i = 0; i < n; i++) jacobian.values[i * n + j] = change[i] / h
  }
  return n > 40 && countNonzeros(jacobian) < 0.05 * n * n ? toSparse(jacobian) : jacobian
}
