// The matrix of an affine formula, read off its graph: exact, and sparse where the formula is.
import { assemble, forEachEntry, type Matrix, zeros } from '../../linalg/matrix.js'
import { combineMatrices, countNonzeros, matrixProduct, toDense, transpose } from '../../linalg/matrix-algebra.js'
import { seededRandom } from '../../linalg/random.js'
import type { Vector } from '../../linalg/vector.js'
import type { AffineForm } from '../../space/operator/operator.js'
import { run } from '../compile/generate.js'
import { gridOf } from '../graph/algebra.js'
import {
  type Expr,
  type Index,
  type Input,
  type Kernel,
  type Node,
  reachable,
  rounds,
  type Sum,
} from '../graph/graph.js'
import { type Entries, expressionsOf, itemsOf, listOf, sumOf, valuesOf } from '../graph/tables.js'
import { productSize } from '../read/values.js'
import { gradientOf, loadSlopes } from './derivative.js'

/** The Jacobian of a table. That of the input itself is never formed. */
type Jacobian = Matrix | 'identity'

class TooLarge extends Error {}

/** The slopes of a table's entries in those of one source, for all values of `over`. */
interface Link {
  readonly row: Expr
  readonly column: Expr
  readonly slope: Expr
  readonly over: readonly Index[]
}

/** Adds a multiple of row j of B to the numbers of `out` from `first` on. */
function addRow(out: Vector, first: number, factor: number, B: Matrix, j: number): void {
  const { values, columns } = B
  if (B.kind === 'dense') for (let k = 0; k < columns; k++) out[first + k] += factor * values[j * columns + k]
  else for (let k = B.rowStart[j]; k < B.rowStart[j + 1]; k++) out[first + B.columnOf[k]] += factor * values[k]
}

class Linearisation {
  private readonly jacobians = new Map<Node, Jacobian>()
  private readonly origin: Vector

  constructor(
    private readonly unknown: Input,
    private readonly mostEntries: number,
  ) {
    this.origin = new Float64Array(unknown.length)
  }

  private allow(entries: number): void {
    if (entries > this.mostEntries) throw new TooLarge()
  }

  private times(A: Matrix, B: Jacobian): Matrix {
    if (B === 'identity') return A
    const bothSparse = A.kind === 'sparse' && B.kind === 'sparse'
    if (bothSparse && productSize(A, B) <= Math.min(this.mostEntries, 4 * A.rows * B.columns))
      return matrixProduct(A, B)
    this.allow(Math.max(A.rows * B.columns, (countNonzeros(A) * B.columns) / 1000))
    if (A.kind === 'dense' && B.kind === 'dense') return matrixProduct(A, B)
    const result = zeros(A.rows, B.columns)
    forEachEntry(A, (i, j, factor) => addRow(result.values, i * B.columns, factor, B, j))
    return result
  }

  private kernelMatrix(kernel: Kernel, columns: number): Matrix {
    const backward = kernel.transposed?.().matrix
    if (kernel.matrix || backward) return kernel.matrix ?? transpose(backward as Matrix)
    this.allow(kernel.rows * columns)
    const images = zeros(columns, kernel.rows)
    const unit = new Float64Array(columns)
    for (let j = 0; j < columns; j++) {
      unit.fill(0)[j] = 1
      kernel.apply(unit, images.values.subarray(j * kernel.rows, (j + 1) * kernel.rows))
    }
    return transpose(images)
  }

  private linkMatrix(rows: number, columns: number, links: readonly Link[]): Matrix {
    this.allow(links.reduce((sum, link) => sum + rounds(link.over), 0) / 2)
    const single = links.filter((link) => link.over.length === 0)
    const keys = ['row', 'column', 'slope'] as const
    const grids = [
      keys.map((key) => valuesOf(listOf(single.map((link) => link[key])), this.origin)),
      ...links
        .filter((link) => link.over.length > 0)
        .map((link) => keys.map((key) => run(gridOf(link[key], link.over), this.origin))),
    ]
    return assemble(rows, columns, (put) => {
      for (const [row, column, slope] of grids)
        for (let k = 0; k < row.length; k++) if (slope[k] !== 0) put(row[k], column[k], slope[k])
    })
  }

