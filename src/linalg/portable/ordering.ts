// Orderings are tried from the quickest up, each only if the work that it may save in ten factorisations pays for it.
import { dissectionStages } from './dissection.js'
import type { Graph } from './graph.js'
import { type Int, type Ints, ints, real } from './language.js'
import { minimumDegree } from './minimum-degree.js'
import { Tree } from './tree.js'

// Multiplications of a factorisation, for each vertex and edge, from which an ordering pays.
const workForDissection: number = 700
const workForSearch: number = 5000
/** A search that does not beat plain distances by this factor has met a regular mesh, and is not repeated. */
const clearGain: number = 0.8
const mostSearches: Int = 4

function workOf(tree: Tree | null): number {
  return tree ? tree.work : Infinity
}

function better(best: Tree | null, graph: Graph, stage: Ints): Tree | null {
  const order = ints(graph.n)
  if (!minimumDegree(graph, stage, order)) return best
  const tree = new Tree(graph, order)
  return tree.work < workOf(best) ? tree : best
}

/** Null if no ordering gives factors that could fit in memory. */
export function bestTree(graph: Graph): Tree | null {
  const size = real(graph.n + graph.start[graph.n])
  let best = better(null, graph, ints(graph.n))
  if (workOf(best) <= workForDissection * size) return best
  best = better(best, graph, dissectionStages(graph, 0))
  if (!best) return null
  const unsearched = workOf(best)
  for (let seed = 1; seed <= mostSearches && workOf(best) > real(seed) * workForSearch * size; seed++) {
    best = better(best, graph, dissectionStages(graph, seed))
    if (workOf(best) > clearGain * unsearched) break
  }
  return best
}
