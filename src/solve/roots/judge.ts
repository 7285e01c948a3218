// The judge of equations: their certificate, their own search, and what is told of a point.
import type { OpenProblem } from '../../problem/open-problem.js'
import type { ConvexSet } from '../../set/convex-set.js'
import type { ConstraintReport } from '../../set/description/conditions.js'
import { type Reports, undefinedStartWarning } from '../auto/report.js'
import { slacksAt } from '../certificate/domain.js'
import type { Standard } from '../certificate/verdict.js'
import type { Judge } from '../judge.js'
import { rootCertifier } from './certifier.js'
import { attemptsFrom } from './search.js'
import { type Shortfall, shortfallAt } from './shortfall.js'
import { withinSet } from './system.js'

export function rootJudge<V>(stated: OpenProblem<V>, set: ConvexSet<V>, standard: Standard): Judge<V> {
  const { tolerance } = standard
  const oracle = withinSet(stated, set)
  const certifier = rootCertifier(oracle, standard)

  function* search(from: V, warnings: string[]): Reports<V> {
    const x = oracle.project(from)
    if (!Number.isFinite(oracle.space.norm(oracle.operator(x)))) warnings.push(undefinedStartWarning)
    let isDefined = false
    for (const attempt of attemptsFrom(certifier, x, tolerance)) {
      isDefined = true
      yield* attempt
    }
    if (isDefined) return 'stalled'
    // The driver reports the last point at which F failed, which should be the start.
    warnings.length = 0
    oracle.f.forget()
    oracle.operator(x)
    return 'undefined'
  }

  const constraintsAt = (x: V): ConstraintReport[] => slacksAt(certifier, x)

  const shortfall = (x: V): Shortfall | undefined => {
    const system = certifier.system()
    return system && shortfallAt(system, x, tolerance)
  }
  return { ...certifier, search, constraintsAt, shortfallAt: shortfall }
}
