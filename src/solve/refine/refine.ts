import { requireCount, requireFunction, requirePositive } from '../../argument/checks.js'
import type { Vector } from '../../linalg/vector.js'
import type { Problem } from '../../problem/problem.js'
import { mostNodes } from '../../space/function/function-space.js'
import { knotsOf, L2, L2OnPanels, type L2Options, type L2Space, nodesOnPanels } from '../../space/function/lebesgue.js'
import { canHalve, differences, finerMesh, splitWorst } from '../../space/function/mesh.js'
import { resolutionWarning, seamErrors, tailErrors, totalError } from '../../space/function/resolution.js'
import { sizeOf } from '../../space/hilbert-space.js'
import { defaultMaxIterations, defaultTolerance, type SolveOptions } from '../options.js'
import type { Progress, Result, Status } from '../result.js'
import { solve, solveAsync } from '../solve.js'

/** States a problem, and its start, on whichever discretisation of L² it is given. */
export type PoseProblem = (H: L2Space) => { readonly problem: Problem<Vector>; readonly start?: ArrayLike<number> }

/** The options of `solve`. The limits on iterations and time hold for all the meshes together. */
export interface RefineOptions extends Omit<SolveOptions<Vector>, 'start' | 'warmStart'> {
  /** No mesh has more: 2¹⁸ by default. Lower it to a few thousand where the operator costs O(n²). */
  readonly maxNodes?: number
}

/** A result on the last mesh. The counts and the time are those of all the meshes. */
export interface RefinedResult extends Result<Vector> {
  /** The space that `solution` lies in. */
  readonly space: L2Space
  /** The distance between the solutions on two meshes, divided by max(1, ‖x‖); infinite if none were compared. */
  readonly discretizationError: number
}

/** Asks for runs of the solver, so that one procedure serves `solve` and `solveAsync`. */
type Runs<A> = Generator<readonly [Problem<Vector>, SolveOptions<Vector>], A, Result<Vector>>

/** The solver's own error must stay well under the differences that are measured. */
const margin = 16
const mostRefinements = 100
const mostColdTrials = 4

const limits: Partial<Record<Status, string>> = {
  'iteration-limit': 'The iteration limit was reached',
  'time-limit': 'The time limit was reached',
  interrupted: 'The run was interrupted',
}

class Refinement {
  private readonly began = performance.now()
  private readonly tolerance: number
  private readonly maxNodes: number
  private readonly options: Omit<RefineOptions, 'maxNodes'>
  private readonly knots: ReadonlySet<number>
  private iterations = 0
  private evaluations = 0
  private refinements = 0
  private error = Infinity
  private isFull = false
  private coldTrials = 0
  private isWarm = true
  /** The last mesh that was solved on. */
  private last: RefinedResult | undefined

  constructor(
    private readonly space: L2Options,
    private readonly pose: PoseProblem,
    { maxNodes = 2 ** 18, ...options }: RefineOptions,
  ) {
    requireFunction('solveRefined: pose', pose)
    if ('start' in options) throw new RangeError('solveRefined: the start depends on the mesh, so return it from pose')
    this.maxNodes = Math.min(mostNodes, requireCount('solveRefined: maxNodes', maxNodes))
    this.tolerance = requirePositive('tolerance', options.tolerance ?? defaultTolerance)
    this.options = options
    this.knots = new Set(knotsOf(space))
  }

  *run(): Runs<RefinedResult> {
    const { tolerance, knots } = this
    let { edges } = L2(this.space).quadrature
    requireCount('solveRefined: maxNodes', this.maxNodes, nodesOnPanels(this.confirming(edges), this.space))
    for (let before = Infinity; ; ) {
      const coarse = yield* this.solveOn(edges)
      if (coarse.status !== 'solved') return this.cutShort(coarse)
      const { space, solution } = coarse
      const size = sizeOf(space, solution)
      const goal = (tolerance * size) / 2
      const [tails, seams] = [tailErrors(space, solution), seamErrors(space, solution, knots)]
      const roughness = tails.map((square, k) => square + seams[k])
      const isLagging = totalError(roughness) > Math.max(before / 4, goal)
      if (isLagging && (yield* this.coldStartDiffers(edges, coarse))) continue
      before = totalError(roughness)
      // The solution's own roughness says where to refine, for free. Only a finer mesh can say that it is enough.
      let next = before > goal ? this.refined(edges, roughness, goal) : undefined
      if (!next) {
        const fine = yield* this.solveOn(this.confirming(edges))
        if (fine.status !== 'solved') return this.cutShort(fine)
        const changes = differences(space, solution, fine.space, fine.solution)
        const errors = changes.map((square, k) => square + seams[k] + (canHalve(edges, k) ? 0 : 16 * tails[k]))
        before = totalError(errors)
        this.error = before / size
        next = this.error <= tolerance ? undefined : this.refined(edges, errors, goal)
        if (!next) return this.verdict(fine)
      }
      edges = next
    }
  }

  /** Where there are many solutions, a warm start keeps the flaws of coarser meshes. Runs then begin at the start. */
  private *coldStartDiffers(edges: Vector, { space, solution }: RefinedResult): Runs<boolean> {
    if (!this.isWarm || this.options.nearest || this.coldTrials++ >= mostColdTrials) return false
    this.isWarm = false
    const cold = yield* this.solveOn(edges)
    const gap = space.distance(cold.solution, solution) / sizeOf(space, solution)
    this.isWarm = cold.status !== 'solved' || gap <= 10 * this.tolerance
    return !this.isWarm
  }

