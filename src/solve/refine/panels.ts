// Refinement in L² on an interval, by splitting the panels where the error sits.
import { requireCount } from '../../argument/checks.js'
import type { Vector } from '../../linalg/vector.js'
import {
  knotsOf,
  L2OnInterval,
  L2OnPanels,
  type L2Options,
  type L2Space,
  nodesOnPanels,
} from '../../space/function/lebesgue.js'
import { gapOf } from '../../space/function/panel/quadrature.js'
import { reachingFurther } from '../../space/function/panel/unbounded.js'
import { totalError } from '../../space/function/resolution.js'
import { finerMesh, splitWorst, withCuts } from './panel/edges.js'
import { areDerivedLost, cutOffError, errorsBetween, roughnessOf } from './panel/errors.js'
import { sharesOfChange } from './panel/integrals.js'
import { changeOfNumbers, normOfValues } from './parts.js'
import { figure, margin, type RefinedResult, type Refinement, type Runs } from './refinement.js'
import type { Stage } from './stage.js'
import { lengthAt } from './switch/locate.js'
import { type Settled, settle, unsettled } from './switch/settle.js'

/** Solutions that are this many tolerances apart are not the same one. */
const distinctGap = 10
const mostRefinements = 100
const mostColdTrials = 4
/** A state that cannot be computed is tried on a mesh that is halved up to this many times. */
const mostRescues = 6
/** What is cut off towards an infinite end must fall to this share with each extension. That of t^−0.6 does. */
const slowestFading = 0.8
/** In three rounds the roughness of a jump falls 8 times and that of a kink 512 times. This lies between. */
const [jumpRounds, jumpGain] = [3, 32]
/** Ten more rounds, which gain this at a jump, are more than the dense systems of a singular arc allow. */
const mostGainAtJump = 2 ** 10
const mostSwitchesShown = 6

const edgesOf = <V>({ stage }: Settled<V>): Vector => stage.space.quadrature.edges

/** The next mesh, or the end. */
type Step<V> = Vector | RefinedResult<V>

export class PanelRefinement<V> {
  private readonly knots: Set<number>
  /** Only with an open rule can a function jump at an edge, or hide a layer beside one. */
  private readonly isOpen: boolean
  /** Half of the tolerance, which leaves room for what one mesh cannot show. */
  private readonly goal: number
  /** The estimate of the error on each mesh so far. */
  private readonly estimates: number[] = []
  private cutOff = Infinity
  /** The error before junctions were last closed in on. It is 0 once that has failed to help. */
  private errorAtZoom = Infinity
  private refinements = 0
  private isFull = false
  private coldTrials = 0
  private isWarm = true
  private rescues = 0

  constructor(
    private readonly space: L2Options,
    private readonly runs: Refinement<V, L2Space>,
  ) {
    this.knots = new Set(knotsOf(space))
    this.isOpen = (space.rule ?? 'gauss-legendre') === 'gauss-legendre'
    this.goal = runs.tolerance / 2
  }

  *run(): Runs<V, RefinedResult<V>> {
    let step: Step<V> = L2OnInterval(this.space).quadrature.edges
    requireCount('solveRefined: maxNodes', this.runs.maxNodes, nodesOnPanels(this.confirming(step), this.space))
    while (step instanceof Float64Array) {
      const found: Settled<V> = yield* this.solveOn(step)
      // The solution's own roughness says where to refine, for free. Only other meshes can say that it is enough.
      step =
        this.afterFailure(found) ??
        (yield* this.byRoughness(found)) ??
        (yield* this.byReach(found)) ??
        (yield* this.byHalving(found))
    }
    return step
  }

  /** The mesh may be to blame if it cannot follow the states. */
  private afterFailure(found: Settled<V>): Step<V> | undefined {
    const { status } = found.result
    const isLost = ['solved', 'stalled', 'undefined'].includes(status) && areDerivedLost(found)
    const next =
      isLost && this.rescues++ < mostRescues ? this.allowed(found, finerMesh(edgesOf(found), new Set())) : undefined
    if (next) return next
    const estimate = this.estimates.at(-1) ?? 0
    if (status === 'stalled') this.runs.error = estimate > this.runs.tolerance ? estimate : Infinity
    if (status !== 'solved') return this.runs.cutShort(found)
    const advice = 'Check that it stays finite on the whole interval.'
    return isLost ? this.runs.stalled(found, 'A state or a derived function is not finite', advice) : undefined
  }

