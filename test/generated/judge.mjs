// Judges a run against a known answer, without the library's certificate.
import * as h from 'hilbert-ts'
import { readProblem } from 'hilbert-ts/file'
import { orThrow } from 'hilbert-ts/symbolic'

/** `solved` promises an error of at most this many tolerances. */
const promisedFactor = 100
/** `errorEstimate` may fall short of the error by this factor. */
const estimateFactor = 10
/** Below this, the error is that of rounding the problem's data, which moves its solution. */
const dataRounding = 1e-12

export const fromFile = (document) => orThrow(readProblem(JSON.stringify(document))).problem

/** The largest error of an unknown against its own size. One whose value is 0 is measured by its entry of `sizes`. */
export const worstError = (x, solution, sizes = []) =>
  [...x].reduce((most, v, i) => Math.max(most, Math.abs(v - solution[i]) / (Math.abs(solution[i]) || sizes[i])), 0)

function faultOf(trial, { status, errorEstimate }, error) {
  const { options: { tolerance = 1e-8 } = {}, isUnsolvable, mayGiveUp, hasManySolutions, blur = dataRounding } = trial
  if (status === 'empty-set' || (status === 'diverged' && !isUnsolvable && !trial.options?.method))
    return 'false negative'
  if (status !== 'solved') return isUnsolvable || mayGiveUp ? undefined : 'unsolved'
  if (isUnsolvable || !(error <= promisedFactor * tolerance + blur)) return 'wrong'
  const isEstimated = typeof errorEstimate === 'number' && !hasManySolutions
  return isEstimated && error > estimateFactor * errorEstimate + blur ? 'underestimated' : undefined
}

/** The verdict of `certify` on the trial's `point`, in the shape of a run's result. */
function certified({ problem, point, options }) {
  const began = performance.now()
  const { ok, errorEstimate } = h.certify(problem, point, options)
  const seconds = (performance.now() - began) / 1000
  return { status: ok ? 'solved' : 'refused', solution: point, errorEstimate, evaluations: 0, seconds }
}

/**
 * Solves a trial: a `problem`, its `options`, and `errorOf(x)`. `blur` is the error that its data leave open.
 * The `fault` of the outcome is undefined if the run kept every promise.
 */
export function judge(trial, limits = {}) {
  const result = trial.point ? certified(trial) : h.solve(trial.problem, { ...trial.options, ...limits })
  const error = trial.errorOf?.(result.solution)
  return { result, error, fault: faultOf(trial, result, error) }
}