  /** Undefined where rounding or the limits allow no finer mesh. */
  private refined(edges: Vector, squares: Vector, goal: number): Vector | undefined {
    const next = splitWorst(edges, squares, goal)
    this.isFull = nodesOnPanels(this.confirming(next), this.space) > this.maxNodes
    return next.length > edges.length && !this.isFull && ++this.refinements < mostRefinements ? next : undefined
  }

  /** The mesh to compare with. A closed rule has nodes at the knots, so nothing can hide beside them. */
  private confirming(edges: Vector): Vector {
    return finerMesh(edges, (this.space.rule ?? 'gauss-legendre') === 'gauss-legendre' ? this.knots : new Set())
  }

  private *solveOn(edges: Vector): Runs<RefinedResult> {
    const { last, tolerance } = this
    const space = L2OnPanels(edges, this.space)
    const { problem, start } = this.pose(space) ?? {}
    if (!problem) throw new TypeError('solveRefined: pose must return { problem, start }')
    const warmStart = last && this.isWarm ? space.sample((t) => last.space.evaluate(last.solution, t)) : undefined
    const strict = this.options.stop === 'change' ? tolerance : Math.max(tolerance / margin, Math.min(tolerance, 1e-14))
    let result = yield* this.counted(problem, { start, warmStart, tolerance: strict })
    if (result.status === 'stalled' && strict < tolerance) {
      result = yield* this.counted(problem, { start, warmStart: result.solution, tolerance })
    }
    const rough = resolutionWarning(space, result.solution, strict)
    const found = {
      ...result,
      warnings: result.warnings.filter((warning) => warning !== rough),
      space,
      discretizationError: Infinity,
    }
    if (found.status === 'solved') this.last = found
    return found
  }

  /** One run, within what is left of the limits, that reports its progress as part of the whole. */
  private *counted(problem: Problem<Vector>, own: SolveOptions<Vector>): Runs<Result<Vector>> {
    const { maxIterations = defaultMaxIterations, timeLimit = Infinity, trace, onProgress } = this.options
    const before = this.totals()
    const shifted = (report: RefineOptions['trace']): RefineOptions['trace'] =>
      typeof report !== 'function'
        ? report
        : (progress: Progress): void =>
            report({
              ...progress,
              iteration: before.iterations + progress.iteration,
              evaluations: before.evaluations + progress.evaluations,
              seconds: before.seconds + progress.seconds,
            })
    const remaining = {
      maxIterations: maxIterations - before.iterations,
      timeLimit: timeLimit > 0 ? Math.max(1e-9, timeLimit - before.seconds) : timeLimit,
    }
    const result = yield [
      problem,
      { ...this.options, ...own, ...remaining, trace: shifted(trace), onProgress: shifted(onProgress) },
    ]
    this.iterations += result.iterations
    this.evaluations += result.evaluations
    return result
  }

  private totals(): Pick<Result<Vector>, 'iterations' | 'evaluations' | 'seconds'> {
    return {
      iterations: this.iterations,
      evaluations: this.evaluations,
      seconds: (performance.now() - this.began) / 1000,
    }
  }

  private ending(result: RefinedResult, status: Status, message: string): RefinedResult {
    return { ...result, ...this.totals(), status, message, discretizationError: this.error }
  }

  /** After a limit, the best point is the solution on the mesh before. */
  private cutShort(result: RefinedResult): RefinedResult {
    const { status, message } = result
    if (!this.last || !limits[status]) return this.ending(result, status, message)
    const where = `This is the solution with ${this.last.space.dimension} nodes; allow more, or loosen the tolerance.`
    return this.ending(this.last, status, `${limits[status]} before the mesh was shown to be fine enough. ${where}`)
  }

  private verdict(fine: RefinedResult): RefinedResult {
    const [error, tolerance] = [this.error, this.tolerance].map((value) => value.toExponential(1))
    const found = `the discretisation error ${error} with ${fine.space.dimension} nodes`
    if (this.error <= this.tolerance) {
      return this.ending(
        fine,
        'solved',
        `The residual ${fine.residual.toExponential(1)} and ${found} meet the tolerance ${tolerance}.`,
      )
    }
    const advice = 'Put breakpoints where the solution jumps, or loosen the tolerance.'
    const reason = this.isFull
      ? `A finer mesh would pass the limit of ${this.maxNodes} nodes`
      : 'The mesh can be refined no further'
    return this.ending(fine, 'stalled', `${reason}, and ${found} misses the tolerance ${tolerance}. ${advice}`)
  }
}

/**
 * Solves a problem in L² on finer and finer meshes, each from the last solution, splitting the panels where the error
 * sits. It ends `solved` only when the discretisation error too meets the tolerance. `space` gives the first mesh.
 */
export function solveRefined(space: L2Options, pose: PoseProblem, options: RefineOptions = {}): RefinedResult {
  const runs = new Refinement(space, pose, options).run()
  let request = runs.next()
  while (!request.done) request = runs.next(solve(...request.value))
  return request.value
}

/** `solveRefined` that lets the event loop turn, and ends `interrupted` once `signal` is aborted. */
export async function solveRefinedAsync(
  space: L2Options,
  pose: PoseProblem,
  options: RefineOptions & { readonly signal?: { readonly aborted: boolean } } = {},
): Promise<RefinedResult> {
  const { signal, ...rest } = options
  const runs = new Refinement(space, pose, rest).run()
  let request = runs.next()
  while (!request.done) {
    const [problem, settings] = request.value
    request = runs.next(await solveAsync(problem, { ...settings, signal }))
    // Runs on small meshes end before they would yield.
    await new Promise((resume) => setTimeout(resume, 0))
  }
  return request.value
}
