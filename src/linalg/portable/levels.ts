// The orders of magnitude that fit a square matrix best. Its nodes are its columns and then its rows, and each has a
// level: the logarithm of an unknown's size, or of a row's force.
import { spend, zeros } from './common.js'
import type { Graph } from './graph.js'
import { allocated, freeFrom, type Int, type Ints, intRoom, ints, type Reals, reals } from './language.js'

/** Conjugate gradients even out neighbours in a few steps. What is left after these varies too slowly to matter. */
const mostFitSteps: Int = 30
/** The fit ends when its logarithms move by less than this. */
const fitTolerance: number = 0.05
/** A number whose logarithm is this far from the fit counts half: it may be noise, or stand for infinity. */
const outlying: number = 5

/** Numbers that pull on one node each. A loose one need not be anywhere near its node's level. */
export class Anchors {
  constructor(
    readonly count: Int,
    readonly node: Ints,
    readonly level: Reals,
    readonly isLoose: Ints,
  ) {}
}

/** out = (diag(degree) − the graph of K) · v */
function applyGraph(K: Graph, degree: Reals, v: Reals, out: Reals): void {
  const { n, start, neighbour } = K
  for (let k = 0; k < n; k++) out[k] = degree[k] * v[k]
  for (let i = 0, p = 0; i < n; i++) {
    const own = v[n + i]
    let sum = degree[n + i] * own
    for (const end = start[i + 1]; p < end; p++) {
      const j = neighbour[p]
      sum -= v[j]
      out[j] -= own
    }
    out[n + i] = sum
  }
  spend(n + start[n])
}

/** Moves `levels` towards the solution of the normal equations with this diagonal and right-hand side. */
function fit(K: Graph, degree: Reals, pull: Reals, levels: Reals): void {
  const mark = allocated()
  const count = 2 * K.n
  const residual = reals(count)
  const direction = zeros(count)
  const image = reals(count)
  const inverse = reals(count)
  applyGraph(K, degree, levels, image)
  for (let k = 0; k < count; k++) inverse[k] = degree[k] > 0 ? 1 / degree[k] : 0
  for (let k = 0; k < count; k++) residual[k] = pull[k] - image[k]
  let previous: number = Infinity
  for (let step = 0; step < mostFitSteps; step++) {
    let square: number = 0
    let most: number = 0
    for (let k = 0; k < count; k++) {
      const move = residual[k] * inverse[k]
      square += move * residual[k]
      if (Math.abs(move) > most) most = Math.abs(move)
    }
    if (!(most > fitTolerance)) break
    const carry = square / previous
    for (let k = 0; k < count; k++) direction[k] = residual[k] * inverse[k] + carry * direction[k]
    applyGraph(K, degree, direction, image)
    let curvature: number = 0
    for (let k = 0; k < count; k++) curvature += direction[k] * image[k]
    const length = square / curvature
    for (let k = 0; k < count; k++) {
      levels[k] += length * direction[k]
      residual[k] -= length * image[k]
    }
    previous = square
  }
  freeFrom(mark)
}

function rootOf(parent: Ints, from: Int): Int {
  let k = from
  for (; parent[k] !== k; k = parent[k]) parent[k] = parent[parent[k]]
  return k
}

/** For each node, one node of its connected part of the graph. */
function partsOf(K: Graph): Ints {
  const { n, start, neighbour } = K
  const parent = intRoom(2 * n)
  for (let k = 0; k < 2 * n; k++) parent[k] = k
  for (let i = 0, p = 0; i < n; i++) {
    for (let own = n + i; p < start[i + 1]; p++) {
      const other = rootOf(parent, neighbour[p])
      parent[own] = other
      own = other
    }
  }
  for (let k = 0; k < 2 * n; k++) parent[k] = rootOf(parent, k)
  return parent
}

/**
 * The matrix leaves one level open in each part. Sets it to the mean of the part's firm anchors, and of the loose ones
 * that are not far above those or, if there are none, above the lowest. Marks the nodes that had any.
 */
function shiftParts(K: Graph, anchors: Anchors, levels: Reals, isAnchored: Ints): void {
  const { count, node, level, isLoose } = anchors
  const mark = allocated()
  const nodes = 2 * K.n
  const part = partsOf(K)
  const sums = zeros(nodes)
  const counts = zeros(nodes)
  const base = reals(nodes).fill(Infinity, 0, nodes)
  for (let a = 0; a < count; a++) {
    const p = part[node[a]]
    const shift = level[a] - levels[node[a]]
    if (isLoose[a] === 0) {
      sums[p] += shift
      counts[p] += 1
      base[p] = sums[p] / counts[p]
    } else if (counts[p] === 0) base[p] = Math.min(base[p], shift)
  }
  for (let a = 0; a < count; a++) {
    const p = part[node[a]]
    const shift = level[a] - levels[node[a]]
    if (isLoose[a] === 0 || shift > base[p] + 2 * outlying) continue
    sums[p] += shift
    counts[p] += 1
  }
  for (let k = 0; k < nodes; k++) {
    if (counts[part[k]] === 0) continue
    levels[k] += sums[part[k]] / counts[part[k]]
    isAnchored[k] = 1
  }
  freeFrom(mark)
}

/**
 * Least squares in logarithms (Curtis and Reid): |Kᵢⱼ|·sizeⱼ ≈ forceᵢ, and each anchor ≈ its unit. `logs` are those of
 * the entries. Returns 0 for each node whose level no anchor fixes, and 1 for the others.
 */
export function fitLevels(K: Graph, logs: Reals, anchors: Anchors, levels: Reals): Ints {
  const { n, start, neighbour } = K
  const isAnchored = ints(2 * n)
  const degree = zeros(2 * n)
  const pull = zeros(2 * n)
  for (let i = 0, p = 0; i < n; i++) {
    for (; p < start[i + 1]; p++) {
      degree[neighbour[p]] += 1
      degree[n + i] += 1
      pull[neighbour[p]] -= logs[p]
      pull[n + i] += logs[p]
    }
  }
  fit(K, degree, pull, levels.fill(0, 0, 2 * n))
  shiftParts(K, anchors, levels, isAnchored)
  for (let a = 0; a < anchors.count; a++) {
    const k = anchors.node[a]
    const miss = (anchors.level[a] - levels[k]) / outlying
    const weight = 1 / (1 + miss * miss * miss * miss)
    degree[k] += weight
    pull[k] += weight * anchors.level[a]
  }
  fit(K, degree, pull, levels)
  return isAnchored
}
