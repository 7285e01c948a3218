// The orders of magnitude that fit a problem's numbers best.
import type { SparseMatrix } from '../linalg/matrix.js'
import { dot, type Vector } from '../linalg/vector.js'
import { type Kkt, vectors } from './kkt.js'

/** Conjugate gradients even out neighbours in a few steps. What is left after these varies too slowly to matter. */
const mostFitSteps = 30
/** The fit ends when its logarithms move by less than this. */
const fitTolerance = 0.05
/** A number whose logarithm is this far from the fit counts half: it may be noise, or stand for infinity. */
const outlying = 5

export interface Levels {
  /** The nodes: the logarithms of the sizes, and then of the forces. */
  readonly levels: Vector
  /** 0 for a node whose level no number of the problem fixes. */
  readonly isAnchored: Uint8Array
}

/** Numbers that pull on one node each. */
interface Anchors {
  readonly node: number[]
  readonly level: number[]
  /** A limit that 0 is within need not be anywhere near the solution. */
  readonly isLoose: boolean[]
}

export function anchorsOf({ n, low, high, offset }: Kkt, x: Vector | undefined): Anchors {
  const count = low.length
  const anchors: Anchors = { node: [], level: [], isLoose: [] }
  const add = (node: number, value: number, isLoose: boolean): void => {
    if (value === 0 || !Number.isFinite(value)) return
    anchors.node.push(node)
    anchors.level.push(Math.log(Math.abs(value)))
    anchors.isLoose.push(isLoose)
  }
  for (let k = 0; k < count; k++) {
    add(count + k, offset[k], false)
    add(k < n ? k : count + k, low[k], low[k] < 0 && low[k] < high[k])
    if (high[k] !== low[k]) add(k < n ? k : count + k, high[k], high[k] > 0)
    if (x && k < n) add(k, x[k], false)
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

/** For each node, one node of its connected part of the graph. */
function partsOf({ rows, rowStart, columnOf }: SparseMatrix): Int32Array {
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
  for (let k = 0; k < parent.length; k++) parent[k] = root(k)
  return parent
}

/**
 * The matrix leaves one level open in each part. Sets it to the mean of the part's firm anchors, and of the loose ones
 * that are not far above those or, if there are none, above the lowest. Says which nodes had any.
 */
function shiftParts(part: Int32Array, { node, level, isLoose }: Anchors, levels: Vector): Uint8Array {
  const [sums, counts, base] = vectors(3, levels.length)
  base.fill(Infinity)
  for (let a = 0; a < node.length; a++) {
    const p = part[node[a]]
    const shift = level[a] - levels[node[a]]
    if (!isLoose[a]) {
      sums[p] += shift
      base[p] = sums[p] / ++counts[p]
    } else if (counts[p] === 0) base[p] = Math.min(base[p], shift)
  }
  for (let a = 0; a < node.length; a++) {
    const p = part[node[a]]
    const shift = level[a] - levels[node[a]]
    if (!isLoose[a] || shift > base[p] + 2 * outlying) continue
    sums[p] += shift
    counts[p]++
  }
  const isAnchored = new Uint8Array(levels.length)
  for (let k = 0; k < levels.length; k++) {
    if (counts[part[k]] === 0) continue
    levels[k] += sums[part[k]] / counts[part[k]]
    isAnchored[k] = 1
  }
  return isAnchored
}

/** Least squares in logarithms (Curtis and Reid): |Kᵢⱼ|·sizeⱼ ≈ forceᵢ, and each anchor ≈ its unit. */
export function fittedLevels(K: SparseMatrix, anchors: Anchors): Levels {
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
  const isAnchored = shiftParts(partsOf(K), anchors, levels)
  anchors.node.forEach((k, a) => {
    const weight = 1 / (1 + ((anchors.level[a] - levels[k]) / outlying) ** 4)
    degree[k] += weight
    pull[k] += weight * anchors.level[a]
  })
  fit(K, degree, pull, levels)
  return { levels, isAnchored }
}
