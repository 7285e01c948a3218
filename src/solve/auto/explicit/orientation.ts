// The row of an unknown that no constraint touches is an equation, and may be written with either sign.

import { forEachEntry, type Matrix } from '../../../linalg/matrix.js'
import { diagonalOf, toSparse, transpose } from '../../../linalg/matrix-algebra.js'
import type { Vector } from '../../../linalg/vector.js'
import type { Conditions } from '../../../set/description/conditions.js'
import type { Balance, Station } from '../../linearise/optimality.js'

/** 1 for each unknown whose row is a plain equation; undefined if there is none. */
export function freeRows(
  { linear: { lower, upper }, curves }: Conditions,
  { normals }: Station,
): Uint8Array | undefined {
  if (curves) return undefined
  const isFree = new Uint8Array(lower.length)
  for (let j = 0; j < isFree.length; j++) if (lower[j] === -Infinity && upper[j] === Infinity) isFree[j] = 1
  forEachEntry(normals, (_i, j) => {
    isFree[j] = 0
  })
  return isFree.includes(1) ? isFree : undefined
}

/** A diagonal entry below this share of its row is too faint to say which way the row points. */
const faintDiagonal = 1e-6

/**
 * The signs that bring J nearest to monotone: each equation rises in its own unknown or, if it lacks that unknown,
 * answers the rows that it enters with the opposite sign. A monotone J keeps its signs. Undefined if none changes.
 */
export function orientation(J: Matrix, isFree: Uint8Array, { sizes, forces }: Balance): Vector | undefined {
  const diagonal = diagonalOf(J)
  const signs = diagonal.map((entry, j) =>
    !isFree[j] ? 1 : Math.abs(entry) * sizes[j] > faintDiagonal * forces[j] ? Math.sign(entry) : 0,
  )
  if (signs.includes(0)) {
    const [rows, columns] = [toSparse(J), toSparse(transpose(J))]
    const column = new Float64Array(J.rows)
    for (let j = 0; j < J.rows; j++) {
      if (signs[j] !== 0) continue
      for (let k = columns.rowStart[j]; k < columns.rowStart[j + 1]; k++)
        column[columns.columnOf[k]] = columns.values[k]
      let agreement = 0
      for (let k = rows.rowStart[j]; k < rows.rowStart[j + 1]; k++) {
        const i = rows.columnOf[k]
        agreement += (signs[i] * rows.values[k] * column[i] * sizes[i]) / forces[i]
      }
      for (let k = columns.rowStart[j]; k < columns.rowStart[j + 1]; k++) column[columns.columnOf[k]] = 0
      signs[j] = agreement > 0 ? -1 : 1
    }
  }
  return signs.includes(-1) ? signs : undefined
}
