// A square system K·d = −r, factorised in units where it is well scaled.

import { type Factors, factorise } from '../../linalg/factorise.js'
import {
  assemble,
  type DenseMatrix,
  type EntryVisitor,
  forEachEntry,
  type Matrix,
  multiply,
  RowWriter,
  type SparseMatrix,
  zeros,
} from '../../linalg/matrix.js'
import { toDense } from '../../linalg/matrix-algebra.js'
import type { Mesh } from '../../linalg/multigrid/mesh.js'
import { Multigrid } from '../../linalg/multigrid/multigrid.js'
import { seededRandom } from '../../linalg/random.js'
import { combineInto, dot, gathered, scaleInto, type Vector } from '../../linalg/vector.js'
import { movesWithin } from './probes.js'
import { roundingLevel } from './rounding.js'
import type { Units } from './sizes.js'

/** Constraints may depend on each other, and this picks one of their many multipliers without moving x. */
const dualShift = 1e-14

/** Cycles are trusted once they leave this share of a random residual. A flat direction would keep 1/√n of it: far more. */
const testedShare = 1e-6
/** They then go on until one adds this share of a step, which leaves it right to three or four digits. */
const lastShare = 3e-3

export interface Layout {
  /** The unknowns that are coordinates. Multipliers follow them. */
  readonly count: number
  /** The unknowns that have an equation of K. The rest are given their steps. */
  readonly free: Int32Array
  /** Where the coordinates lie. */
  readonly mesh?: Mesh
}

const shiftAt = (i: number, count: number, shift: number): number => (i < count ? shift : -dualShift)

function scaledDense(K: DenseMatrix, { sizes, terms }: Units, { count, free }: Layout, shift: number): Matrix {
  const order = free.length
  const result = zeros(order, order)
  const [given, values, freeSizes] = [K.values, result.values, gathered(sizes, free)]
  for (let r = 0; r < order; r++) {
    const from = free[r] * K.columns
    const factor = 1 / (terms[free[r]] || 1)
    for (let c = 0, to = r * order; c < order; c++) values[to++] = given[from + free[c]] * freeSizes[c] * factor
    values[r * order + r] += shiftAt(free[r], count, shift)
  }
  return result
}

/** The diagonal is stored even where it is 0, so that the pattern does not depend on the shift. */
function scaledSparse(K: SparseMatrix, { sizes, terms }: Units, { count, free }: Layout, shift: number): Matrix {
  const order = free.length
  const place = new Int32Array(K.rows).fill(-1)
  for (let r = 0; r < order; r++) place[free[r]] = r
  const writer = new RowWriter(order, order, K.values.length + order)
  const writeRow = (r: number, i: number): void => {
    const factor = 1 / (terms[i] || 1)
    const end = K.rowStart[i + 1]
    let diagonal = shiftAt(i, count, shift)
    let isOwed = true
    for (let k = K.rowStart[i]; k < end; k++) {
      const j = K.columnOf[k]
      const value = K.values[k] === 0 ? 0 : K.values[k] * sizes[j] * factor
      if (j > i && isOwed) writer.store(r, diagonal)
      isOwed = j <= i
      if (j === i) diagonal += value
      else if (place[j] >= 0) writer.put(place[j], value)
    }
    if (isOwed) writer.store(r, diagonal)
    writer.endRow()
  }
  for (let r = 0; r < order; r++) writeRow(r, free[r])
  return writer.finish()
}

/** The free part of K in its units, with `shift` added to the diagonal of the coordinates. */
function scaled(K: Matrix, units: Units, layout: Layout, shift: number): Matrix {
  return K.kind === 'dense' ? scaledDense(K, units, layout, shift) : scaledSparse(K, units, layout, shift)
}

/** Four products of rounding meet in the two sums. */
function isSymmetricIn(K: Matrix, { sizes, terms }: Units): boolean {
  const random = seededRandom(1)
  const [u, v] = [0, 1].map(() => movesWithin(sizes, random))
  const [Ku, Kv] = [multiply(K, u), multiply(K, v)]
  return Math.abs(dot(v, Ku) - dot(u, Kv)) <= 4 * roundingLevel * dot(sizes, terms)
}

/** Solves with K + μ. Each of three more passes shrinks a part of stiffness σ < μ by σ/μ. */
function shiftedFactors(K: Matrix, { count, free }: Layout, shift: number): Factors | undefined {
  const factors = factorise(K)
  const flat = new Float64Array(free.length)
  const coordinates = free.findLastIndex((k) => k < count) + 1
  return (
    factors && {
      release: () => factors.release(),
      solve: (b) => {
        factors.solve(b)
        for (let pass = 0; pass < 3; pass++) {
          factors.solve(scaleInto(flat, shift, b).fill(0, coordinates))
          combineInto(b, 1, b, -1, flat)
        }
      },
    }
  )
}

