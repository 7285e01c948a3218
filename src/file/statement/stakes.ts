// What to do with a function that should be convex and is not: accept it if it is pseudoconvex, or if that is waived.
import type { Matrix } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { linearBifunction } from '../../problem/bifunction.js'
import type { Problem } from '../../problem/problem.js'
import { deviation } from '../../symbolic/compile/bifunctions.js'
import { type Path, refuse } from '../../symbolic/fault.js'
import { findHump, findLower, findSaddle } from '../../symbolic/structure/pseudoconvexity.js'
import { type Differentiable, pointName, type Search } from '../../symbolic/structure/search.js'
import type { Context } from '../context.js'

/** A function that someone minimises, and that is shown not to be convex. */
export interface Stake extends Pick<Search, 'work' | 'functionAt'> {
  /** What is wrong, and how it shows. Left out if only a close look shows it: version 1 of the format reads such a file. */
  readonly finding?: { readonly claim: string; readonly proof: string }
  readonly path: Path
  /** The file gives its opposite, to be maximised. */
  readonly isGain?: boolean
  /** Of a player; by default all the coordinates. */
  readonly controls?: readonly number[]
  /** Whether the player's own constraints allow a point. */
  readonly allows?: (y: Vector) => boolean
  readonly hessianAt?: (x: Vector) => Matrix | undefined
}

/** The stake with the problem's penalty, which the descents know only by its values. */
function withPenalty({ functionAt }: Stake, { penalty }: Problem<Vector>): (x: Vector) => Differentiable {
  return (x) => {
    const { value, gradient } = functionAt(x)
    return { value: penalty ? (y) => value(y) + penalty.value(y) : value, gradient }
  }
}

function requirePseudoconvex({ scope, start }: Context, problem: Problem<Vector>, stake: Stake): void {
  const { finding, path, isGain, controls, hessianAt, work, allows } = stake
  if (!finding) return
  const partner = controls && ((a: Vector, b: Vector): Vector => deviation(a, b, controls))
  const search = { set: problem.set, start, work, partner, functionAt: withPenalty(stake, problem) }
  const [a, b] = findHump(search, allows)?.map((x) => pointName(scope, x)) ?? []
  const saddle = a || allows || !hessianAt || problem.penalty ? undefined : findSaddle(search, hessianAt)
  if (!a && !saddle) return
  const proof = saddle
    ? `at ${pointName(scope, saddle)} its level sets bend the wrong way`
    : `from ${a} to ${b} it ${isGain ? 'falls and then rises' : 'rises and then falls'}`
  const [shape, weaker] = isGain ? ['concave', 'pseudoconcave'] : ['convex', 'pseudoconvex']
  const remedy =
    'To find a stationary point, which need not be the best, add --stationary or solver: {stationary: true}'
  refuse(
    `${finding.claim}, nor ${weaker}. ${remedy}\n  not ${shape}: ${finding.proof}\n  not ${weaker}: ${proof}`,
    path,
  )
}

/** The first-order conditions of the problem. A prox step on a function that is not convex would have no meaning. */
function firstOrder(problem: Problem<Vector>): Problem<Vector> {
  const { convexIn: _, ...bifunction } = problem.bifunction
  const { structure } = bifunction
  return { ...problem, bifunction: structure ? linearBifunction(problem.space, structure.F) : bifunction }
}

/** The same, with the search that a stationary point must survive to count as a solution. */
function challenged(problem: Problem<Vector>, stakes: readonly Stake[]): Problem<Vector> {
  const { set } = problem
  const betterThan = (x: Vector, error: number): Vector | undefined => {
    for (const stake of stakes) {
      const { controls, allows, work } = stake
      const allowed = (y: Vector): Vector | undefined => {
        const moved = controls ? deviation(x, y, controls) : y
        return !controls || (set.contains(moved) && allows?.(moved) !== false) ? moved : undefined
      }
      const lower = findLower(withPenalty(stake, problem)(x), { set, start: x, work }, error, allowed)
      if (lower) return lower
    }
    return undefined
  }
  return { ...firstOrder(problem), betterThan }
}

/** What is known of the functions that should be convex. They may be `any` where a stationary point will do. */
export type Shape = 'convex' | 'pseudoconvex' | 'any'

/** The problem as it can be solved. A shape that is `known` from another mesh is not sought again. */
export function admitted(
  context: Context,
  problem: Problem<Vector>,
  findStakes: () => readonly Stake[],
  { known, isWaived }: { readonly known?: Shape; readonly isWaived?: boolean },
): { shape: Shape; problem: Problem<Vector> } {
  const stakes = known === 'convex' || known === 'any' ? [] : findStakes()
  const shape = known ?? (stakes.length === 0 ? 'convex' : isWaived ? 'any' : 'pseudoconvex')
  if (shape === 'convex') return { shape, problem }
  if (shape === 'any') return { shape, problem: firstOrder(problem) }
  if (!known) for (const stake of stakes) requirePseudoconvex(context, problem, stake)
  return { shape, problem: challenged(problem, stakes) }
}
