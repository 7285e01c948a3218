// A bifunction under test, with the rounding of its values.
import type { Problem } from '../../src/index.js'
import { cached, quietly } from '../runner/calls.js'
import type { Settings } from '../runner/options.js'
import { noiseOf, operatorError, rounding } from '../runner/rounding.js'
import { between, type Pair } from '../search/geometry.js'
import type { Field } from '../search/local-model.js'
import type { Region } from '../search/region.js'
import { fewSamples, median } from '../search/sampling.js'

/** Without a claim, a constant β must be told from 0. This share of the most that it could be stands for that. */
export const leastShare = 1e-6

/** A value of f, with the size against which its sign is certain. */
export interface Measured {
  readonly value: number
  readonly scale: number
}

/** A prox step of this share of the point finds a penalty's subgradient to half the digits. */
const shortStep = 1e-8
/** `finiteness` needs no more of the pairs at which f is undefined. */
const mostUndefined = 30

/** A problem's bifunction as the laws call it. Where it throws or is not finite, the pair is kept for `finiteness`. */
export class Subject<V> implements Field<V> {
  readonly undefinedAt: Pair<V>[] = []
  /** Whether f(x,y) = ⟨F(x), y − x⟩. */
  readonly isLinear: boolean
  /** A typical ‖F(x) − F(y)‖/‖x − y‖. */
  readonly steepness: number
  /** A typical ‖F(x)‖. */
  readonly strength: number
  /** What rounding does to f, in units of the tolerance. A constant that cancels in g(y) − g(x) shows only here. */
  private readonly noise: number
  /** F at the points that the laws still hold. */
  private readonly operator = cached((x: V) => this.evaluate(x, x))

  constructor(
    readonly problem: Problem<V>,
    readonly region: Region<V>,
    { tolerance }: Settings,
  ) {
    const { H, centre } = region
    const kind = problem.bifunction.structure?.kind
    this.isLinear = kind === 'linear' || kind === 'multivalued'
    const few = region.members.slice(0, fewSamples)
    const F = (x: V): V => this.slope(x, x) ?? H.zero
    this.steepness = median(few.map((x) => H.distance(F(x), F(centre)) / H.distance(x, centre)))
    this.strength = median(few.map((x) => H.norm(F(x))))
    const towards =
      (x: V) =>
      (t: number): number =>
        this.value(centre, between(H, centre, x, t))
    this.noise = this.isLinear ? 0 : noiseOf(few, towards) / tolerance
  }

  private attempt<T>(x: V, y: V, compute: () => T, size: (result: T) => number): T | undefined {
    const result = quietly(compute)
    if (result !== undefined && Number.isFinite(size(result))) return result
    if (this.undefinedAt.length < mostUndefined) this.undefinedAt.push({ x, y })
    return undefined
  }

  /** f(x,y), without the penalty; NaN where it is not finite. */
  value(x: V, y: V): number {
    return this.attempt(x, y, () => this.problem.bifunction.value(x, y), Math.abs) ?? Number.NaN
  }

  slope(x: V, y: V): V | undefined {
    return x === y || this.isLinear ? this.operator(x) : this.evaluate(x, y)
  }

  private evaluate(x: V, y: V): V | undefined {
    const { H } = this.region
    // The copy lets an operator reuse its output, as the solver does.
    const compute = (): V => H.scale(1, this.problem.bifunction.subgradient(x, y))
    return this.attempt(x, y, compute, (u) => H.inner(u, u))
  }

  /** With a penalty, it adds the subgradient of g at the end of a short prox step from x. */
  at(x: V): V | undefined {
    const { H, size } = this.region
    const F = this.slope(x, x)
    const { penalty } = this.problem
    if (F === undefined || !penalty) return F
    const step = (shortStep * size(x)) / this.strength
    return step > 0 && step < Infinity ? H.combine(1, F, 1 / step, H.subtract(x, penalty.prox(x, step))) : F
  }

  /** What rounding may do to a slope of this length at these points. */
  slopeError(length: number, { x, y }: Pair<V>): number {
    return operatorError * (length + this.steepness * this.region.size(x, y))
  }

  /** The size against which a change of f over a distance is judged, where f has this slope and the points this size. */
  scale(slope: number, distance: number, size: number): number {
    const cancelled = this.steepness * size * (this.isLinear ? distance : size)
    return slope * distance + rounding * (slope * size + cancelled) + this.noise
  }

  /** f(x,y) + g(y) − g(x). */
  measure(x: V, y: V): Measured | undefined {
    const { H, size } = this.region
    const F = this.slope(x, x)
    if (F === undefined) return undefined
    const d = H.subtract(y, x)
    const [gx, gy] = [x, y].map((point) => this.problem.penalty?.value(point) ?? 0)
    const f = this.isLinear ? H.inner(F, d) : this.value(x, y)
    const scale = this.scale(H.norm(F), H.norm(d), size(x, y)) + Math.abs(f) + Math.abs(gy - gx)
    return scale < Infinity
      ? { value: f + (gy - gx), scale: scale + rounding * (Math.abs(gx) + Math.abs(gy)) }
      : undefined
  }
}
