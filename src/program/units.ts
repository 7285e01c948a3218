// Units that follow the problem: restate it in other units, and these change in step. Every threshold of the
// primal–dual method is a pure number of them.
import { assemble, forEachEntry, type Matrix, type SparseMatrix } from '../linalg/matrix.js'
import { dot, largest, type Vector } from '../linalg/vector.js'
import { compressed, type Kkt } from './kkt.js'

export interface Units {
  /** A typical size for each entry of a point. */
  readonly size: Vector
  /** The same for each entry of its image. */
  readonly force: Vector
}

/** Conjugate gradients even out neighbours in a few steps. What is left after these varies too slowly to matter. */
const mostFitSteps = 20
/** The fit ends when its logarithms move by less than this. */
const fitTolerance = 0.05
/** A number whose logarithm is this far from the fit counts half: it may be noise, or stand for infinity. */
const outlying = 5
const balancingPasses = 3

/** The logarithms of the sizes and then of the forces are nodes. These numbers pull on one node each. */
interface Anchors {
  readonly node: number[]
  readonly level: number[]
}

function anchorsOf({ n, low, high, offset }: Kkt, x: Vector | undefined): Anchors {
  const count = low.length
  const anchors: Anchors = { node: [], level: [] }
  const add = (node: number, value: number): void => {
    if (value === 0 || !Number.isFinite(value)) return
    anchors.node.push(node)
    anchors.level.push(Math.log(Math.abs(value)))
  }
  for (let k = 0; k < count; k++) {
    add(count + k, offset[k])
    add(k < n ? k : count + k, low[k])
    if (high[k] !== low[k]) add(k < n ? k : count + k, high[k])
    if (x && k < n) add(k, x[k])
  }
  return anchors
}

/** out = (diag(degree) − the graph of K) · v */
function applyGraph({ rows, rowStart, columnOf }: SparseMatrix, degree: Vector, v: Vector, out: Vector): void {
  for (let k = 0; k < rows; k++) out[k] = degree[k] * v[k]
  for (let i = 0, p = 0; i < rows; i++) {
    const own = v[rows + i]
    let sum = degree[rows + i] * own
    for (const end = rowStart[i + 1]; p < end; p++) {
      sum -= v[columnOf[p]]
      out[columnOf[p]] -= own
    }
    out[rows + i] = sum
  }
}

/** Moves `levels` towards the solution of the normal equations with this diagonal and right-hand side. */
function fit(K: SparseMatrix, degree: Vector, pull: Vector, levels: Vector): void {
  const count = levels.length
  const residual = new Float64Array(count)
  const direction = new Float64Array(count)
  const image = new Float64Array(count)
  applyGraph(K, degree, levels, image)
  for (let k = 0; k < count; k++) residual[k] = pull[k] - image[k]
  for (let step = 0, previous = Infinity; step < mostFitSteps; step++) {
    let square = 0
    let most = 0
    for (let k = 0; k < count; k++) {
      image[k] = degree[k] > 0 ? residual[k] / degree[k] : 0
      square += image[k] * residual[k]
      if (Math.abs(image[k]) > most) most = Math.abs(image[k])
    }
    if (!(most > fitTolerance)) return
    for (let k = 0, carry = square / previous; k < count; k++) direction[k] = image[k] + carry * direction[k]
    applyGraph(K, degree, direction, image)
    for (let k = 0, length = square / dot(direction, image); k < count; k++) {
      levels[k] += length * direction[k]
      residual[k] -= length * image[k]
    }
    previous = square
  }
}

/**
 * The matrix leaves one level open in each connected part of its graph. Sets it to the mean of that part's anchors, and
 * says which nodes had any.
 */
function shiftParts({ rows, rowStart, columnOf }: SparseMatrix, { node, level }: Anchors, levels: Vector): Uint8Array {
  const parent = new Int32Array(2 * rows)
  for (let k = 0; k < parent.length; k++) parent[k] = k
  const root = (from: number): number => {
    let k = from
    for (; parent[k] !== k; k = parent[k]) parent[k] = parent[parent[k]]
    return k
  }
  for (let i = 0, p = 0; i < rows; i++) {
    for (let own = rows + i; p < rowStart[i + 1]; p++) {
      const other = root(columnOf[p])
      parent[own] = other
      own = other
    }
  }
  const sums = new Float64Array(2 * rows)
  const counts = new Int32Array(2 * rows)
  for (let a = 0; a < node.length; a++) {
    sums[root(node[a])] += level[a] - levels[node[a]]
    counts[root(node[a])]++
  }
  const isAnchored = new Uint8Array(2 * rows)
  for (let k = 0; k < levels.length; k++) {
    const part = root(k)
    if (counts[part] === 0) continue
    levels[k] += sums[part] / counts[part]
    isAnchored[k] = 1
  }
  return isAnchored
}

