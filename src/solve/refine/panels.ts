// Refinement in L² on an interval, by splitting the panels where the error sits.
import { requireCount } from '../../argument/checks.js'
import type { Vector } from '../../linalg/vector.js'
import { normOfValues } from '../../space/function/domain.js'
import {
  knotsOf,
  L2OnInterval,
  L2OnPanels,
  type L2Options,
  type L2Space,
  nodesOnPanels,
} from '../../space/function/lebesgue.js'
import { gapOf, isClosedRule } from '../../space/function/panel/quadrature.js'
import { totalError } from '../../space/function/panel/tails.js'
import { reachingFurther } from '../../space/function/panel/unbounded.js'
import { finerMesh, lengthAt, splitWorst, withCuts } from './panel/edges.js'
import { areDerivedLost, cutOffError, errorsBetween, roughnessOf } from './panel/errors.js'
import { sharesOfChange } from './panel/integrals.js'
import { changeOfNumbers } from './parts.js'
import { figure, margin, type RefinedResult, type Refinement, type Runs } from './refinement.js'
import { functionIn, type Stage } from './stage.js'
import { Forces, type SwitchSetting } from './switch/forces.js'
import { junctionsOf, kinkTimes } from './switch/kinks.js'
import { type Settled, settle, unsettled } from './switch/settle.js'
import { singularTime } from './switch/singular.js'

/** Solutions that are this many tolerances apart are not the same one. */
const distinctGap = 10
const mostRefinements = 100
/** So many lagging rounds are also run from the start, to see whether the warm start is to blame. */
const mostColdTrials = 4
/** A state that cannot be computed is tried on a mesh that is halved up to this many times. */
const mostRescues = 6
/** What is cut off towards an infinite end must fall to this share with each extension. That of t^−0.6 does. */
const slowestFading = 0.8
/** In three rounds the roughness of a jump falls 8 times and that of a kink 512 times. This lies between. */
const [jumpRounds, jumpGain] = [3, 32]
/** Ten more rounds, which gain this at a jump, are more than the dense systems of a singular arc allow. */
const mostGainAtJump = 2 ** 10
/** A round that gains less than this lags: a kink would gain 8. */
const leastGain = 4
/** Where the mesh is cut around the two nodes of a junction, as multiples of their distance. */
const junctionCuts = [-2, -1, 0, 1, 2, 3]
const mostSwitchesShown = 6

const edgesOf = <V>({ stage }: Settled<V>): Vector => stage.space.quadrature.edges

/** The next mesh, or the end. */
type Step<V> = Vector | RefinedResult<V>

export class PanelRefinement<V> {
  private readonly setting: SwitchSetting<V>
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
    const stageOn = (edges: Vector): Stage<V, L2Space> => runs.stageOn(L2OnPanels(edges, space))
    const forcesOn = (edges: Vector): Forces<V> | undefined => Forces.on(stageOn(edges), runs)
    this.setting = { knots: new Set(knotsOf(space)), tolerance: runs.tolerance, stageOn, forcesOn }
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
    const roughness = roughnessOf(found, this.setting.knots)
    const estimate = totalError(roughness)
    const isLagging = estimate > Math.max((estimates.at(-1) ?? Infinity) / leastGain, goal)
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
    if (!found.stage.space.core) return undefined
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
    const errors = errorsBetween(coarse, fine, this.setting.knots)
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
      const shares = sharesOfChange(coarse, this.setting.stageOn, runs.tolerance)
      for (const [k, share] of shares.entries()) errors[k] += share * runs.error ** 2
    }
    return this.refined(coarse, errors) ?? this.stalled(fine)
  }

  /** Where a constraint begins to bind, its multiplier may jump though no function does, and the error shows elsewhere. */
  private aroundJunctions(coarse: Settled<V>, fine: Settled<V>): Vector | undefined {
    const jumps = [...this.setting.knots, ...fine.switches]
    const cuts = (fine.forces ? junctionsOf(fine.forces, fine.x) : [])
      .filter(([from, to]) => !jumps.some((time) => from < time && time < to))
      .filter(([from, to]) => to - from > this.shortest(fine, from))
      .flatMap(([from, to]) => junctionCuts.map((share) => from + share * (to - from)))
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
      const gap = normOfValues(space, space.subtract(values, functionIn(cold.x, from, space)))
      return gap > distinctGap * runs.tolerance * sizeFor(gap)
    }
    this.isWarm = cold.result.status !== 'solved' || !offsets.some(differs)
    return !this.isWarm
  }

  /** Splits where the squared errors sit, or else where a pulse may hide. */
  private refined(found: Settled<V>, squares: Vector | undefined, trustsKinks = false): Vector | undefined {
    const edges = edgesOf(found)
    const next = squares ? this.split(found, squares, trustsKinks) : edges
    return this.allowed(found, next.length > edges.length ? next : withCuts(edges, found.cuts()))
  }

  /** Cuts at the kinks too. Where they are trusted, such a cut does in place of a split. */
  private split(found: Settled<V>, squares: Vector, trustsKinks: boolean): Vector {
    const edges = edgesOf(found)
    const [left, kinks]: [Vector, number[]] = [squares.slice(), []]
    for (const time of found.forces ? kinkTimes(found.forces, found.x) : []) {
      const k = gapOf(edges, time)
      const [before, after] = [time - edges[k], edges[k + 1] - time]
      const isHarmless = squares[k] * squares.length <= this.goal ** 2
      if (isHarmless || Math.min(before, after) <= this.shortest(found, time)) continue
      kinks.push(time)
      if (trustsKinks) left[k] = left[before < after ? k - 1 : k + 1] = 0
    }
    return withCuts(splitWorst(edges, left, this.goal), kinks)
  }

  /** Two times that are nearer than this are as good as one. */
  private shortest({ stage }: Settled<V>, time: number): number {
    return (this.goal / margin) * lengthAt(stage.space, time)
  }

  /** Undefined if the next mesh is no finer, or the limits forbid it. */
  private allowed(found: Settled<V>, next: Vector): Vector | undefined {
    this.isFull = nodesOnPanels(this.confirming(next), this.space) > this.runs.maxNodes
    return next.length > edgesOf(found).length && !this.isFull && ++this.refinements < mostRefinements
      ? next
      : undefined
  }

  /** The mesh to compare with. Only an open rule can hide a layer beside a knot. */
  private confirming(edges: Vector): Vector {
    return finerMesh(edges, isClosedRule(this.space.rule) ? new Set() : this.setting.knots)
  }

  private *solveOn(edges: Vector): Runs<V, Settled<V>> {
    const { runs } = this
    const stage = this.setting.stageOn(edges)
    const found = yield* runs.solve(stage, this.isWarm ? runs.guessFor(stage) : undefined)
    return isClosedRule(this.space.rule) ? unsettled(found) : yield* settle(found, runs, this.setting)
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
    const time = found.forces && singularTime(found.forces, found.x, edgesOf(found)[worst], this.setting)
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
