// The extragradient run that `auto` keeps beside its quicker engines.

import { type ExtragradientState, extragradientStep } from '../../../method/published/extragradient.js'
import type { Oracle } from '../../../problem/oracle.js'
import { sizeOf } from '../../../space/hilbert-space.js'
import { oracleOf, type Task } from '../task.js'
import { merit, type Trial } from './trial.js'

/** How many times its size a proximal step may throw x, at first and at last: shorter steps resolve more. */
const [firstReach, lastReach] = [32, 0.5]
/** The factor by which λ grows, and the reach falls. Each proximal step is dear, so it is large. */
const stride = 8
/** Plain steps converge slowly, so the way left is taken to be this many of them. */
const stepsLeft = 10

/** The run behind `auto`'s guarantee: adaptive extragradient steps from the start, which nothing else ever moves. */
export class PlainRun<V> {
  /** The last point stepped from. */
  trial: Trial<V>
  private state: ExtragradientState<V>
  private readonly oracle: Oracle<V>
  /** While u = v, as in minimisation, the first prox step is a proximal point step, and the second would repeat it. */
  private isProximal: boolean
  private readonly force: number
  private reach = firstReach

  constructor(
    private readonly task: Task<V>,
    start: Trial<V>,
  ) {
    this.trial = start
    this.state = { x: start.x, y: start.x, lambda: 0, nextLambda: 0 }
    this.oracle = oracleOf(task)
    this.force = merit(start)
    this.isProximal = !task.oracle.problem.bifunction.structure && this.force > 0
  }

  get live(): unknown {
    return [this.trial, this.state]
  }

  /** False if the step broke down. */
  advance(): boolean {
    const { oracle, state } = this
    const { F } = this.task
    const H = oracle.space
    const { x } = state
    const [Fx, size] = [F(x), sizeOf(H, x)]
    const next = (this.isProximal && this.proximalStep(size)) || extragradientStep(oracle, state)
    const length = H.distance(x, next.y)
    if (!Number.isFinite(length + H.norm(next.x))) return false
    // The second half-step can land where F is undefined; the first was checked.
    this.state = Number.isFinite(H.norm(F(next.x))) ? next : { ...next, x: next.y }
    this.trial = { x, Fx, size, step: next.lambda, length, correction: stepsLeft * length }
    return true
  }

  /** Any λ will do here. */
  private proximalStep(size: number): ExtragradientState<V> | undefined {
    const { oracle, force } = this
    const { x, lambda: last } = this.state
    const lambda = Math.min(stride * last || size / force, (this.reach * size) / force)
    const step = oracle.prox(x, x, lambda)
    if (this.reach > lastReach && oracle.space.distance(x, step.y) === 0) {
      this.reach /= stride
      return this.proximalStep(size)
    }
    this.isProximal = oracle.space.norm(oracle.mismatch(step)) === 0
    return this.isProximal ? { x: step.y, y: step.y, lambda, nextLambda: lambda } : undefined
  }
}
