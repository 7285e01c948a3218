import type { SparseMatrix } from '../matrix.js'
import { mostDoubles } from '../portable/common.js'
import type { Factors } from '../refinement.js'
import { borrowMachine } from './machine.js'

/** How many diagonals lie under and over the main one. */
export interface Bandwidths {
  readonly below: number
  readonly above: number
}

/** Up to this many diagonals, scalar work on the whole band takes less time than dense fronts do. */
const widestBand = 20

export function narrowBand({ rows, rowStart, columnOf }: SparseMatrix): Bandwidths | undefined {
  let below = 0
  let above = 0
  for (let i = 0; i < rows; i++) {
    if (rowStart[i] === rowStart[i + 1]) continue
    below = Math.max(below, i - columnOf[rowStart[i]])
    above = Math.max(above, columnOf[rowStart[i + 1] - 1] - i)
    if (below + above > widestBand) return undefined
  }
  return { below, above }
}

/** Undefined if a pivot is zero or not finite. */
export function bandFactors(
  K: SparseMatrix,
  { below, above }: Bandwidths,
  borrow: typeof borrowMachine = borrowMachine,
): Factors | undefined {
  const n = K.rows
  const bytes = 8 * n * (2 * below + above + 4) + 12 * K.values.length
  if (bytes > 8 * mostDoubles) return undefined
  const machine = borrow(bytes)
  const { code } = machine
  const values = machine.vector(K.values.length)
  const x = machine.vector(n)
  const band = code.newBand(n, below, above)
  values.view.set(K.values)
  if (!code.factorBand(band, machine.share(K.rowStart), machine.share(K.columnOf), values.handle)) {
    machine.release()
    return undefined
  }
  return {
    solve: (b) => {
      x.view.set(b)
      code.solveBand(band, x.handle)
      b.set(x.view)
    },
    release: () => machine.release(),
  }
}
