// Coordinates for the spaces that are made of spaces of coordinates.
import { assemble, forEachEntry, type Matrix } from '../linalg/matrix.js'
import type { Vector } from '../linalg/vector.js'
import type { CoordinateSpace } from './coordinate-space.js'

export function blockDiagonal(blocks: readonly Matrix[]): Matrix {
  const total = (side: 'rows' | 'columns'): number => blocks.reduce((sum, block) => sum + block[side], 0)
  return assemble(total('rows'), total('columns'), (put) => {
    let [top, left] = [0, 0]
    for (const block of blocks) {
      forEachEntry(block, (i, j, value) => put(top + i, left + j, value))
      top += block.rows
      left += block.columns
    }
  })
}

/** What a message calls coordinate k. */
export function coordinateName(H: CoordinateSpace, k: number): string {
  const { nodes } = H as { readonly nodes?: Vector }
  return H.nameOf?.(k) ?? (nodes ? `x(${Number(nodes[k].toPrecision(6))})` : `x[${k}]`)
}
