// What the rest of the library may call. To it, the arrays and objects are only handles: see sparse/machine.ts.
import { Band } from './band.js'
import { balance, recoverWeights, shareOneEnergy } from './energy.js'
import { Fronts } from './fronts.js'
import { Graph, symmetricGraph } from './graph.js'
import { type Int, type Ints, ints, type Reals } from './language.js'
import { Anchors, fitLevels } from './levels.js'
import { Multifrontal, Room } from './multifrontal.js'
import { bestTree } from './ordering.js'
import { makePlan, Plan } from './plan.js'
import { System } from './system.js'

export { freeFrom, intRoom, reals } from './language.js'
export { fullColumnOf, fullRowStart } from './system.js'

/** The block of a plan. It begins with its length, which is 0 if the factors would be too large. */
export function analyse(n: Int, rowStart: Ints, columnOf: Ints, uses: number): Ints {
  const pattern = new Graph(n, rowStart, columnOf)
  const mirror = ints(rowStart[n])
  const graph = symmetricGraph(pattern, mirror)
  const tree = bestTree(graph, uses)
  if (!tree) return ints(1)
  return makePlan(pattern, graph, mirror, tree, new Fronts(n, tree))
}

export function newMultifrontal(plan: Ints, extra: Int): Multifrontal {
  const carved = new Plan(plan)
  return new Multifrontal(carved, new Room(carved, extra))
}

export function isSymmetric(factors: Multifrontal, values: Reals): boolean {
  const { mirror, entries } = factors.plan
  for (let k = 0; k < entries; k++) if (values[k] !== (mirror[k] < 0 ? 0 : values[mirror[k]])) return false
  return true
}

/** See `Front` for the settings. */
export function setPivoting(
  factors: Multifrontal,
  asSymmetric: boolean,
  threshold: number,
  least: number,
  replacement: number,
): void {
  const { front } = factors
  front.isSymmetric = asSymmetric
  front.threshold = threshold
  front.least = least
  front.replacement = replacement
}

export function factorFronts(factors: Multifrontal, values: Reals, d: Reals): Int {
  return factors.factor(values, d)
}

export function pivotsOf(factors: Multifrontal): Reals {
  return factors.triangles.pivots
}

/** Whatever x holds at an unknown that d removes is ignored. */
export function solveFronts(factors: Multifrontal, d: Reals, x: Reals): void {
  for (let i = 0, n = factors.plan.n; i < n; i++) if (Math.abs(d[i]) === Infinity) x[i] = 0
  factors.triangles.solve(x)
}

export function newSystem(
  n: Int,
  rowStart: Ints,
  columnOf: Ints,
  values: Reals,
  b: Reals,
  x: Reals,
  residual: Reals,
): System {
  return new System(n, rowStart, columnOf, values, b, x, residual)
}

export function isAllFinite(system: System): boolean {
  return system.isAllFinite()
}

export function backwardError(system: System, floor: number): number {
  return system.backwardError(floor)
}

export function correct(system: System, before: Reals): void {
  system.correct(before)
}

export function factorBand(system: System, below: Int, above: Int): Band | null {
  const band = new Band(system.n, below, above)
  return band.factor(system) ? band : null
}

export function solveBand(band: Band, x: Reals): void {
  band.solve(x)
}

export function newGraph(n: Int, rowStart: Ints, columnOf: Ints): Graph {
  return new Graph(n, rowStart, columnOf)
}

export function newAnchors(count: Int, node: Ints, level: Reals, isLoose: Ints): Anchors {
  return new Anchors(count, node, level, isLoose)
}

export function findLevels(K: Graph, logs: Reals, anchors: Anchors, hasOneEnergy: boolean, levels: Reals): void {
  const isAnchored = fitLevels(K, logs, anchors, levels)
  if (hasOneEnergy) shareOneEnergy(K.n, levels, isAnchored)
  else recoverWeights(K, logs, levels, isAnchored)
}

export function balanceUnits(K: Graph, values: Reals, units: Reals): void {
  balance(K, values, units)
}
