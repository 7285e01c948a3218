// Factors of any square matrix: dense, banded or multifrontal, whichever is quickest.
import { DenseLu } from './dense/lu.js'
import { forEachEntry, type Matrix, type SparseMatrix } from './matrix.js'
import { countNonzeros, toSparse } from './matrix-algebra.js'
import { type Factors, RefinedFactors, type RoughFactors } from './refinement.js'
import { bandFactors, narrowBand } from './sparse/band.js'
import { heaviestMatching, needsMatching, permuteRows } from './sparse/matching.js'
import { pivotedFactors } from './sparse/pivoting.js'

export type { Factors }

/** Up to this order, dense factors cost less than finding a sparse ordering. */
const denseOrder = 40
/** With this part of its entries nonzero, a matrix nearly always fills in. */
const denseShare = 0.1

/**
 * Undefined if K is singular or not finite, or its factors would be too large. Its entries should be scaled to about 1.
 * Solutions are refined until they are backward stable. The values of K may change afterwards, but not its pattern.
 */
export function factorise(K: Matrix): Factors | undefined {
  const n = K.rows
  const isDense = n <= denseOrder || countNonzeros(K) > denseShare * n * n
  const A = isDense ? K : toSparse(K)
  const rough = A.kind === 'sparse' && !isDense ? sparseFactors(A) : denseFactors(A)
  return rough && new RefinedFactors(A, rough)
}

function denseFactors(K: Matrix): RoughFactors | undefined {
  const n = K.rows
  const lu = new DenseLu()
  const { data } = lu.reserve(n)
  if (K.kind === 'dense') data.set(K.values)
  else {
    data.fill(0, 0, n * n)
    forEachEntry(K, (i, j, value) => {
      data[i * n + j] = value
    })
  }
  if (lu.factor()) return lu
  lu.release()
  return undefined
}

function sparseFactors(K: SparseMatrix): RoughFactors | undefined {
  const band = narrowBand(K)
  if (band) return bandFactors(K, band)
  if (!needsMatching(K)) return pivotedFactors(K)
  const rowOf = heaviestMatching(K)
  const factors = rowOf && pivotedFactors(permuteRows(K, rowOf))
  if (!factors) return undefined
  return {
    solve: (b) => {
      b.set(b.map((_, j) => b[rowOf[j]]))
      factors.solve(b)
    },
    tighten: () => factors.tighten(),
    release: () => factors.release(),
  }
}
