// Measures the way to the selected solution: each unknown against its own size, so that no unit matters.

import { chained } from '../../linalg/blocks.js'
import { type Matrix, multiply } from '../../linalg/matrix.js'
import { stackRows } from '../../linalg/matrix-algebra.js'
import { largest, type Vector } from '../../linalg/vector.js'
import { chartOf } from '../../space/chart.js'
import type { HilbertSpace } from '../../space/hilbert-space.js'
import { type Pull, padded } from '../auto/path/pull.js'
import type { Task } from '../auto/task.js'
import { roundingLevel } from '../linearise/rounding.js'
import { partSizes, spreadSizes } from '../linearise/sizes.js'
import { termsOf, worstAgainst } from '../linearise/terms.js'

/** A limit has some 14 digits of its rows' terms, and 6 are promised. So a value below this share of them counts as 0. */
const hiddenShare = 1e-8
/** A Jacobian by differences leaves this share of a row's terms unexplained, and a constraint that near its limit binds. */
const unexplained = 1e-6

interface Rows {
  readonly matrix: Matrix
  /** What each row holds beside its terms in the unknowns. */
  readonly constants: Vector
}

function rowsAt(matrix: Matrix, x: Vector, values?: Vector): Rows {
  const [linear, terms] = [multiply(matrix, x), termsOf(matrix, x)]
  const constants = linear.map((part, i) => (values?.[i] ?? 0) - part)
  return { matrix, constants: constants.map((rest, i) => (Math.abs(rest) > unexplained * terms[i] ? rest : 0)) }
}

/** The rows of G, and where they are explicit, those of F and of the constraints that bind. */
function rowsNear<V>({ explicit }: Task<V>, pull: Pull<V>, x: V, own: Vector): Rows[] {
  const lower = explicit()
  const point = lower?.to(x) ?? own
  const upper = pull.onCoordinates()?.field
  const ofG = upper?.jacobian(own, upper.rows(own))
  const rows = upper && ofG ? [rowsAt(padded(ofG.matrix, point.length), point, upper.rows(own))] : []
  const station = lower?.optimality.at(point)
  if (!lower || !station) return rows
  const { field, low, high } = lower.optimality
  const { force, levels, normals } = station
  const ofF = field.jacobian(point, force)
  const terms = termsOf(normals, point)
  const binds = (i: number): boolean =>
    Math.min(Math.abs(levels[i] - low[i]), Math.abs(levels[i] - high[i])) <= unexplained * terms[i]
  const { constants } = rowsAt(normals, point)
  const ofConstraints = { matrix: normals, constants: constants.map((each, i) => (binds(i) ? each : 0)) }
  return [...rows, ...(ofF ? [rowsAt(ofF.matrix, point, force)] : []), ofConstraints]
}

/** For each coordinate, the least value at which it would match the data of a row that it enters; 0 if there is none. */
function dataSizes(rows: readonly Rows[]): Vector | undefined {
  if (rows.length === 0) return undefined
  const { columns } = rows[0].matrix
  const K = stackRows(
    columns,
    rows.map(({ matrix }) => matrix),
  )
  return spreadSizes(K, new Float64Array(columns), chained(rows.map(({ constants }) => constants)))
}

export class Yardstick<V> {
  private readonly H: HilbertSpace<V>
  /** An element whose parts have the sizes that count for an unknown that is 0. */
  private readonly scale: V
  private readonly scales: Vector

  /** No scale is larger than all of `x`, a point of the path; or if that is 0, than the others that were `seen`. */
  constructor(task: Task<V>, pull: Pull<V>, x: V, seen: readonly V[]) {
    const H = task.oracle.problem.space
    const chart = chartOf(H)
    const widest = seen.reduce((most, each) => (H.norm(each) > H.norm(most) ? each : most), x)
    const model = H.norm(x) > roundingLevel * H.norm(widest) ? x : widest
    this.H = H
    if (chart) {
      const own = chart.flatten(x)
      const top = largest(chart.flatten(model))
      const matching = dataSizes(rowsNear(task, pull, x, own))
      this.scale = chart.restore(own.map((_, j) => Math.min(matching?.[j] || top, top || Infinity) || 1))
    } else this.scale = model
    this.scales = partSizes(H, this.scale).map((size) => size || 1)
  }

  /** For each part, the distance between x and y against its size at x. */
  gaps(x: V, y: V): Vector {
    const sizes = this.sizesAt(x)
    return partSizes(this.H, this.H.subtract(x, y)).map((gap, j) => gap / sizes[j])
  }

  gap(x: V, y: V): number {
    return worstAgainst(partSizes(this.H, this.H.subtract(x, y)), this.sizesAt(x))
  }

  /** x, with its scale in the place of each part that is 0. */
  extent(x: V): V {
    const [chart, own, sizes] = [chartOf(this.H), partSizes(this.H, x), this.sizesAt(x)]
    if (!chart) return own[0] === sizes[0] ? x : this.scale
    const scale = chart.flatten(this.scale)
    return chart.restore(chart.flatten(x).map((entry, j) => (own[j] === sizes[j] ? entry : scale[j])))
  }

  private sizesAt(x: V): Vector {
    return partSizes(this.H, x).map((size, j) => (size > hiddenShare * this.scales[j] ? size : this.scales[j]))
  }
}
