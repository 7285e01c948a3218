// Tests and solves for symmetric matrices that should be positive.
import { factorCholesky, solveLower, solveLowerTransposed } from './dense/cholesky.js'
import { allocateHeap } from './kernel/heap.js'
import type { Matrix } from './matrix.js'
import { diagonalOf } from './matrix-algebra.js'
import { SparseLdu } from './sparse/ldu.js'
import { largest, type Vector } from './vector.js'

/** The shares of its own diagonal entry, and of the largest of all, by which rounding may have lowered a pivot. */
const [ofDiagonal, ofLargest] = [1e-9, 1e-14]

type Solver = (b: Vector) => Vector

function shiftedSolver(A: Matrix, shift: Vector): Solver | 'indefinite' | 'too large' {
  const n = A.rows
  if (A.kind === 'sparse') {
    const factors = SparseLdu.of(A)
    if (!factors) return 'too large'
    const isDefinite = factors.factor(shift) && factors.pivots.every((pivot) => pivot > 0)
    return isDefinite ? (b) => factors.solve(b.slice()) : 'indefinite'
  }
  const heap = allocateHeap(n * n + n)
  heap.data.set(A.values)
  for (let i = 0; i < n; i++) heap.data[i * n + i] += shift[i]
  if (!factorCholesky(heap, n, n * n)) return 'indefinite'
  return (b) => {
    heap.data.set(b, n * n)
    solveLower(heap, n, n * n)
    solveLowerTransposed(heap, n, n * n)
    return heap.data.slice(n * n)
  }
}

/** b ↦ A⁻¹b for a symmetric A; undefined unless A is positive definite. */
export function positiveDefiniteSolver(A: Matrix): Solver | undefined {
  const solver = shiftedSolver(A, new Float64Array(A.rows))
  if (solver === 'too large') throw new RangeError(`a sparse ${A.rows}×${A.rows} matrix fills in too much to factorise`)
  return solver === 'indefinite' ? undefined : solver
}

/** False if the symmetric A is shown to have a negative eigenvalue, beyond the rounding of its entries. */
export function isPositiveSemidefinite(A: Matrix): boolean {
  const floor = ofLargest * largest(A.values)
  const shift = diagonalOf(A).map((value) => ofDiagonal * Math.abs(value) + floor)
  return floor === 0 || shiftedSolver(A, shift) !== 'indefinite'
}
