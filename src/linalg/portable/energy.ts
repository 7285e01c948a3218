// The product size·force of an unknown and its row is an energy. These steps even out the energies, and then the entries.
import { spend, zeros } from './common.js'
import type { Graph } from './graph.js'
import { type Int, type Ints, intRoom, ints, type Reals, reals } from './language.js'

/** Weights that agree to this share count as the same. */
const weightTolerance: number = 1e-3
/** Weights whose logarithms stray this far from the fit have drifted, as they do along a chain with convection. */
const mostReweighting: number = 20
/** The say of a level that no anchor fixes, which counts only where there is no other. */
const faintVote: number = 1e-16
/** Each halves the logarithm of the imbalance, and the fit leaves little. */
const balancingPasses: Int = 3

/** Gives size·force the logarithm `weight` plus one level for all members. Levels that are anchored have the say. */
function shareEnergy(n: Int, levels: Reals, isAnchored: Ints, members: Ints, count: Int, weight: Reals): void {
  let energy: number = 0
  let votes: number = 0
  for (let m = 0; m < count; m++) {
    const k = members[m]
    const vote: number = isAnchored[k] === 1 && isAnchored[n + k] === 1 ? 1 : faintVote
    energy += vote * (levels[k] + levels[n + k] - weight[k])
    votes += vote
  }
  energy /= votes
  for (let m = 0; m < count; m++) {
    const k = members[m]
    if (weight[k] !== 0 && Math.abs(energy + weight[k] - levels[k] - levels[n + k]) > mostReweighting) return
  }
  for (let m = 0; m < count; m++) {
    const k = members[m]
    const share: number = isAnchored[k] === isAnchored[n + k] ? 0.5 : isAnchored[k] === 1 ? 0 : 1
    levels[k] += share * (energy + weight[k] - levels[k] - levels[n + k])
    levels[n + k] = energy + weight[k] - levels[k]
  }
}

export function shareOneEnergy(n: Int, levels: Reals, isAnchored: Ints): void {
  const all = intRoom(n)
  for (let k = 0; k < n; k++) all[k] = k
  shareEnergy(n, levels, isAnchored, all, n, zeros(n))
}

/** Where Kᵢⱼ is among the entries, or −1. */
function positionOf(K: Graph, i: Int, j: Int): Int {
  for (let low = K.start[i], high = K.start[i + 1]; low < high; ) {
    const middle = (low + high) >> 1
    if (K.neighbour[middle] === j) return middle
    if (K.neighbour[middle] < j) low = middle + 1
    else high = middle
  }
  return -1
}

/**
 * Each force may have been given a weight of its own. Where some weights make |K| symmetric, as in a program or a market,
 * they are the ones under which it is monotone.
 */
export function recoverWeights(K: Graph, logs: Reals, levels: Reals, isAnchored: Ints): void {
  const { n, start, neighbour } = K
  const weight = reals(n)
  const isWeighed = ints(n)
  const queue = intRoom(n)
  for (let root = 0; root < n; root++) {
    if (isWeighed[root] === 1) continue
    let length = 1
    let isConsistent = true
    queue[0] = root
    weight[root] = 0
    isWeighed[root] = 1
    for (let next = 0; next < length; next++) {
      const i = queue[next]
      for (let p = start[i]; p < start[i + 1]; p++) {
        const j = neighbour[p]
        const mirror: Int = isWeighed[j] === 0 || (isConsistent && j > i) ? positionOf(K, j, i) : -1
        if (mirror < 0) continue
        const wanted: number = weight[i] + (logs[mirror] - logs[p])
        if (isWeighed[j] === 0) {
          queue[length++] = j
          weight[j] = wanted
          isWeighed[j] = 1
        } else isConsistent = Math.abs(weight[j] - wanted) < weightTolerance
      }
      spend(start[i + 1] - start[i])
    }
    if (isConsistent && length > 1) shareEnergy(n, levels, isAnchored, queue, length, weight)
  }
}

/** Ruiz's iteration on the sizes and then the forces. It keeps each energy, and brings the largest entries near 1. */
export function balance(K: Graph, values: Reals, units: Reals): void {
  const { n, start, neighbour } = K
  const peak = reals(n)
  for (let pass = 0; pass < balancingPasses; pass++) {
    peak.fill(0, 0, n)
    for (let i = 0, p = 0; i < n; i++) {
      const inverse = 1 / units[n + i]
      for (const end = start[i + 1]; p < end; p++) {
        const j = neighbour[p]
        const entry = Math.abs(values[p]) * units[j] * inverse
        if (entry > peak[i]) peak[i] = entry
        if (entry > peak[j]) peak[j] = entry
      }
    }
    for (let k = 0; k < n; k++) {
      const root: number = peak[k] > 0 ? Math.sqrt(peak[k]) : 1
      units[k] /= root
      units[n + k] *= root
    }
  }
}
