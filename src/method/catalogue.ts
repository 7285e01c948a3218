// The published methods under the names that files and flags use, with what each assumes.
import type { GenericMethod } from './method.js'
import { anchoredExtragradient } from './published/anchored-extragradient.js'
import { cq } from './published/cq.js'
import { douglasRachford } from './published/douglas-rachford.js'
import { extragradient } from './published/extragradient.js'
import { extragradientViscosity } from './published/extragradient-viscosity.js'
import { fista } from './published/fista.js'
import { forwardBackward } from './published/forward-backward.js'
import { forwardReflected } from './published/forward-reflected.js'
import { goldenRatio } from './published/golden-ratio.js'
import { halpern } from './published/halpern.js'
import { halpernExtragradient } from './published/halpern-extragradient.js'
import { halpernProjection } from './published/halpern-projection.js'
import { halpernSubgradient } from './published/halpern-subgradient.js'
import { mann } from './published/mann.js'
import { popov } from './published/popov.js'
import { projectionContraction } from './published/projection-contraction.js'
import { proximalPoint } from './published/proximal-point.js'
import { reflectedGradient } from './published/reflected-gradient.js'
import { subgradientExtragradient } from './published/subgradient-extragradient.js'
import { tseng } from './published/tseng.js'
import type { Sequence } from './sequence.js'
import { traitsOf } from './traits.js'

/** The name of a published method. */
export type MethodName =
  | 'halpern-subgradient'
  | 'extragradient'
  | 'subgradient-extragradient'
  | 'halpern-extragradient'
  | 'extragradient-viscosity'
  | 'halpern-projection'
  | 'golden-ratio'
  | 'forward-backward'
  | 'fista'
  | 'tseng'
  | 'projection-contraction'
  | 'popov'
  | 'reflected-gradient'
  | 'forward-reflected'
  | 'anchored-extragradient'
  | 'mann'
  | 'halpern'
  | 'proximal-point'
  | 'douglas-rachford'
  | 'cq'

export interface MethodParameters {
  readonly step?: Sequence
  readonly alpha?: Sequence
  readonly omega?: number
  readonly beta?: number
  readonly gamma?: number
  readonly firstStep?: number
  readonly phi?: number
}

export interface CatalogueEntry {
  /** Throws on a key that is not among `parameters`. */
  readonly create: (parameters?: MethodParameters) => GenericMethod
  readonly parameters: readonly (keyof MethodParameters)[]
  readonly nearest: boolean
  readonly fixedPoints: boolean
  readonly selects: boolean
  /** It runs on F(x) ∈ ∂₂f(x,x), so f(x,·) should be differentiable. */
  readonly operatorOnly: boolean
  /** What its convergence proof asks of f. `gradient` is a cocoercive F that is the gradient of a function. */
  readonly assumes: 'pseudomonotone' | 'monotone' | 'cocoercive' | 'gradient'
  /** A fixed step must be below this multiple of 1/L, or for a β-cocoercive F, of β. */
  readonly stepBound: number
}

function entry(
  create: CatalogueEntry['create'],
  parameters: CatalogueEntry['parameters'],
  { assumes = 'pseudomonotone', stepBound = 1 }: Partial<Pick<CatalogueEntry, 'assumes' | 'stepBound'>> = {},
): CatalogueEntry {
  const { nearest = false, fixedPoints = false, selects = false, operatorOnly = false } = traitsOf(create()) ?? {}
  return { create, parameters, nearest, fixedPoints, selects, operatorOnly, assumes, stepBound }
}

export const namedMethods: Readonly<Record<MethodName, CatalogueEntry>> = {
  'halpern-subgradient': entry(halpernSubgradient, ['step', 'alpha', 'omega']),
  extragradient: entry(extragradient, ['step']),
  'subgradient-extragradient': entry(subgradientExtragradient, ['step']),
  'halpern-extragradient': entry(halpernExtragradient, ['step', 'alpha']),
  'extragradient-viscosity': entry(extragradientViscosity, ['step', 'alpha', 'beta']),
  'halpern-projection': entry(halpernProjection, ['step', 'alpha', 'gamma']),
  'golden-ratio': entry(goldenRatio, ['step', 'firstStep', 'phi'], { assumes: 'monotone', stepBound: Infinity }),
  'forward-backward': entry(forwardBackward, ['step'], { assumes: 'cocoercive', stepBound: 2 }),
  fista: entry(fista, ['step'], { assumes: 'gradient' }),
  tseng: entry(tseng, ['step']),
  'projection-contraction': entry(projectionContraction, ['step', 'gamma']),
  popov: entry(popov, ['step'], { stepBound: 1 / 2 }),
  'reflected-gradient': entry(reflectedGradient, ['step'], { assumes: 'monotone', stepBound: Math.SQRT2 - 1 }),
  'forward-reflected': entry(forwardReflected, ['step'], { assumes: 'monotone', stepBound: 1 / 2 }),
  'anchored-extragradient': entry(anchoredExtragradient, ['step'], { assumes: 'monotone', stepBound: 1 / 8 }),
  mann: entry(mann, ['step', 'beta'], { assumes: 'cocoercive', stepBound: 2 }),
  halpern: entry(halpern, ['step', 'alpha'], { assumes: 'cocoercive', stepBound: 2 }),
  'proximal-point': entry(proximalPoint, ['step'], { assumes: 'monotone', stepBound: Infinity }),
  'douglas-rachford': entry(douglasRachford, ['step'], { assumes: 'monotone', stepBound: Infinity }),
  cq: entry(cq, ['step'], { assumes: 'cocoercive', stepBound: 2 }),
}

/** What `solve` takes as a method by name. */
export const methodNames: readonly ('auto' | MethodName)[] = ['auto', ...(Object.keys(namedMethods) as MethodName[])]
