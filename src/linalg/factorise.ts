// Factors of any square matrix: banded, dense or multifrontal, whichever is quickest.
import { DenseLu } from './dense/lu.js'
import { forEachEntry, type Matrix, type SparseMatrix } from './matrix.js'
import { countNonzeros, toSparse } from './matrix-algebra.js'
import { type Factors, Refinement, type RoughFactors, refinementBytes } from './refinement.js'
import { bandBytes, bandFactors, cheapBand } from './sparse/band.js'
import { borrowMachine, mostBytes } from './sparse/machine.js'
import { heaviestMatching, needsMatching, permuteRows } from './sparse/matching.js'
import { pivotedFactors, type SparseFactors } from './sparse/pivoting.js'
import { gathered } from './vector.js'

export type { Factors }

/** With this part of its entries nonzero, a matrix nearly always fills in. */
const denseShare = 0.1
/** From this many multiplications for each entry on, a matching and a new analysis cost less than delayed pivots. */
const workForMatching = 200
/** Delays make factors several times dearer, so an order of the rows that needs none may plan this many times the work. */
const costOfDelays = 4

/**
 * Undefined if K is singular or not finite, or its factors would be too large. Its entries should be scaled to about 1.
 * Solutions are refined until they are backward stable. The values of K may change afterwards.
 */
export function factorise(K: Matrix, borrow: typeof borrowMachine = borrowMachine): Factors | undefined {
  const band = cheapBand(K)
  const isDense = !band && countNonzeros(K) > denseShare * K.rows ** 2
  if (!band && !isDense && K.kind === 'dense') return factorise(toSparse(K), borrow)
  const spareBytes = band ? bandBytes(K.rows, band) : 0
  if (spareBytes + refinementBytes(K) > mostBytes / 2) return undefined
  const refinement = new Refinement(K, spareBytes, borrow)
  const { machine, system } = refinement
  let rough: RoughFactors | undefined
  if (machine.code.isAllFinite(system)) {
    if (band) rough = bandFactors(machine, system, band)
    else rough = K.kind === 'sparse' && !isDense ? sparseFactors(K) : denseFactors(K)
  }
  if (!rough) machine.release()
  return rough && refinement.around(rough)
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
  if (lu.factor()) return { solve: ({ view }) => lu.solve(view), release: () => lu.release() }
  lu.release()
  return undefined
}

function matchedFactors(K: SparseMatrix, mostWork?: number): SparseFactors | undefined {
  const rowOf = heaviestMatching(K)
  const factors = rowOf && pivotedFactors(permuteRows(K, rowOf), mostWork)
  if (!factors) return undefined
  return {
    ...factors,
    solve: (b) => {
      b.view.set(gathered(b.view, rowOf))
      factors.solve(b)
    },
  }
}

/** Where dear factors prove unstable, another order of the rows is tried before stricter pivoting. */
function sparseFactors(K: SparseMatrix): RoughFactors | undefined {
  if (needsMatching(K)) return matchedFactors(K)
  const first = pivotedFactors(K)
  if (!first || first.work < workForMatching * K.values.length) return first
  let factors = first
  let unmatched: SparseMatrix | undefined = { ...K, values: K.values.slice() }
  return {
    solve: (b) => factors.solve(b),
    release: () => factors.release(),
    tighten: () => {
      const matched = unmatched && matchedFactors(unmatched, costOfDelays * first.work)
      unmatched = undefined
      if (!matched) return factors.tighten()
      factors.release()
      factors = matched
      return true
    },
  }
}