/** Least squares in logarithms (Curtis and Reid): |Kᵢⱼ|·sizeⱼ ≈ forceᵢ, and each anchor ≈ its unit. */
function fittedLevels(K: SparseMatrix, anchors: Anchors): { levels: Vector; isAnchored: Uint8Array } {
  const { rows, rowStart, columnOf, values } = K
  const levels = new Float64Array(2 * rows)
  const degree = new Float64Array(2 * rows)
  const pull = new Float64Array(2 * rows)
  for (let i = 0, p = 0; i < rows; i++) {
    for (; p < rowStart[i + 1]; p++) {
      const level = Math.log(Math.abs(values[p]))
      degree[columnOf[p]]++
      degree[rows + i]++
      pull[columnOf[p]] -= level
      pull[rows + i] += level
    }
  }
  fit(K, degree, pull, levels)
  const isAnchored = shiftParts(K, anchors, levels)
  anchors.node.forEach((k, a) => {
    const weight = 1 / (1 + ((anchors.level[a] - levels[k]) / outlying) ** 2)
    degree[k] += weight
    pull[k] += weight * anchors.level[a]
  })
  fit(K, degree, pull, levels)
  return { levels, isAnchored }
}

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
  if (isUsable || (K.kind === 'dense' && Number.isFinite(largest(values)))) return compressed(K)
  return assemble(K.rows, K.rows, (put) => forEachEntry(K, (i, j, value) => Number.isFinite(value) && put(i, j, value)))
}

/** Rows tie the forces together, so that size·force is one unit of energy for all. Anchored levels have the say. */
function shareEnergy(size: Vector, force: Vector, isAnchored: Uint8Array): void {
  const count = size.length
  let energy = 0
  let votes = 0
  for (let k = 0; k < count; k++) {
    const vote = isAnchored[k] & isAnchored[count + k] ? 1 : Number.EPSILON
    energy += vote * (size[k] + force[k])
    votes += vote
  }
  energy /= votes
  for (let k = 0; k < count; k++) {
    const share = (1 + isAnchored[count + k] - isAnchored[k]) / 2
    size[k] += share * (energy - force[k] - size[k])
    force[k] = energy - size[k]
  }
}

/** `x` is a point whose coordinates are known to be of typical size. Without rows, each force has its own weight. */
export function unitsOf(kkt: Kkt, x?: Vector): Units {
  const K = usableEntries(kkt.K)
  const { levels, isAnchored } = fittedLevels(K, anchorsOf(kkt, x))
  const size = levels.subarray(0, K.rows)
  const force = levels.subarray(K.rows)
  if (K.rows > kkt.n) shareEnergy(size, force, isAnchored)
  for (let k = 0; k < levels.length; k++) levels[k] = Math.exp(levels[k])
  balance(K, { size, force })
  return { size, force }
}

/** Units at little cost, from the terms at a point: a size is the move that doubles some equation's terms. */
export function unitsFromTerms({ K }: Kkt, force: Vector): Units | undefined {
  const { rows, values } = K
  const size = new Float64Array(rows)
  for (let i = 0, p = 0; i < rows; i++) {
    if (!(force[i] > 0)) return undefined
    const inverse = 1 / force[i]
    for (let c = 0, end = K.kind === 'sparse' ? K.rowStart[i + 1] : p + rows; p < end; p++, c++) {
      const j = K.kind === 'sparse' ? K.columnOf[p] : c
      const share = Math.abs(values[p]) * inverse
      if (share > size[j]) size[j] = share
    }
  }
  for (let k = 0; k < rows; k++) size[k] = 1 / size[k]
  return Number.isFinite(largest(size)) ? { size, force } : undefined
}