  private ofSum({ parts, length }: Sum): Matrix {
    const sources = new Map<Node & { length: number }, Link[]>()
    for (const { at: row, value, over } of parts) {
      for (const [{ args }, slope] of loadSlopes(value, this.unknown)) {
        const link = { row, column: args[1], slope, over }
        if (!sources.get(args[0])?.push(link)) sources.set(args[0], [link])
      }
    }
    const terms = [...sources].map(([source, links]) =>
      this.times(this.linkMatrix(length, source.length, links), this.jacobians.get(source) as Jacobian),
    )
    return terms.length === 0
      ? assemble(length, this.unknown.length, () => {})
      : terms.reduce((A, B) => combineMatrices(1, A, 1, B))
  }

  of(root: Sum): Matrix {
    for (const node of reachable(root.args, (each) => (each.inputs & this.unknown.inputs) !== 0)) {
      if (node.kind === 'input') this.jacobians.set(node, 'identity')
      else if (node.kind === 'sum') this.jacobians.set(node, this.ofSum(node))
      else if (node.kind === 'mapped') {
        const [source] = node.args
        this.jacobians.set(
          node,
          this.times(this.kernelMatrix(node.kernel, source.length), this.jacobians.get(source) as Jacobian),
        )
      }
    }
    return this.ofSum(root)
  }
}

/** Roughly how many operations one evaluation takes. */
export function workOf(roots: readonly Expr[]): number {
  const sizeOf = (node: Node): number => {
    if (node.kind !== 'mapped') return rounds(node.indices)
    return (node.kernel.matrix ?? node.kernel.transposed?.().matrix)?.values.length ?? node.length
  }
  return reachable(roots).reduce((sum, node) => sum + sizeOf(node), 0)
}

/** The Jacobian at 0, or undefined if it has many more entries than `spare` and than the formula itself. */
export function jacobianOf(v: Entries, unknown: Input, spare: number): Matrix | undefined {
  const n = unknown.length
  if (v.length === 1) {
    const slopes = valuesOf(gradientOf(itemsOf(v)[0], unknown), new Float64Array(n))
    return assemble(1, n, (put) => {
      for (let j = 0; j < n; j++) if (slopes[j] !== 0) put(0, j, slopes[j])
    })
  }
  try {
    const J = new Linearisation(unknown, spare + 2 * workOf(expressionsOf(v))).of(sumOf(v))
    return J.values.length > (J.rows * J.columns) / 3 ? toDense(J) : J
  } catch (cause) {
    if (cause instanceof TooLarge) return undefined
    throw cause
  }
}

export function degreeOf(v: Entries): number {
  return expressionsOf(v).reduce((most, e) => Math.max(most, e.degree), 0)
}

/** Whether the entries are affine. In a small polynomial the higher terms may cancel, as in (a + 1)² − a². */
function isAffine(v: Entries, unknown: Input): boolean {
  const degree = degreeOf(v)
  if (degree <= 1) return true
  if (degree > 4 || Math.max(v.length, unknown.length) > 200 || !looksStraight(v, unknown.length)) return false
  return itemsOf(v).every((item) => {
    const slopes = gradientOf(item, unknown)
    return isAffine(slopes, unknown) && countNonzeros(jacobianOf(slopes, unknown, Infinity) as Matrix) === 0
  })
}

/** A quick test along one line, which spares nearly all curved formulas the exact one. */
function looksStraight(v: Entries, n: number): boolean {
  const random = seededRandom(1)
  const direction = Float64Array.from({ length: n }, () => 1 + random())
  const [a, b, c] = [0, 1, 2].map((step) =>
    valuesOf(
      v,
      direction.map((each) => step * each),
    ),
  )
  return a.every((_, k) => Math.abs(a[k] - 2 * b[k] + c[k]) <= 1e-6 * (Math.abs(a[k]) + Math.abs(c[k]) + 1e-6))
}

/** The matrix and the offset, if the entries are affine in their one input. The offset may be infinite. */
export function affineForm(v: Entries, unknown: Input, spare: number): AffineForm | undefined {
  const matrix = isAffine(v, unknown) ? jacobianOf(v, unknown, spare) : undefined
  if (!matrix?.values.every(Number.isFinite)) return undefined
  return { matrix, offset: valuesOf(v, new Float64Array(unknown.length)) }
}
