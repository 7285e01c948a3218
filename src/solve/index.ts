// What this folder makes public.
export type { Certificate } from './certificate/finding.js'
export type { Objection } from './certificate/verdict.js'
export { certify } from './certify.js'
export { iterate } from './iterate.js'
export type { SolveOptions } from './options.js'
export {
  type PoseProblem,
  type RefinedResult,
  type RefineOptions,
  solveRefined,
  solveRefinedAsync,
} from './refine/refine.js'
export type { Progress, Result, Status } from './result.js'
export { solve, solveAsync } from './solve.js'
