// Objectives, bifunctions, games and constraints whose kinks are lifted.
import { startsOf } from '../../linalg/blocks.js'
import type { LiftedTerm } from '../../problem/lifted/term.js'
import { type KinkedCurves, rowCount } from '../../set/description/description.js'
import { cached } from '../../space/memo.js'
import { gradientOf, partialsOf } from '../calculus/derivative.js'
import { ownersOf, type Player } from '../calculus/own-slopes.js'
import { call, load, multiply } from '../graph/algebra.js'
import { valuesOver } from '../graph/combinations.js'
import { placesRead } from '../graph/coordinates.js'
import { constant, data, type Expr, index, input, type Node, X, Z } from '../graph/graph.js'
import { type Entries, expressionsOf, listOf, weightedSum, withExpressions } from '../graph/tables.js'
import { type SpaceScope, unknownOf } from '../read/scope.js'
import { hasKinks, isKinked } from '../structure/kinks.js'
import { maximaOf } from '../structure/maxima.js'
import { Epigraphs, isStraight, type Kink } from './epigraphs.js'
import { compileOperator } from './operator.js'

/**
 * The kinks of a cost. One that `isShared` with what others choose is weighed. That needs a constant slope, since
 * otherwise weights that make the slope 0 would pass for a solution.
 */
function kinksIn(
  cost: Expr,
  scope: SpaceScope,
  bit: number,
  isShared: (node: Node) => boolean,
  matters?: (node: Node) => boolean,
): Kink[] | undefined {
  const maxima = maximaOf(cost, unknownOf(scope, bit), matters)
  const kinks = maxima?.map((each) => ({ ...each, isWeighed: isShared(each.node) }))
  return kinks?.every(({ isWeighed, slope }) => !isWeighed || slope.inputs === 0) ? kinks : undefined
}

/** `slopes` are those of the costs. The weights of a kink make it as large as they can, so theirs change sign. */
function termOf(epigraphs: Epigraphs, slopes: Entries): LiftedTerm | undefined {
  const { weights, scope } = epigraphs
  const signs = new Float64Array(slopes.length).fill(1)
  for (const j of weights) signs[j] = -1
  const sign = weights.length > 0 ? load(data(signs), index(slopes.length)) : constant(1)
  const signed = expressionsOf(slopes).map((slope, j) => multiply(slopes.items ? constant(signs[j]) : sign, slope))
  const epigraph = epigraphs.compile()
  const force = compileOperator(scope, epigraphs.onDiagonal(withExpressions(slopes, signed)))
  return epigraph && { ...epigraph, force, weights: weights.length > 0 ? weights : undefined }
}

/** An objective in the input X, or a bifunction in Y. */
export function liftFunction(scope: SpaceScope, f: Expr, bit: number): LiftedTerm | undefined {
  const kinks = kinksIn(f, scope, bit, (node) => node.inputs !== bit)
  if (!kinks) return undefined
  const epigraphs = new Epigraphs(scope, bit, kinks)
  return termOf(epigraphs, gradientOf(epigraphs.rewrite([f], kinks).smooth[0], epigraphs.unknown))
}

/** For any node, the sets of players whose controls it reads. */
function readersOf(players: readonly Player[], n: number): (node: Node) => ReadonlySet<number>[] {
  const [owners, everyone] = [ownersOf(players, n), new Set(players.keys())]
  const ownersAt = cached((at: Expr) => new Set(valuesOver(at).map((k) => owners[k])))
  return (node) => placesRead([node]).map((at) => (at ? ownersAt(at) : everyone))
}

/** The kinks of each player's cost in that player's own controls; undefined for one whose kinks cannot be lifted. */
export function kinksOfPlayers(scope: SpaceScope, players: readonly Player[]): (Kink[] | undefined)[] {
  const readers = readersOf(players, scope.H.dimension)
  return players.map(({ cost }, p) => {
    const isShared = (node: Node): boolean => readers(node).some((owners) => owners.size > 1 || !owners.has(p))
    const matters = (node: Node): boolean => readers(node).some((owners) => owners.has(p))
    return hasKinks(cost, X) ? kinksIn(cost, scope, X, isShared, matters) : []
  })
}

export function liftGame(scope: SpaceScope, players: readonly Player[]): LiftedTerm | undefined {
  const kinks = kinksOfPlayers(scope, players)
  if (!kinks.every((own) => own !== undefined)) return undefined
  const epigraphs = new Epigraphs(scope, X, kinks.flat())
  const slopes = new Array<Expr>(epigraphs.unknown.length)
  for (const [p, { controls, cost }] of players.entries()) {
    const { smooth, own } = epigraphs.rewrite([cost], kinks[p])
    const chosen = [...controls, ...own]
    for (const [j, slope] of partialsOf(smooth[0], epigraphs.unknown, chosen).entries()) slopes[chosen[j]] = slope
  }
  return termOf(epigraphs, listOf(slopes))
}

/** The entries times positive numbers that are not known, and added up. It rises with a kink only if all of them do. */
function anyCombination(g: Entries): Expr {
  return weightedSum(g, (k) => call('exp', load(input(Z, g.length), k)))
}

/** What replaces those of the curves g ≤ 0, end to end, whose kinks can be lifted. */
export function liftConstraints(scope: SpaceScope, all: readonly Entries[]): KinkedCurves[] {
  const starts = startsOf(all.map(({ length }) => length))
  const kinked = all.flatMap((g, k) => {
    const kinks = isKinked(g) ? maximaOf(anyCombination(g), unknownOf(scope)) : undefined
    return kinks ? [{ g, kinks, first: starts[k] }] : []
  })
  if (kinked.length === 0) return []
  const epigraphs = new Epigraphs(
    scope,
    X,
    kinked.flatMap(({ kinks }) => kinks),
  )
  const stated = kinked.map(({ g, kinks }) => withExpressions(g, epigraphs.rewrite(expressionsOf(g), kinks).smooth))
  const epigraph = epigraphs.compile(stated)
  if (!epigraph) return []
  const standsFor = new Int32Array(rowCount(epigraph)).fill(-1)
  let [row, curve] = [0, epigraph.linear.A.rows]
  for (const [k, g] of stated.entries())
    for (let i = 0; i < g.length; i++) standsFor[isStraight(g) ? row++ : curve++] = kinked[k].first + i
  return [{ ...epigraph, from: 0, standsFor }]
}
