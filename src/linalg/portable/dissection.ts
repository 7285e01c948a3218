// Nested dissection (George 1973): the vertices that cut a graph in two are eliminated after both parts.
import { multilevelSeparator } from './coarsening.js'
import { filled, larger, widestFront } from './common.js'
import { crowdedDegree, Graph } from './graph.js'
import { allocated, freeFrom, type Int, type Ints, ints, real } from './language.js'
import { between, Separator } from './separator.js'

/** Minimum degree orders a part of this size as well as dissection would. */
const smallestPart: Int = 200
/** Nearly all the work lies in the separators above this many halvings. */
const usefulDepth: Int = 5
/** Bounds the recursion where the cuts are lopsided. */
const deepest: Int = 24

class Dissection {
  /** How many cuts lie above each vertex of a separator, and −1 for the others. */
  readonly depthOf: Ints
  depths: Int = 0
  isHopeless: boolean = false

  constructor(
    n: Int,
    private readonly smallest: Int,
    private readonly isMultilevel: boolean,
  ) {
    this.depthOf = filled(n, -1)
  }

  /** Dissects the vertices of `outer` that are on one side. `names` are their numbers in the whole graph. */
  dissect(outer: Graph, names: Ints, sides: Ints, side: Int, depth: Int): void {
    const mark = allocated()
    const inner = ints(outer.n)
    let n = 0
    for (let v = 0; v < outer.n; v++) inner[v] = sides[v] === side ? n++ : -1
    if (n > this.smallest && depth < deepest && !this.isHopeless) {
      const graph = subgraph(outer, inner, n)
      const ownNames = ints(n)
      for (let v = 0; v < outer.n; v++) if (inner[v] >= 0) ownNames[inner[v]] = names[v]
      const cut = this.separate(graph)
      for (let v = 0, size = 0; v < n; v++) {
        if (cut[v] !== between) continue
        this.depthOf[ownNames[v]] = depth
        if (++size > widestFront) this.isHopeless = true
      }
      this.depths = larger(this.depths, depth + 1)
      this.dissect(graph, ownNames, cut, 0, depth + 1)
      this.dissect(graph, ownNames, cut, 1, depth + 1)
    }
    freeFrom(mark)
  }

  /** Distances from an end of the graph cut a regular mesh best. Other graphs need the multilevel search. */
  private separate(graph: Graph): Ints {
    const { n, start } = graph
    const ones = filled(n, 1)
    if (this.isMultilevel) return multilevelSeparator(graph, ones, filled(start[n], 1), n).side
    const separator = new Separator(graph, ones)
    separator.cutAround(separator.cutAround(0))
    separator.improve()
    return separator.side
  }
}

/** `inner` numbers the n vertices to keep, in order, and is −1 for the rest. */
function subgraph(outer: Graph, inner: Ints, n: Int): Graph {
  const { start, neighbour } = outer
  let room = 0
  for (let v = 0; v < outer.n; v++) if (inner[v] >= 0) room += start[v + 1] - start[v]
  const keptStart = ints(n + 1)
  const kept = ints(room)
  for (let v = 0, count = 0; v < outer.n; v++) {
    if (inner[v] < 0) continue
    for (let q = start[v], end = start[v + 1]; q < end; q++)
      if (inner[neighbour[q]] >= 0) kept[count++] = inner[neighbour[q]]
    keptStart[inner[v] + 1] = count
  }
  return new Graph(n, keptStart, kept)
}

/** A stage for each vertex: 0 within the smallest parts, and rising to the first separator. Null if a separator is too wide. */
export function dissectionStages(graph: Graph, isMultilevel: boolean): Ints | null {
  const { n, start } = graph
  const names = ints(n)
  const isCrowded = ints(n)
  for (let v = 0; v < n; v++) {
    names[v] = v
    isCrowded[v] = real(start[v + 1] - start[v]) > crowdedDegree(n) ? 1 : 0
  }
  const dissection = new Dissection(n, larger(smallestPart, n >> usefulDepth), isMultilevel)
  dissection.dissect(graph, names, isCrowded, 0, 0)
  if (dissection.isHopeless) return null
  const stage = dissection.depthOf
  for (let v = 0; v < n; v++) stage[v] = stage[v] < 0 ? 0 : dissection.depths - stage[v]
  return stage
}
