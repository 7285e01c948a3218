// What the laws that hold mean for each method.
import type { BifunctionReport } from '../../../laws/index.js'
import type { LoadedProblem } from '../../file/index.js'
import { isSymmetric } from '../../linalg/matrix-algebra.js'
import { type CatalogueEntry, namedMethods } from '../../method/catalogue.js'
import { traitsOf } from '../../method/traits.js'
import { formMatrix } from '../../space/coordinate-space.js'
import { type Examination, isFault, nameOf } from './laws.js'

/** Whether a method's convergence theorem covers the problem. */
export interface Suitability {
  readonly method: string
  readonly met: boolean
  /** The assumption that is not met. */
  readonly reason?: string
  /** A fixed step must be less: 1/L, or what the method's theorem has in its place. */
  readonly stepBelow?: number
}

type Needs = Pick<CatalogueEntry, 'assumes' | 'fixedPoints' | 'selects' | 'operatorOnly' | 'stepBound'>

function classFault({ monotonicity }: BifunctionReport, { assumes }: Needs): string | undefined {
  if (monotonicity === 'unknown') return 'monotonicity could not be tested'
  if (monotonicity === 'monotone' || monotonicity === 'strongly-monotone') return undefined
  if (assumes === 'pseudomonotone') return monotonicity === 'pseudomonotone' ? undefined : 'needs pseudomonotonicity'
  return assumes === 'monotone' ? 'needs monotonicity' : 'needs cocoercivity'
}

function isGradient({ kind, space, problem }: LoadedProblem): boolean {
  const matrix = problem.bifunction.structure?.F.affine?.matrix
  return kind === 'minimize' || space.dimension === 1 || (!!matrix && isSymmetric(formMatrix(space, matrix), 1e-10))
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

function suitability(method: string, needs: Needs, loaded: LoadedProblem, found: Examination): Suitability {
  const { problem } = loaded
  const unmet = (reason: string): Suitability => ({ method, met: false, reason })
  const basic = found.laws.find((law) => isFault(law) && law.name !== 'pseudomonotonicity')
  if (basic) return unmet(`needs ${basic.name} of ${nameOf(basic.subject)}`)
  const beyond = kindFault(method, needs, problem)
  if (beyond) return unmet(beyond)
  if (problem.maps.length > 0 && !needs.fixedPoints) return unmet('takes no fixed-point maps')
  if (problem.selection && !needs.selects) return unmet('needs a descent step to reach the selected solution')
  const isSmooth = problem.bifunction.structure !== undefined
  if (needs.operatorOnly && !isSmooth && method !== 'auto') return unmet('needs a differentiable f(x,·)')
  const report = (needs.operatorOnly && isSmooth && found.operator) || found.bifunction
  if (!report) return { method, met: true }
  const fault = classFault(report, needs)
  if (fault && problem.rootsIn && method === 'auto') return unmet('seeks a root, with no guarantee')
  if (fault)
    return unmet(found.operator ? `${fault} of the ${report === found.operator ? 'operator' : 'bifunction'}` : fault)
  if (needs.stepBound === Infinity || report.lipschitz === 0) return { method, met: true }
  if (report.lipschitz === Infinity && (needs.assumes === 'cocoercive' || needs.assumes === 'gradient'))
    return unmet('needs a Lipschitz constant')
  if (report.lipschitz === Infinity) return unmet('a fixed step needs a Lipschitz constant; leave the step out')
  if (needs.assumes === 'gradient' && !isGradient(loaded)) return unmet('needs a gradient, as under minimize')
  const unit = needs.assumes === 'cocoercive' ? (report.cocoercivity ?? 0) : 1 / report.lipschitz
  if (unit === 0) return unmet('needs cocoercivity')
  return { method, met: true, stepBelow: needs.stepBound * unit }
}

/** A method for another kind of problem is left out. */
export function suitabilities(loaded: LoadedProblem, found: Examination): Suitability[] {
  const auto: Needs = {
    assumes: 'pseudomonotone',
    fixedPoints: true,
    selects: true,
    operatorOnly: true,
    stepBound: Infinity,
  }
  const named = Object.entries(namedMethods).filter(([, { create }]) => !traitsOf(create())?.refuses?.(loaded.problem))
  return [['auto', auto] as const, ...named].map(([method, needs]) => suitability(method, needs, loaded, found))
}
