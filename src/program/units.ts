// Units that follow the problem: restate it in other units, and these change in step. Every threshold of the
// primal–dual method is a pure number of them.
import { assemble, columnPeaks, forEachEntry, type Matrix, type SparseMatrix } from '../linalg/matrix.js'
import { toSparse } from '../linalg/matrix-algebra.js'
import { largest, type Vector } from '../linalg/vector.js'
import { type Kkt, measure, vectors } from './kkt.js'
import { anchorsOf, fittedLevels, type Levels } from './levels.js'

export interface Units {
  /** A typical size for each entry of a point. */
  readonly size: Vector
  /** The same for each entry of its image. */
  readonly force: Vector
}

/** The share of its terms that is left of a sum of 0, if those terms come from differences. */
const cancelled = 1e-7
/** Weights that agree to this share count as the same. */
const weightTolerance = 1e-3
/** Weights whose logarithms stray this far from the fit have drifted, as they do along a chain with convection. */
const mostReweighting = 20
/** Each halves the logarithm of the imbalance, and the fit leaves little. */
const balancingPasses = 3

/** Ruiz's iteration, which keeps each product size·force and brings the largest entries near 1. */
function balance({ rows, rowStart, columnOf, values }: SparseMatrix, { size, force }: Units): void {
  const peak = new Float64Array(rows)
  for (let pass = 0; pass < balancingPasses; pass++) {
    peak.fill(0)
    for (let i = 0, p = 0; i < rows; i++) {
      for (const inverse = 1 / force[i]; p < rowStart[i + 1]; p++) {
        const j = columnOf[p]
        const entry = Math.abs(values[p]) * size[j] * inverse
        if (entry > peak[i]) peak[i] = entry
        if (entry > peak[j]) peak[j] = entry
      }
    }
    for (let k = 0; k < rows; k++) {
      const root = Math.sqrt(peak[k] || 1)
      size[k] /= root
      force[k] *= root
    }
  }
}

/** The entries that have a logarithm. */
function usableEntries(K: Matrix): SparseMatrix {
  const { values } = K
  let isUsable = K.kind === 'sparse'
  for (let p = 0; p < values.length && isUsable; p++) isUsable = values[p] !== 0 && Number.isFinite(values[p])
  if (isUsable || (K.kind === 'dense' && Number.isFinite(largest(values)))) return toSparse(K)
  return assemble(K.rows, K.rows, (put) => forEachEntry(K, (i, j, value) => Number.isFinite(value) && put(i, j, value)))
}

/** Kᵢⱼ, or 0. */
function entryAt({ rowStart, columnOf, values }: SparseMatrix, i: number, j: number): number {
  for (let low = rowStart[i], high = rowStart[i + 1]; low < high; ) {
    const middle = (low + high) >> 1
    if (columnOf[middle] === j) return values[middle]
    if (columnOf[middle] < j) low = middle + 1
    else high = middle
  }
  return 0
}

/** Gives size·force the logarithm `weight` plus one level for all members. Levels that are anchored have the say. */
function shareEnergy({ levels, isAnchored }: Levels, members: Int32Array, weight: Vector): void {
  const count = weight.length
  let energy = 0
  let votes = 0
  for (const k of members) {
    const vote = isAnchored[k] & isAnchored[count + k] ? 1 : Number.EPSILON
    energy += vote * (levels[k] + levels[count + k] - weight[k])
    votes += vote
  }
  energy /= votes
  const excess = (k: number): number => energy + weight[k] - levels[k] - levels[count + k]
  if (members.some((k) => weight[k] !== 0 && Math.abs(excess(k)) > mostReweighting)) return
  for (const k of members) {
    levels[k] += (excess(k) * (1 + isAnchored[count + k] - isAnchored[k])) / 2
    levels[count + k] += excess(k)
  }
}

/**
 * Without rows, each force may have been given a weight of its own. Where some weights make |K| symmetric, as in a
 * program or a market, they are the ones under which it is monotone, and the path is shortest.
 */
function recoverWeights(K: SparseMatrix, fitted: Levels): void {
  const { rows, rowStart, columnOf, values } = K
  const weight = new Float64Array(rows).fill(Number.NaN)
  const queue = new Int32Array(rows)
  for (let root = 0; root < rows; root++) {
    if (!Number.isNaN(weight[root])) continue
    let [length, isConsistent] = [1, true]
    queue[0] = root
    weight[root] = 0
    for (let next = 0; next < length; next++) {
      for (let i = queue[next], p = rowStart[i]; p < rowStart[i + 1]; p++) {
        const j = columnOf[p]
        const isNew = Number.isNaN(weight[j])
        const ratio = isNew || (isConsistent && j > i) ? Math.abs(entryAt(K, j, i) / values[p]) : 0
        if (ratio === 0) continue
        const wanted = ratio === 1 ? weight[i] : weight[i] + Math.log(ratio)
        if (isNew) {
          queue[length++] = j
          weight[j] = wanted
        } else isConsistent = Math.abs(weight[j] - wanted) < weightTolerance
      }
    }
    if (isConsistent && length > 1) shareEnergy(fitted, queue.subarray(0, length), weight)
  }
}

/** `x` is a point whose coordinates are known to be of typical size. */
export function unitsOf(kkt: Kkt, x?: Vector): Units {
  const K = usableEntries(kkt.K)
  const fitted = fittedLevels(K, anchorsOf(kkt, x))
  const { levels } = fitted
  const size = levels.subarray(0, K.rows)
  const force = levels.subarray(K.rows)
  // Rows tie the forces together, so that size·force is one unit of energy for all.
  if (K.rows > kkt.n)
    shareEnergy(
      fitted,
      new Int32Array(K.rows).map((_, k) => k),
      new Float64Array(K.rows),
    )
  else recoverWeights(K, fitted)
  for (let k = 0; k < levels.length; k++) levels[k] = Math.exp(levels[k])
  balance(K, { size, force })
  return { size, force }
}

/** Units for a Newton step from `point`. An offset F − Jx that has cancelled there is noise, and its terms stand for it. */
export function unitsNear(kkt: Kkt, point: Vector): Units {
  const [image, terms] = vectors(2, point.length)
  measure(kkt, point, image, terms)
  const offset = kkt.offset.map((value, k) =>
    value !== 0 && Math.abs(value) < cancelled * terms[k] ? terms[k] : value,
  )
  return unitsOf({ ...kkt, offset })
}

/** Units at little cost, from the terms at a point: a size is the move that doubles some equation's terms. */
export function unitsFromTerms({ K }: Kkt, force: Vector): Units | undefined {
  for (let k = 0; k < force.length; k++) if (!(force[k] > 0)) return undefined
  const size = columnPeaks(K, force)
  for (let k = 0; k < size.length; k++) size[k] = 1 / size[k]
  return Number.isFinite(largest(size)) ? { size, force } : undefined
}