  private *byRoughness(found: Settled<V>): Runs<V, Step<V> | undefined> {
    const { estimates, goal } = this
    const roughness = roughnessOf(found, this.knots)
    const estimate = totalError(roughness)
    const isLagging = estimate > Math.max((estimates.at(-1) ?? Infinity) / 4, goal)
    if (isLagging && (yield* this.coldStartDiffers(found))) return edgesOf(found)
    const isLikeJump =
      estimate > Math.max((estimates.at(-jumpRounds) ?? Infinity) / jumpGain, mostGainAtJump * this.runs.tolerance)
    estimates.push(estimate)
    if (estimate <= goal) return this.refined(found, undefined)
    return (isLikeJump ? this.onSingularArc(found, roughness) : undefined) ?? this.refined(found, roughness, !isLagging)
  }

  /** Towards an infinite end, the panels must reach so far that more of them change nothing. */
  private *byReach(found: Settled<V>): Runs<V, Step<V> | undefined> {
    const { runs, space, cutOff: before } = this
    this.cutOff = 0
    if (space.interval[1] - space.interval[0] < Infinity) return undefined
    const further = reachingFurther(edgesOf(found), space)
    const wide = further.length > edgesOf(found).length ? yield* this.solveOn(further) : found
    if (wide.result.status !== 'solved') return runs.cutShort(wide)
    this.cutOff = cutOffError(found, wide)
    if (this.cutOff <= this.goal) return undefined
    runs.error = this.cutOff
    const isFading = wide !== found && (before <= this.goal || this.cutOff < slowestFading * before)
    const next = isFading ? this.allowed(found, further) : undefined
    const reach = Math.max(-further[0], further[further.length - 1])
    const advice =
      'Check that every integral converges and that the solution is square-integrable, or shorten the interval.'
    return next ?? runs.stalled(wide, `What lies beyond |t| = ${figure(reach)} still counts`, advice)
  }

  private *byHalving(coarse: Settled<V>): Runs<V, Step<V>> {
    const { runs } = this
    const fine = yield* this.solveOn(this.confirming(edgesOf(coarse)))
    const failure = this.afterFailure(fine)
    if (failure) return failure
    const errors = errorsBetween(coarse, fine, this.knots)
    const ofNumbers = changeOfNumbers(coarse.parts(), fine.parts())
    const ofFunctions = totalError(errors)
    runs.error = Math.hypot(ofFunctions, ofNumbers) + this.cutOff + fine.switchError
    this.estimates.splice(0, Infinity, runs.error)
    if (runs.error <= runs.tolerance) {
      const cuts = fine.cuts()
      const found = fine.switches.length > 0 && { switches: [...fine.switches] }
      if (cuts.length === 0) return { ...runs.solved(fine, this.meaning(fine)), ...found }
      runs.error = Infinity
      return this.allowed(fine, withCuts(edgesOf(fine), cuts)) ?? this.stalled(fine)
    }
    if (fine.switchError > this.goal)
      return runs.stalled(
        fine,
        'Rounding blurs the place of a switch',
        'Shift the interval towards 0, or loosen the tolerance.',
      )
    const closer = runs.error < this.errorAtZoom / 2 ? this.aroundJunctions(coarse, fine) : undefined
    this.errorAtZoom = closer ? runs.error : 0
    if (closer) return closer
    // Functions that are wrong make the numbers wrong too.
    if (ofFunctions <= this.goal) {
      const shares = sharesOfChange(coarse, (edges) => this.stageOn(edges), runs.tolerance)
      for (const [k, share] of shares.entries()) errors[k] += share * runs.error ** 2
    }
    return this.refined(coarse, errors) ?? this.stalled(fine)
  }

  /** Where a constraint begins to bind, its multiplier may jump though no function does, and the error shows elsewhere. */
  private aroundJunctions(coarse: Settled<V>, fine: Settled<V>): Vector | undefined {
    const jumps = [...this.knots, ...fine.switches]
    const cuts = fine
      .junctions()
      .filter(([from, to]) => !jumps.some((time) => from < time && time < to))
      .filter(([from, to]) => to - from > (this.goal / margin) * lengthAt(fine.stage.space, from))
      .flatMap(([from, to]) => [-2, -1, 0, 1, 2, 3].map((share) => from + share * (to - from)))
    return this.allowed(coarse, withCuts(edgesOf(coarse), cuts))
  }

