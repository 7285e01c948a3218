// The players' own constraints from formulas, with exact sparse derivatives.
import { blockAt, startsOf } from '../../linalg/blocks.js'
import { assemble, forEachEntry, type Matrix } from '../../linalg/matrix.js'
import { seededRandom } from '../../linalg/random.js'
import { clampInto, type Vector } from '../../linalg/vector.js'
import type { OwnRows } from '../../problem/game/own-rows.js'
import type { Problem } from '../../problem/problem.js'
import type { ConvexSet } from '../../set/convex-set.js'
import { describe } from '../../set/description/conditions.js'
import { partialsOf } from '../calculus/derivative.js'
import { type Path, refuse } from '../fault.js'
import { add, addAll } from '../graph/algebra.js'
import { constant, type Expr, isConstant } from '../graph/graph.js'
import { positionsByValue } from '../graph/groups.js'
import { changingData } from '../graph/kernels.js'
import { degreeOf, type Entries, endToEnd, listOf, weightedSum } from '../graph/tables.js'
import { type SpaceScope, unknownOf } from '../read/scope.js'
import { isAboveChord, pointName, sampler, searchWithin } from '../structure/search.js'
import { deviation } from './bifunctions.js'
import { compileValues } from './compile.js'
import { kinksOfPlayers } from './lifted.js'
import { compileJacobian } from './operator.js'

/** Constraints g ≤ 0 or g = 0 that bind the player with these controls alone. */
export interface OwnConstraints {
  readonly controls: readonly number[]
  readonly g: Entries
  readonly isEquation: boolean
  readonly names: (entry: number) => string
  readonly path: Path
}

/** The constraints with their rows. A player is known by the first control; those with no constraints are −1. */
interface Layout {
  readonly own: readonly OwnConstraints[]
  readonly starts: readonly number[]
  readonly owners: Int32Array
}

/** Σ multipliers[k] · gₖ for each constraint. The multipliers are read anew at each call. */
function weightedSums(scope: SpaceScope, { own, starts }: Layout, multipliers: Vector): Expr[] {
  const multiplierAt = changingData(multipliers, unknownOf(scope))
  return own.map(({ g }, c) => weightedSum(g, (k) => multiplierAt(add(constant(starts[c]), k))))
}

function requireSmooth(scope: SpaceScope, { own, owners }: Layout, sums: readonly Expr[]): void {
  const ofPlayers = [...positionsByValue(own.map(({ controls }) => controls[0])).values()]
  const all = ofPlayers.map((list) => ({ controls: own[list[0]].controls, cost: addAll(list.map((c) => sums[c])) }))
  const others = { controls: [...owners.keys()].filter((j) => owners[j] < 0), cost: constant(0) }
  const kinked = all[kinksOfPlayers(scope, [...all, others]).findIndex((kinks) => kinks?.length !== 0)]
  if (!kinked) return
  const rest = { controls: [...owners.keys()].filter((j) => owners[j] !== kinked.controls[0]), cost: constant(0) }
  const isCulprit = ({ controls }: OwnConstraints, c: number): boolean =>
    controls[0] === kinked.controls[0] && kinksOfPlayers(scope, [{ controls, cost: sums[c] }, rest])[0]?.length !== 0
  refuse(
    "a constraint on the others' choices may have no kink in the player's own controls; write one for each piece, as a <= b and -a <= b for abs(a) <= b",
    own.find(isCulprit)?.path,
  )
}

function compileRows(scope: SpaceScope, layout: Layout): Required<OwnRows> {
  const { own, starts, owners } = layout
  const [n, count] = [scope.H.dimension, starts[own.length]]
  const multipliers = new Float64Array(count)
  const sums = weightedSums(scope, layout, multipliers)
  requireSmooth(scope, layout, sums)
  const pushes = Array.from({ length: n }, (): Expr[] => [])
  for (const [c, { controls, g, path }] of own.entries()) {
    const partials = partialsOf(sums[c], unknownOf(scope), controls)
    if (partials.every((slope) => isConstant(slope, 0)))
      refuse("this mentions none of the player's own controls, so the player cannot keep to it", path)
    if (degreeOf(g) > 1) for (const [j, slope] of partials.entries()) pushes[controls[j]].push(slope)
  }
  const g = endToEnd(own.map((each) => each.g))
  const [jacobian, bending] = [g, listOf(pushes.map((terms) => addAll(terms)))].map((v) => compileJacobian(scope, v))
  // Whether it fits does not depend on the point.
  if (!jacobian(scope.H.zero))
    refuse("the players' own constraints have too many terms; give a sum that they share a variable", own[0].path)
  const groupOf = Int32Array.from(multipliers, (_, k) => blockAt(starts, k))
  const slopes = (x: Vector): Matrix => jacobian(x) as Matrix
  return {
    count,
    isEquation: (k) => own[groupOf[k]].isEquation,
    nameOf: (k) => own[groupOf[k]].names(k - starts[groupOf[k]]),
    values: compileValues(g),
    ownSlopes: (x) => {
      const G = slopes(x)
      return assemble(count, n, (put) =>
        forEachEntry(G, (k, j, value) => owners[j] === own[groupOf[k]].controls[0] && put(k, j, value)),
      )
    },
    derivatives: {
      isAffine: degreeOf(g) <= 1,
      slopes,
      bending: (x, given) => {
        multipliers.set(given)
        return bending(x)
      },
    },
  }
}

