// Dense quadratic programs.
import { factorCholesky, solveLower, solveLowerTransposed } from '../../linalg/dense/cholesky.js'
import { borrowHeap, type Heap, returnHeap } from '../../linalg/kernel/heap.js'
import { forEachEntry, type Matrix } from '../../linalg/matrix.js'
import { toDense } from '../../linalg/matrix-algebra.js'
import { clampInto, type Vector } from '../../linalg/vector.js'
import type { LinearConstraints } from '../constraints.js'
import { DualActiveSet, type QpOutcome } from './dual-active-set.js'

function transposeInto(target: Vector, stride: number, A: Matrix): void {
  const { rows, columns, values } = A
  if (A.kind === 'dense') {
    for (let j = 0; j < columns; j++) for (let i = 0; i < rows; i++) target[j * stride + i] = values[i * columns + j]
    return
  }
  forEachEntry(A, (i, j, value) => {
    target[j * stride + i] = value
  })
}

function scaleAndAddSquares(row: Vector, factor: number, squares: Vector): void {
  for (let i = 0; i < row.length; i++) {
    const value = factor * row[i]
    row[i] = value
    squares[i] += value * value
  }
}

function scaleColumns(rows: Vector, factors: Vector): void {
  for (let k = 0; k < rows.length; ) for (let i = 0; i < factors.length; i++) rows[k++] *= factors[i]
}

/**
 * min ½xᵀHx + cᵀx under linear constraints, for one positive definite H and many c. With H = LLᵀ and w = Lᵀx it is a
 * projection, so the factor and the transformed constraints are computed once.
 */
export class DenseQp {
  private readonly heap: Heap
  private readonly solver: DualActiveSet
  private readonly n: number
  /** The coordinates that have a bound; each is one more constraint after the rows. */
  private readonly bounded: number[] = []
  /** L, where H is diagonal. */
  private roots: Vector | undefined
  private isContradictory = false
  /** What each transformed constraint was multiplied by, to have length 1. */
  private scales: Vector = new Float64Array(0)

  constructor(private readonly constraints: LinearConstraints) {
    const { lower, upper, A } = constraints
    const n = lower.length
    for (let j = 0; j < n; j++) if (lower[j] > -Infinity || upper[j] < Infinity) this.bounded.push(j)
    const m = A.rows + this.bounded.length
    this.n = n
    this.heap = borrowHeap(n * n + DualActiveSet.space(n, m))
    this.solver = new DualActiveSet(this.heap, n * n, n, m)
  }

  /** Whether the last solution was the unconstrained minimiser. */
  get isInterior(): boolean {
    return this.solver.active.length === 0
  }

  /** Hands the memory on. The program must not be used afterwards. */
  release(): void {
    returnHeap(this.heap)
  }

  /** Sets H, a matrix or a diagonal, and keeps the active set. False if H is not positive definite. */
  factor(hessian: Matrix | Vector): boolean {
    const { heap, n, solver } = this
    this.roots = hessian instanceof Float64Array ? hessian.map(Math.sqrt) : undefined
    if (!(hessian instanceof Float64Array)) {
      heap.data.set(toDense(hessian).values)
      if (!factorCholesky(heap, n, solver.w)) return false
    }
    this.transformConstraints()
    solver.restart(solver.active)
    return true
  }

  solve(linear: Vector, out: Vector): QpOutcome {
    const { heap, n, solver, roots, bounded } = this
    const { lower, upper, A } = this.constraints
    const { data } = heap
    if (this.isContradictory) return 'empty'
    for (let j = 0; j < n; j++) data[solver.point + j] = roots ? -linear[j] / roots[j] : -linear[j]
    if (!roots) solveLower(heap, n, solver.point)
    const isWarm = !this.isInterior
    let outcome = solver.solve()
    if (outcome !== 'solved' && isWarm) {
      solver.restart([])
      outcome = solver.solve()
    }
    if (!roots) solveLowerTransposed(heap, n, solver.w)
    for (let j = 0; j < n; j++) out[j] = roots ? data[solver.w + j] / roots[j] : data[solver.w + j]
    if (bounded.length > 0) clampInto(out, out, lower, upper)
    for (const { index, sign } of solver.active) {
      if (index >= A.rows) out[bounded[index - A.rows]] = (sign > 0 ? upper : lower)[bounded[index - A.rows]]
    }
    return outcome
  }

  /** After a solve, the λ for which Hx + c + Aᵀλ is left to the bounds. It is 0 for a row that is not active. */
  rowMultipliers(): Vector {
    const multipliers = new Float64Array(this.constraints.A.rows)
    this.solver.active.forEach(({ index, sign }, position) => {
      if (index < multipliers.length)
        multipliers[index] = sign * this.scales[index] * this.solver.multiplierAt(position)
    })
    return multipliers
  }

  /** After a solve, −1 or 1 for each coordinate and then each row that is held at its lower or upper limit. */
  sides(): Int8Array {
    const { rows } = this.constraints.A
    const sides = new Int8Array(this.n + rows)
    for (const { index, sign } of this.solver.active)
      sides[index < rows ? this.n + index : this.bounded[index - rows]] = sign
    return sides
  }

  /** Fills the solver's normals with L⁻¹Aᵀ, each column scaled to length 1. */
  private transformConstraints(): void {
    const { n, solver, roots, bounded } = this
    const { lower, upper, A, rowLower, rowUpper } = this.constraints
    const { data, kernels } = this.heap
    const { normals, low, high } = solver
    const m = low.length
    transposeInto(data.subarray(normals, normals + n * m).fill(0), m, A)
    bounded.forEach((j, k) => {
      data[normals + j * m + A.rows + k] = 1
    })
    const lengths = new Float64Array(m)
    this.scales = lengths
    for (let j = 0, row = normals; j < n; j++, row += m) {
      if (!roots) kernels.gemvTransposed(j, m, -1, normals, m, j * n, row)
      const inverse = 1 / (roots ? roots[j] : data[j * n + j])
      scaleAndAddSquares(data.subarray(row, row + m), inverse, lengths)
    }
    for (let i = 0; i < m; i++) {
      const least = i < A.rows ? rowLower[i] : lower[bounded[i - A.rows]]
      const most = i < A.rows ? rowUpper[i] : upper[bounded[i - A.rows]]
      if (least > most || (lengths[i] === 0 && (least > 0 || most < 0))) this.isContradictory = true
      lengths[i] = lengths[i] > 0 ? 1 / Math.sqrt(lengths[i]) : 1
      low[i] = least * lengths[i]
      high[i] = most * lengths[i]
    }
    scaleColumns(data.subarray(normals, normals + n * m), lengths)
  }
}
