// Factors of any square matrix, dense or sparse, whichever is quicker.
import { DenseLu } from './dense/lu.js'
import { forEachEntry, type Matrix } from './matrix.js'
import { toDense } from './matrix-algebra.js'
import { SparseLdu } from './sparse/ldu.js'
import type { Vector } from './vector.js'

export interface Factors {
  /** Overwrites b with K⁻¹b. */
  solve(b: Vector): void
  /** Hands the memory on. The factors must not be used afterwards. */
  release(): void
}

/** Up to this order, dense factors cost less than finding a sparse ordering. */
const denseOrder = 60

/** Undefined if a pivot vanishes, or the factors would be too large. The entries of K should be scaled to about 1. */
export function factorise(K: Matrix): Factors | undefined {
  const n = K.rows
  if (K.kind === 'sparse' && n > denseOrder && K.values.length < 0.1 * n * n) {
    const factors = SparseLdu.analyse(n, (put) => forEachEntry(K, put))
    return factors?.factor(new Float64Array(n)) ? { solve: (b) => void factors.solve(b), release: () => {} } : undefined
  }
  const lu = new DenseLu()
  lu.reserve(n).data.set(toDense(K).values)
  return lu.factor() ? lu : undefined
}
