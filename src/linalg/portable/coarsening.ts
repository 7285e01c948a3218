// Separators found on ever smaller likenesses of a graph and improved on the way back, after Karypis and Kumar (1998).
import { accumulate, filled, smaller, spend } from './common.js'
import { Graph } from './graph.js'
import { allocated, freeFrom, type Int, type Ints, ints, real, truncate } from './language.js'
import { Separator } from './separator.js'

/** A graph this small is cut directly, from a few roots. */
const coarsest: Int = 100
const roots: Int = 6
/** Coarsening stops when it no longer leaves less than this share of the vertices. */
const leastShrinking: number = 0.9

/** The numbers below n, in an order drawn by Marsaglia's xorshift. */
function shuffled(n: Int): Ints {
  const order = ints(n)
  for (let v = 0, state = n; v < n; v++) {
    state ^= state << 13
    state ^= state >>> 17
    state ^= state << 5
    const place = (state & 0x7fffffff) % (v + 1)
    order[v] = order[place]
    order[place] = v
  }
  return order
}

/** The vertices by rising degree, and at random among equals. */
function byDegree(graph: Graph): Ints {
  const { n, start } = graph
  const first = ints(n + 2)
  const order = ints(n)
  const drawn = shuffled(n)
  for (let v = 0; v < n; v++) first[start[v + 1] - start[v] + 1]++
  accumulate(first, n)
  for (let k = 0; k < n; k++) {
    const v = drawn[k]
    const degree = start[v + 1] - start[v]
    order[first[degree]] = v
    first[degree]++
  }
  return order
}

/** For each vertex its partner along the strongest free edge, or itself. No pair outweighs `heaviest`. */
function pairUp(graph: Graph, weight: Ints, strength: Ints, heaviest: Int): Ints {
  const { n, start, neighbour } = graph
  const partner = filled(n, -1)
  const mark = allocated()
  // Vertices with few neighbours choose first, as they have the least choice.
  const order = byDegree(graph)
  for (let k = 0, lonely = -1; k < n; k++) {
    const v = order[k]
    if (partner[v] >= 0) continue
    let best = v
    for (let q = start[v], end = start[v + 1], strongest = 0; q < end; q++) {
      const u = neighbour[q]
      if (partner[u] >= 0 || strength[q] <= strongest || weight[u] + weight[v] > heaviest) continue
      best = u
      strongest = strength[q]
    }
    if (start[v] === start[v + 1]) {
      if (lonely >= 0 && weight[lonely] + weight[v] <= heaviest) best = lonely
      lonely = best === v ? v : -1
    }
    partner[v] = best
    partner[best] = v
    spend(start[v + 1] - start[v])
  }
  freeFrom(mark)
  return partner
}

/** The graph of the pairs. Adds the strengths of the edges that merge into `merged`. */
function contract(graph: Graph, strength: Ints, partner: Ints, image: Ints, pairs: Int, merged: Ints): Graph {
  const { n, start, neighbour } = graph
  const coarse = new Graph(pairs, ints(pairs + 1), ints(start[n]))
  const placeOf = filled(pairs, -1)
  let count = 0
  for (let v = 0; v < n; v++) {
    if (partner[v] < v) continue
    const pair = image[v]
    const first = count
    for (let member = v; member >= 0; member = member === partner[v] ? -1 : partner[v]) {
      for (let q = start[member], end = start[member + 1]; q < end; q++) {
        const other = image[neighbour[q]]
        if (other === pair) continue
        if (placeOf[other] < first) {
          placeOf[other] = count
          coarse.neighbour[count++] = other
        }
        merged[placeOf[other]] += strength[q]
      }
    }
    coarse.start[pair + 1] = count
    spend(count - first)
  }
  return coarse
}

function cutDirectly(graph: Graph, weight: Ints): Separator {
  let best = new Separator(graph, weight)
  let trial = new Separator(graph, weight)
  for (let k = 0; k < smaller(roots, graph.n); k++) {
    trial.cutAround(truncate((real(k) * real(graph.n)) / real(roots)))
    trial.improve()
    if (k > 0 && trial.cost >= best.cost) continue
    const beaten = best
    best = trial
    trial = beaten
  }
  return best
}

/** `whole` is the sum of the weights. */
export function multilevelSeparator(graph: Graph, weight: Ints, strength: Ints, whole: Int): Separator {
  const { n, start } = graph
  if (n <= coarsest) return cutDirectly(graph, weight)
  const partner = pairUp(graph, weight, strength, truncate((2 * real(whole)) / real(coarsest)))
  const image = ints(n)
  const pairWeight = ints(n)
  let pairs = 0
  for (let v = 0; v < n; v++) {
    image[v] = partner[v] < v ? image[partner[v]] : pairs++
    pairWeight[image[v]] += weight[v]
  }
  if (real(pairs) > leastShrinking * real(n)) return cutDirectly(graph, weight)
  const separator = new Separator(graph, weight)
  const mark = allocated()
  const merged = ints(start[n])
  const coarse = contract(graph, strength, partner, image, pairs, merged)
  separator.inherit(multilevelSeparator(coarse, pairWeight, merged, whole), image)
  freeFrom(mark)
  separator.improve()
  return separator
}
