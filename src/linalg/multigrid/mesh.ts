// Where the coordinates lie that are values of functions, and the coarser meshes within theirs.
import { identityMatrix, RowWriter, type SparseMatrix } from '../matrix.js'
import { blockDiagonal, kronecker, transpose } from '../matrix-algebra.js'
import type { Vector } from '../vector.js'

/** Rising points, between which functions are linear. `pinned` is 1 if the outer two hold 0, and so are no nodes. */
export interface Axis {
  readonly edges: Vector
  readonly pinned: number
}

/** The axes of one function; the last runs fastest. A number has none. */
export type Grid = readonly Axis[]

export interface Coarsening {
  readonly mesh: Mesh
  /** From values at the coarse nodes to those at the fine ones, and its transpose. */
  readonly interpolation: SparseMatrix
  readonly restriction: SparseMatrix
  /** The fine node at each coarse one. */
  readonly kept: Int32Array
}

/** On a square, factors of fewer nodes cost less than the cycles that would replace them. */
const fewestForMultigrid = 5000

export const nodesOf = ({ edges, pinned }: Axis): number => edges.length - 2 * pinned
const countOf = (grid: Grid): number => grid.reduce((count, axis) => count * nodesOf(axis), 1)

const spacingOf = ({ edges }: Axis): number => (edges[edges.length - 1] - edges[0]) / (edges.length - 1)
const canCoarsen = ({ edges, pinned }: Axis): boolean => edges.length > (pinned ? 4 : 1)

/** Joins the cells in pairs, and an odd one to the last pair. A single cell leaves the constants. */
function halved(axis: Axis): { axis: Axis; interpolation: SparseMatrix } {
  const { edges, pinned } = axis
  const cells = (edges.length - 1) >> 1
  const coarse = {
    edges: new Float64Array(cells + 1).map((_, k) => edges[k < cells ? 2 * k : edges.length - 1]),
    pinned,
  }
  const writer = new RowWriter(nodesOf(axis), nodesOf(coarse), 2 * nodesOf(axis))
  for (let p = pinned; p < edges.length - pinned; p++) {
    const k = Math.max(0, Math.min(p >> 1, cells - 1))
    const share = cells > 0 ? (edges[p] - coarse.edges[k]) / (coarse.edges[k + 1] - coarse.edges[k]) : 0
    if (k >= pinned) writer.put(k - pinned, 1 - share)
    if (k < cells - pinned) writer.put(k + 1 - pinned, share)
    writer.endRow()
  }
  return { axis: coarse, interpolation: writer.finish() }
}

/** A sweep smooths only along the short sides of the cells, so the long sides wait until they are about as short. */
function coarsened(grid: Grid): { grid: Grid; interpolation: SparseMatrix } {
  const shortest = Math.min(...grid.filter(canCoarsen).map(spacingOf))
  const parts = grid.map((axis) =>
    canCoarsen(axis) && spacingOf(axis) <= Math.SQRT2 * shortest
      ? halved(axis)
      : { axis, interpolation: identityMatrix(nodesOf(axis)) },
  )
  const interpolations = parts.map(({ interpolation }) => interpolation)
  return {
    grid: parts.map(({ axis }) => axis),
    interpolation: parts.length > 0 ? interpolations.reduce(kronecker) : identityMatrix(1),
  }
}

export class Mesh {
  readonly size: number
  /** The most cells along an axis. */
  readonly cells: number
  private coarsening: Coarsening | undefined

  /** The grids follow each other in the coordinates. */
  constructor(readonly grids: readonly Grid[]) {
    this.size = grids.reduce((size, grid) => size + countOf(grid), 0)
    this.cells = grids.flat().reduce((most, { edges }) => Math.max(most, edges.length - 1), 1)
  }

  get isLine(): boolean {
    return this.grids.every((grid) => grid.length <= 1)
  }

  /** Whether cycles are quicker than factors, which along a line do not fill in at all. */
  get suitsMultigrid(): boolean {
    return this.size >= fewestForMultigrid && !this.isLine
  }

  /** Undefined for the coarsest. */
  coarser(): Coarsening | undefined {
    if (this.coarsening || !this.grids.flat().some(canCoarsen)) return this.coarsening
    const parts = this.grids.map(coarsened)
    const interpolation =
      parts.length > 1 ? blockDiagonal(parts.map((part) => part.interpolation)) : parts[0].interpolation
    const restriction = transpose(interpolation) as SparseMatrix
    const kept = new Int32Array(restriction.rows)
    for (let k = 0, p = 0; k < kept.length; k++)
      for (; p < restriction.rowStart[k + 1]; p++) if (restriction.values[p] === 1) kept[k] = restriction.columnOf[p]
    this.coarsening = { mesh: new Mesh(parts.map(({ grid }) => grid)), interpolation, restriction, kept }
    return this.coarsening
  }
}
