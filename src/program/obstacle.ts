// An affine inequality in a box, on a mesh. Active set steps move the edge of the contact set by only a cell each, so
// they start from the solution on the next coarser mesh, which has found that edge to within a cell.
import { multiply } from '../linalg/matrix.js'
import type { Multigrid } from '../linalg/multigrid/multigrid.js'
import { clampInto, combineInto, gathered, minus, type Vector } from '../linalg/vector.js'

/** Find d between the bounds with ⟨Ad + force, v − d⟩ ≥ 0 for all v between them. */
interface Obstacle {
  readonly force: Vector
  readonly lower: Vector
  readonly upper: Vector
}

/** What a round leaves of the energy of its error, at most. More is wasted while the sides still change. */
const roundGoal = 0.04
/** The rounds end once one has this share of the first one's energy. A coarse mesh need only beat its own error. */
const [fineGoal, coarseGoal] = [1e-2, 1e-1]
/** A round creeps if it has over this share of the least energy so far. So many may: from a guess, and from a coarser mesh. */
const [creeping, warmPatience, nestedPatience] = [1 / 4, 0, 30]

/** A projected Gauss–Seidel sweep, which mends the sides locally. */
function relax(
  { A: { rows, rowStart, columnOf, values } }: Multigrid,
  { force, lower, upper }: Obstacle,
  d: Vector,
): void {
  for (let i = 0; i < rows; i++) {
    let sum = force[i]
    let diagonal = 0
    for (let p = rowStart[i], end = rowStart[i + 1]; p < end; p++) {
      sum += values[p] * d[columnOf[p]]
      if (columnOf[p] === i) diagonal = values[p]
    }
    const value = diagonal > 0 ? d[i] - sum / diagonal : d[i]
    d[i] = value < lower[i] ? lower[i] : value > upper[i] ? upper[i] : value
  }
}

/** Marks the unknowns that are pressed on a bound, and turns `image`, which is Ad, into the residual of the others. */
function markHeld({ force, lower, upper }: Obstacle, d: Vector, image: Vector, held: Uint8Array): void {
  for (let i = 0; i < d.length; i++) {
    const row = image[i] + force[i]
    held[i] = (d[i] === lower[i] && row >= 0) || (d[i] === upper[i] && row <= 0) ? 1 : 0
    image[i] = held[i] ? 0 : -row
  }
}

/** Improves d by rounds of active set steps. False if they creep or fail. */
function settle(level: Multigrid, problem: Obstacle, d: Vector, goal: number, patience: number): boolean {
  const { lower, upper } = problem
  const [residual, step, held] = [new Float64Array(d.length), new Float64Array(d.length), new Uint8Array(d.length)]
  clampInto(d, d, lower, upper)
  for (let first = 0, least = Infinity, misses = 0; misses <= patience; ) {
    relax(level, problem, d)
    markHeld(problem, d, multiply(level.A, d, residual), held)
    const changes = level.hold(held)
    const energy = level.solve(residual, step, { energy: roundGoal })
    if (!(energy < Infinity)) return false
    clampInto(d, combineInto(d, 1, d, 1, step), lower, upper)
    first ||= energy
    // While the edge is k cells from its place, a round has 1/k of the energy of the error.
    if (energy * (changes > 0 ? level.mesh.cells : 1) <= goal * first) return true
    if (energy > creeping * least) misses++
    least = Math.min(least, energy)
  }
  return false
}

/** The solution on the next coarser mesh, interpolated. That mesh keeps the bounds at its own nodes. */
function fromCoarser(level: Multigrid, { force, lower, upper }: Obstacle): Vector {
  level.hold(new Uint8Array(force.length))
  const below = level.coarser()
  if (!below) return new Float64Array(force.length)
  const { kept, restriction, interpolation } = below
  const coarse = { force: multiply(restriction, force), lower: gathered(lower, kept), upper: gathered(upper, kept) }
  const x = fromCoarser(below.level, coarse)
  settle(below.level, coarse, x, coarseGoal, nestedPatience)
  below.level.hold(new Uint8Array(x.length))
  return multiply(interpolation, x)
}

/**
 * A point of the box that is a few digits nearer the solution than x, where the rows are `force`; undefined if the
 * steps fail. If x `isNear`, its sides are tried first. Only the move is solved for, so rounding is relative to that.
 */
export function improveOnMesh(
  multigrid: Multigrid,
  { force, lower, upper }: Obstacle,
  x: Vector,
  isNear: boolean,
): Vector | undefined {
  const isBalanced = (row: number, i: number): boolean => row === 0 || x[i] === (row > 0 ? lower[i] : upper[i])
  if (force.every(isBalanced)) return x.slice()
  const moves = { force, lower: minus(lower, x), upper: minus(upper, x) }
  let d: Vector = new Float64Array(x.length)
  if (!(isNear && settle(multigrid, moves, d, fineGoal, warmPatience))) {
    d = minus(fromCoarser(multigrid, { force: minus(force, multiply(multigrid.A, x)), lower, upper }), x)
    if (!settle(multigrid, moves, d, fineGoal, nestedPatience)) return undefined
  }
  return movedWithin({ lower, upper }, x, d)
}

/** Overwrites d with x + d. A move to a bound lands on it exactly. */
export function movedWithin({ lower, upper }: Omit<Obstacle, 'force'>, x: Vector, d: Vector): Vector {
  for (let i = 0; i < d.length; i++)
    d[i] = d[i] === lower[i] - x[i] ? lower[i] : d[i] === upper[i] - x[i] ? upper[i] : x[i] + d[i]
  return clampInto(d, d, lower, upper)
}
