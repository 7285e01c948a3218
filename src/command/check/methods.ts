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

/** The rounding of a matrix that was computed from formulas, relative to its size. */
const asymmetry = 1e-10

function isGradient({ kind, space, problem }: LoadedProblem): boolean {
  const matrix = problem.bifunction.structure?.F.affine?.matrix
  return kind === 'minimize' || space.dimension === 1 || (!!matrix && isSymmetric(formMatrix(space, matrix), asymmetry))
}

/** Why no theorem reaches the problem, whatever laws hold. */
function kindFault(
  method: string,
  needs: Needs,
  { own, rootsIn, maps, selection, bifunction }: LoadedProblem['problem'],
): string | undefined {
  const isAuto = method === 'auto'
  if (own) return isAuto ? "takes players' own constraints, with no guarantee" : "takes no players' own constraints"
  if (rootsIn && !rootsIn.isWholeSpace) {
    if (isAuto) return 'seeks a root within the set, with no guarantee'
    return needs.fixedPoints ? 'evaluates F outside the set, where it was not tested' : 'takes no set for its equations'
  }
  if (maps.length > 0 && !needs.fixedPoints) return 'takes no fixed-point maps'
  if (selection && !needs.selects) return 'needs a descent step to reach the selected solution'
  return needs.operatorOnly && !bifunction.structure && !isAuto ? 'needs a differentiable f(x,·)' : undefined
}

type Verdict = Pick<Suitability, 'reason' | 'stepBelow'>

/** The bound on a fixed step, for a problem that is in the method's class. */
function stepVerdict(
  { assumes, stepBound }: Needs,
  { lipschitz, cocoercivity = 0 }: BifunctionReport,
  loaded: LoadedProblem,
): Verdict {
  if (stepBound === Infinity || lipschitz === 0) return {}
  if (lipschitz === Infinity && (assumes === 'cocoercive' || assumes === 'gradient'))
    return { reason: 'needs a Lipschitz constant' }
  if (lipschitz === Infinity) return { reason: 'a fixed step needs a Lipschitz constant; leave the step out' }
  if (assumes === 'gradient' && !isGradient(loaded)) return { reason: 'needs a gradient, as under minimize' }
  const unit = assumes === 'cocoercive' ? cocoercivity : 1 / lipschitz
  return unit === 0 ? { reason: 'needs cocoercivity' } : { stepBelow: stepBound * unit }
}

function verdictOn(method: string, needs: Needs, loaded: LoadedProblem, found: Examination): Verdict {
  const { problem } = loaded
  const basic = found.laws.find((law) => isFault(law) && law.name !== 'pseudomonotonicity')
  const reason = basic ? `needs ${basic.name} of ${nameOf(basic.subject)}` : kindFault(method, needs, problem)
  if (reason) return { reason }
  const report = (needs.operatorOnly && problem.bifunction.structure && found.operator) || found.bifunction
  if (!report) return {}
  const fault = classFault(report, needs)
  if (!fault) return stepVerdict(needs, report, loaded)
  if (problem.rootsIn && method === 'auto') return { reason: 'seeks a root, with no guarantee' }
  return { reason: found.operator ? `${fault} of the ${report === found.operator ? 'operator' : 'bifunction'}` : fault }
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
  return [['auto', auto] as const, ...named].map(([method, needs]) => {
    const verdict = verdictOn(method, needs, loaded, found)
    return { method, met: verdict.reason === undefined, ...verdict }
  })
}
