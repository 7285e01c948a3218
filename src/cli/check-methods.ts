// What the laws that hold mean for each method.
import type { BifunctionReport } from '../../laws/index.js'
import type { LoadedProblem } from '../file/index.js'
import { type CatalogueEntry, namedMethods } from '../method/catalogue.js'
import { type Examination, isFault, nameOf } from './check-laws.js'

/** Whether a method's convergence theorem covers the problem. */
export interface Suitability {
  readonly method: string
  readonly met: boolean
  /** The assumption that is not met. */
  readonly reason?: string
  /** 1/L: a fixed step must be less. */
  readonly stepBelow?: number
}

type Needs = Pick<CatalogueEntry, 'assumes' | 'fixedPoints' | 'operatorOnly'> & { readonly isAdaptive: boolean }

function classFault({ monotonicity }: BifunctionReport, { assumes }: Needs): string | undefined {
  if (monotonicity === 'unknown') return 'monotonicity could not be tested'
  const isEnough = monotonicity !== 'neither' && !(monotonicity === 'pseudomonotone' && assumes === 'monotone')
  return isEnough ? undefined : `needs ${assumes === 'monotone' ? 'monotonicity' : 'pseudomonotonicity'}`
}

/** Why no theorem reaches the problem, whatever laws hold. */
function kindFault(
  method: string,
  { fixedPoints }: Needs,
  { own, rootsIn }: LoadedProblem['problem'],
): string | undefined {
  if (own)
    return method === 'auto' ? "takes players' own constraints, with no guarantee" : "takes no players' own constraints"
  if (!rootsIn || rootsIn.isWholeSpace) return undefined
  if (method === 'auto') return 'seeks a root within the set, with no guarantee'
  return fixedPoints ? 'evaluates F outside the set, where it was not tested' : 'takes no set for its equations'
}

function suitability(method: string, needs: Needs, { problem }: LoadedProblem, found: Examination): Suitability {
  const unmet = (reason: string): Suitability => ({ method, met: false, reason })
  const basic = found.laws.find((law) => isFault(law) && law.name !== 'pseudomonotonicity')
  if (basic) return unmet(`needs ${basic.name} of ${nameOf(basic.subject)}`)
  const beyond = kindFault(method, needs, problem)
  if (beyond) return unmet(beyond)
  if (problem.maps.length > 0 && !needs.fixedPoints) return unmet('takes no fixed-point maps')
  const isSmooth = problem.bifunction.structure !== undefined
  if (needs.operatorOnly && !isSmooth && method !== 'auto') return unmet('needs a differentiable f(x,·)')
  const report = (needs.operatorOnly && isSmooth && found.operator) || found.bifunction
  if (!report) return { method, met: true }
  const fault = classFault(report, needs)
  if (fault && problem.rootsIn && method === 'auto') return unmet('seeks a root, with no guarantee')
  if (fault)
    return unmet(found.operator ? `${fault} of the ${report === found.operator ? 'operator' : 'bifunction'}` : fault)
  if (needs.isAdaptive || report.lipschitz === 0) return { method, met: true }
  if (report.lipschitz === Infinity) return unmet('a fixed step needs a Lipschitz constant; leave the step out')
  return { method, met: true, stepBelow: 1 / report.lipschitz }
}

export function suitabilities(loaded: LoadedProblem, found: Examination): Suitability[] {
  const auto: Needs = { assumes: 'pseudomonotone', fixedPoints: true, operatorOnly: true, isAdaptive: true }
  return [
    suitability('auto', auto, loaded, found),
    ...Object.entries(namedMethods).map(([method, entry]) =>
      suitability(method, { ...entry, isAdaptive: entry.parameters.includes('firstStep') }, loaded, found),
    ),
  ]
}