  /** Where there are many solutions, a warm start keeps the flaws of coarser meshes. Runs then begin at the start. */
  private *coldStartDiffers(warm: Settled<V>): Runs<V, boolean> {
    const { runs } = this
    if (!this.isWarm || runs.options.nearest || warm.switches.length > 0 || this.coldTrials++ >= mostColdTrials)
      return false
    const { space, offsets } = warm.stage
    const cold = yield* runs.solve(warm.stage, undefined)
    const differs = (from: number, f: number): boolean => {
      const { values, sizeFor } = warm.parts().functions[f]
      const gap = normOfValues(space, space.subtract(values, cold.x.subarray(from, from + space.dimension)))
      return gap > distinctGap * runs.tolerance * sizeFor(gap)
    }
    this.isWarm = cold.result.status !== 'solved' || !offsets.some(differs)
    return !this.isWarm
  }

  /** Splits where the squared errors sit, or else where a pulse may hide. A cut at a kink may do in place of a split. */
  private refined(found: Settled<V>, squares: Vector | undefined, trustsKinks = false): Vector | undefined {
    const edges = edgesOf(found)
    let next = edges
    if (squares) {
      const [left, kinks]: [Vector, number[]] = [squares.slice(), []]
      for (const time of found.kinks()) {
        const k = gapOf(edges, time)
        const [offset, beside] =
          time - edges[k] < edges[k + 1] - time ? [time - edges[k], k - 1] : [edges[k + 1] - time, k + 1]
        if (
          squares[k] * squares.length <= this.goal ** 2 ||
          offset <= (this.goal / margin) * lengthAt(found.stage.space, time)
        )
          continue
        kinks.push(time)
        if (trustsKinks) left[k] = left[beside] = 0
      }
      next = withCuts(splitWorst(edges, left, this.goal), kinks)
    }
    return this.allowed(found, next.length > edges.length ? next : withCuts(edges, found.cuts()))
  }

  /** Undefined if the next mesh is no finer, or the limits forbid it. */
  private allowed(found: Settled<V>, next: Vector): Vector | undefined {
    this.isFull = nodesOnPanels(this.confirming(next), this.space) > this.runs.maxNodes
    return next.length > edgesOf(found).length && !this.isFull && ++this.refinements < mostRefinements
      ? next
      : undefined
  }

  /** The mesh to compare with. */
  private confirming(edges: Vector): Vector {
    return finerMesh(edges, this.isOpen ? this.knots : new Set())
  }

  private stageOn(edges: Vector): Stage<V, L2Space> {
    return this.runs.stageOn(L2OnPanels(edges, this.space))
  }

  private *solveOn(edges: Vector): Runs<V, Settled<V>> {
    const { runs } = this
    const stage = this.stageOn(edges)
    const found = yield* runs.solve(stage, this.isWarm ? runs.guessFor(stage) : undefined)
    return this.isOpen ? yield* settle(found, runs, this.knots, (mesh) => this.stageOn(mesh)) : unsettled(found)
  }

  private meaning({ switches }: Settled<V>): string {
    if (switches.length === 0) return ''
    const shown = Array.from(switches.subarray(0, mostSwitchesShown), (time) => Number(time.toPrecision(10)))
    const which = switches.length > 1 ? `There are ${switches.length} switches` : 'There is a switch'
    const places = [...shown, ...(switches.length > shown.length ? ['…'] : [])].join(', ')
    return `${which}, at t = ${places}. The error of a switch is that of its place, as a share of the interval.`
  }

  private onSingularArc(found: Settled<V>, roughness: Vector): RefinedResult<V> | undefined {
    const worst = roughness.reduce((best, square, k) => (square > roughness[best] ? k : best), 0)
    const time = found.singularNear(edgesOf(found)[worst])
    if (time === undefined) return undefined
    this.runs.error = totalError(roughness)
    return this.runs.stalled(
      found,
      `Near t = ${Number(time.toPrecision(4))} the solution has a singular arc, or one along a bound on a state. Its ends cannot be located`,
      'The objective is usually far more accurate than that. Give a number of nodes, or a small quadratic cost to a control that has none.',
    )
  }

  private stalled(fine: Settled<V>): RefinedResult<V> {
    const reason = this.isFull
      ? `A finer mesh would pass the limit of ${this.runs.maxNodes} nodes`
      : 'The mesh can be refined no further'
    return this.runs.stalled(fine, reason, 'Put breakpoints where the solution jumps, or loosen the tolerance.')
  }
}