/** The pairs of points that are tried, and the players whose values are looked at for each. */
const [pairs, mostSuspects] = [40, 8]
/** Weights that spread over this many digits let each of a player's constraints take its turn at outweighing the rest. */
const weightDigits = 12

/** The players whose constraints, weighted at random, curve down at a on their way to b. */
function suspects(rows: Required<OwnRows>, owners: Int32Array, a: Vector, b: Vector, random: () => number): number[] {
  const weights = new Float64Array(rows.count).map(
    (_, k) => 10 ** (weightDigits * random()) * (rows.isEquation(k) && random() < 0.5 ? -1 : 1),
  )
  const [bending, curvatures] = [rows.derivatives.bending(a, weights), new Float64Array(a.length)]
  if (bending)
    forEachEntry(bending, (i, j, value) => {
      if (owners[i] === owners[j]) curvatures[owners[i]] += (b[i] - a[i]) * value * (b[j] - a[j])
    })
  return [...curvatures.keys()].filter((p) => curvatures[p] < 0).slice(0, mostSuspects)
}

/** A row that lies above its chord between two points that differ in its player's controls; for an equation, off it. */
function findBentRow(
  rows: Required<OwnRows>,
  { own, starts, owners }: Layout,
  project: (x: Vector) => Vector,
  contains: (x: Vector) => boolean,
): { readonly row: number; readonly ends: readonly Vector[] } | undefined {
  const [sample, random] = [sampler(project(new Float64Array(owners.length).fill(1))), seededRandom(1)]
  for (let pair = 0; pair < pairs; pair++) {
    const [a, far] = [sample(), sample()].map((x) => project(pair % 2 === 0 ? x : x.map(Math.abs)))
    for (const player of suspects(rows, owners, a, far, random)) {
      const controls = [...owners.keys()].filter((j) => owners[j] === player)
      const b = deviation(a, far, controls)
      const middle = a.map((entry, j) => (entry + b[j]) / 2)
      const [first, between, last] = [a, middle, b].map((x) => rows.values(x))
      const row = between.findIndex((value, k) => {
        const isOn = (side: number): boolean => isAboveChord(side * first[k], side * value, side * last[k])
        return (isOn(1) || (rows.isEquation(k) && isOn(-1))) && own[blockAt(starts, k)].controls[0] === player
      })
      if (row >= 0 && contains(b)) return { row, ends: [a, b] }
    }
  }
  return undefined
}

/** Projections are paid for only if a row bends within the bounds. */
function requireConvex(scope: SpaceScope, set: ConvexSet<Vector>, rows: Required<OwnRows>, layout: Layout): void {
  if (rows.derivatives.isAffine) return
  const { lower, upper } = describe(set).linear
  const withinBounds = findBentRow(
    rows,
    layout,
    (x) => clampInto(x, x, lower, upper),
    () => true,
  )
  const found =
    withinBounds && searchWithin(set, (project) => findBentRow(rows, layout, project, (x) => set.contains(x)))
  if (!found) return
  const { isEquation, path } = layout.own[blockAt(layout.starts, found.row)]
  const [a, b] = found.ends.map((x) => pointName(scope, x))
  const fault = isEquation ? 'is an equation, but is not linear' : 'is not convex'
  refuse(`${rows.nameOf(found.row)} ${fault} in the player's own controls: this shows between ${a} and ${b}`, path)
}

/** The game on its shared set, with constraints that each bind one player and may mention the others' choices. */
export function withOwnConstraints(
  scope: SpaceScope,
  problem: Problem<Vector>,
  own: readonly OwnConstraints[],
): Problem<Vector> {
  if (own.length === 0) return problem
  if (problem.maps.length > 0) refuse("players' own constraints cannot be combined with fixed-point maps", own[0].path)
  const owners = new Int32Array(scope.H.dimension).fill(-1)
  for (const { controls } of own) if (owners[controls[0]] < 0) for (const j of controls) owners[j] = controls[0]
  const layout = { own, owners, starts: startsOf(own.map(({ g }) => g.length)) }
  const rows = compileRows(scope, layout)
  requireConvex(scope, problem.set, rows, layout)
  return { ...problem, own: rows }
}
