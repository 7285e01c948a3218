// Orderings are tried from the quickest up, each only if the work that it may save pays for it.
import { dissectionStages } from './dissection.js'
import type { Graph } from './graph.js'
import { type Ints, ints, real } from './language.js'
import { minimumDegree } from './minimum-degree.js'
import { Tree } from './tree.js'

// Multiplications in all the factorisations, for each vertex and edge, from which an ordering pays.
const workForDissection: number = 7000
const workForMultilevel: number = 50000

function workOf(tree: Tree | null): number {
  return tree ? tree.work : Infinity
}

function better(best: Tree | null, graph: Graph, stage: Ints | null): Tree | null {
  if (!stage) return best
  const order = ints(graph.n)
  if (!minimumDegree(graph, stage, order)) return best
  const tree = new Tree(graph, order)
  return tree.work < workOf(best) ? tree : best
}

/** Null if no ordering gives factors that could fit in memory. */
export function bestTree(graph: Graph, uses: number): Tree | null {
  const size = real(graph.n + graph.start[graph.n])
  let best = better(null, graph, ints(graph.n))
  if (uses * workOf(best) <= workForDissection * size) return best
  best = better(best, graph, dissectionStages(graph, false))
  if (!best || uses * workOf(best) <= workForMultilevel * size) return best
  return better(best, graph, dissectionStages(graph, true))
}