/**
 * Tikhonov's least squares, through [K μ; −μ Kᵀ]. A second pass shrinks a part of stiffness σ < μ by σ²/μ² more. It costs
 * several times as much as a shift, which tells the same only if K is symmetric.
 */
function leastSquaresFactors(K: Matrix, shift: number): Factors | undefined {
  const n = K.rows
  const entries = (put: EntryVisitor): void => {
    forEachEntry(K, (i, j, value) => {
      put(2 * i, 2 * j, value)
      put(2 * j + 1, 2 * i + 1, value)
    })
    for (let i = 0; i < n; i++) {
      put(2 * i, 2 * i + 1, shift)
      put(2 * i + 1, 2 * i, -shift)
    }
  }
  const doubled = assemble(2 * n, 2 * n, entries)
  const factors = factorise(K.kind === 'dense' ? toDense(doubled) : doubled)
  const both = new Float64Array(2 * n)
  return (
    factors && {
      release: () => factors.release(),
      solve: (b) => {
        both.fill(0)
        for (let i = 0; i < n; i++) both[2 * i] = b[i]
        factors.solve(both)
        for (let i = 0; i < n; i++) b[i] = both[2 * i]
        both.fill(0)
        for (let i = 0; i < n; i++) both[2 * i + 1] = -shift * b[i]
        factors.solve(both)
        for (let i = 0; i < n; i++) b[i] -= both[2 * i]
      },
    }
  )
}

/** Cycles in the place of factors, if they converge. Should they fail later, and factors too, solutions are not numbers. */
function multigridFactors(K: Matrix, units: Units, layout: Layout, mesh: Mesh): Factors | undefined {
  const { free } = layout
  const multigrid = Multigrid.of(K, mesh)
  if (!multigrid) return undefined
  const held = new Uint8Array(K.rows).fill(1)
  for (let k = 0; k < free.length; k++) held[free[k]] = 0
  multigrid.hold(held)
  const [rows, step] = [new Float64Array(K.rows), new Float64Array(K.rows)]
  const random = seededRandom(1)
  for (const k of free) rows[k] = (2 * random() - 1) / Math.sqrt(multigrid.inverse[k])
  if (!(multigrid.solve(rows, step, { residual: testedShare ** 2 }) >= 0)) return undefined
  let direct: Factors | undefined | null
  return {
    release: () => direct?.release(),
    solve: (b) => {
      if (direct === undefined) {
        for (let k = 0; k < free.length; k++) rows[free[k]] = b[k] * (units.terms[free[k]] || 1)
        if (multigrid.solve(rows, step, { energy: lastShare ** 2 }) >= 0) {
          for (let k = 0; k < free.length; k++) b[k] = step[free[k]] / units.sizes[free[k]]
          return
        }
        direct = factorise(scaled(K, units, layout, 0)) ?? null
      }
      if (direct) direct.solve(b)
      else b.fill(Number.NaN)
    },
  }
}

function factorsOf(K: Matrix, units: Units, layout: Layout, shift: number): Factors | undefined {
  if (layout.free.length === 0) return { solve: () => {}, release: () => {} }
  const { mesh, count } = layout
  const cycles = shift === 0 && mesh?.suitsMultigrid && count === K.rows && multigridFactors(K, units, layout, mesh)
  if (shift === 0) return cycles || factorise(scaled(K, units, layout, 0))
  return isSymmetricIn(K, units)
    ? shiftedFactors(scaled(K, units, layout, shift), layout, shift)
    : leastSquaresFactors(scaled(K, units, layout, 0), shift)
}

export class ScaledSystem {
  /**
   * With a `shift`, directions in which K is much softer than that count as flat, and steps have no part along them.
   * Undefined if K cannot be factorised.
   */
  static of(K: Matrix, units: Units, layout: Layout, shift: number): ScaledSystem | undefined {
    const factors = factorsOf(K, units, layout, shift)
    return factors && new ScaledSystem(K, units, layout.free, factors)
  }

  private constructor(
    private readonly K: Matrix,
    private readonly units: Units,
    private readonly free: Int32Array,
    private readonly factors: Factors,
  ) {}

  /** The step that cancels the free rows of r. `given` holds the steps of the other unknowns, if any are not 0. */
  step(r: Vector, given?: Vector): Vector {
    const { free, units } = this
    const pushed = given && multiply(this.K, given)
    const packed = new Float64Array(free.length)
    for (let k = 0; k < free.length; k++)
      packed[k] = -(r[free[k]] + (pushed ? pushed[free[k]] : 0)) / (units.terms[free[k]] || 1)
    this.factors.solve(packed)
    const step = given ?? new Float64Array(r.length)
    for (let k = 0; k < free.length; k++) step[free[k]] = packed[k] * units.sizes[free[k]]
    return step
  }

  release(): void {
    this.factors.release()
  }
}
