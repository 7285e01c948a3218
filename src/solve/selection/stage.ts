// One stage of the path, F + εG, as a problem that `auto` can solve and the certificate judge.

import type { Vector } from '../../linalg/vector.js'
import { linearBifunction } from '../../problem/bifunction.js'
import { kinksOf, type LiftedTerm, withKinks } from '../../problem/lifted/term.js'
import { openProblem } from '../../problem/open-problem.js'
import { type CoordinateSpace, covector } from '../../space/coordinate-space.js'
import { once } from '../../space/memo.js'
import type { Operator } from '../../space/operator/operator.js'
import type { Task } from '../auto/task.js'
import { fewUnknowns } from '../certificate/by-normal-map.js'
import { certifierOf } from '../certificate/certifier.js'
import type { Judge } from '../judge.js'
import { type Forms, formsOf } from '../linearise/coordinates.js'
import { dearJacobian } from '../linearise/field.js'

export interface Stage<V> {
  /** The problem without G, and with it. */
  readonly task: Task<V>
  readonly pulled: Task<V>
  readonly epsilon: number
}

/** G's kinks made smooth, with F added to their force. Only a space of coordinates has lifted terms. */
function liftedStage({ task: { oracle, F }, epsilon }: Stage<Vector>, term: LiftedTerm): LiftedTerm {
  const H = oracle.problem.space as CoordinateSpace
  const force = (z: Vector): Vector => {
    const rows = covector(H, F(z.slice(0, H.dimension)))
    return term.force(z).map((row, j) => epsilon * row + (rows[j] ?? 0))
  }
  return { ...term, force }
}

/** Unless G has kinks, the stage shares the Jacobians of F and G. */
export function stageJudge<V>(stage: Stage<V>, G: Operator<V>, tolerance: number): Judge<V> {
  const { pulled } = stage
  const { problem, work, start } = pulled.oracle
  const { space, set, penalty } = problem
  const bifunction = linearBifunction(space, pulled.F)
  const oracle = openProblem({ space, set, penalty, bifunction, maps: [] }, work, start)
  const kinks = kinksOf(G)?.()
  if (kinks) {
    withKinks(bifunction.subgradient, () => liftedStage(stage as unknown as Stage<Vector>, kinks))
    return certifierOf(formsOf(oracle), { tolerance })
  }
  const explicit = once(() => {
    const own = pulled.explicit()
    if (!own) return undefined
    // The values of the problem's objective say nothing of the stage.
    const plain = { ...own.oracle.problem.bifunction, convexIn: undefined }
    return { ...own, oracle: { ...own.oracle, problem: { ...own.oracle.problem, bifunction: plain } } }
  })
  return certifierOf({ ...formsOf(oracle), explicit }, { tolerance })
}

/** Without a Jacobian, the certificate can miss a direction in which only a very faint εG pulls. */
export function hasJacobian<V>(forms: Forms<V>, x: V): boolean {
  const explicit = forms.explicit()
  if (!explicit) return (forms.flat()?.H.dimension ?? Infinity) < fewUnknowns
  const [point, { field }] = [explicit.to(x), explicit.optimality]
  return field.cost(point, field.rows(point)) <= dearJacobian
}
