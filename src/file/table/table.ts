// What the readers of tables give.
import type { Matrix } from '../../linalg/matrix.js'

/** A row or a column that was kept or left out, where the file could mean the opposite. */
export interface Query {
  readonly about: 'rows' | 'columns'
  readonly message: string
  /** Plain tables raise it too, as one that starts with 0 does. */
  readonly isFaint?: boolean
}

export interface Table {
  readonly matrix: Matrix
  readonly queries: readonly Query[]
  /** Where ∞ and −∞ first stand. */
  readonly infinite: ReadonlyMap<number, string>
}

/** Why a sparse matrix has no entry at (i, j), if it has none. */
export function positionFault(i: number, j: number, rows: number, columns: number): string | undefined {
  if (Number.isInteger(i) && Number.isInteger(j) && i >= 1 && i <= rows && j >= 1 && j <= columns) return undefined
  return `(${i}, ${j}) is outside a ${rows}×${columns} matrix, whose positions count from 1`
}
