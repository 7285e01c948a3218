// A published method, or a caller's own, as the driver sees it.
import type { Method, State } from '../../method/method.js'
import { type Traits, traitsOf } from '../../method/traits.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import type { Oracle } from '../../problem/oracle.js'
import { sizeOf } from '../../space/hilbert-space.js'
import type { Finding } from '../certificate/finding.js'
import type { Settings } from '../options.js'
import type { Course, Notes, Outcome } from './course.js'

export function oracleFor<V>(method: Method<V>, open: OpenProblem<V>, previous?: V): Oracle<V> {
  const oracle = traitsOf(method)?.operatorOnly ? open.linearised() : open
  return previous === undefined ? oracle : { ...oracle, previous }
}

/** An iterate that has not changed for so many steps will not, whatever the method's parameters do. */
const longestRest = 1000
/** The next check comes within the first share of the steps so far, and no sooner than the second, which bounds its cost. */
const [latestShare, soonestShare] = [1 / 16, 1 / 64]
/** A check is made this much ahead of the change at which the tolerance should be met, so as not to overshoot it. */
const eagerness = 1.5

/** Runs a method's steps, and decides when to ask for the certificate. */
export class MethodCourse<V> implements Course<V> {
  readonly name: string
  readonly isFeasible: boolean = false
  readonly notes: Notes = { warnings: [], remark: '' }
  x: V
  change = 0
  estimate = Infinity
  private state: State<V> | undefined
  private readonly oracle: Oracle<V>
  private readonly traits: Traits | undefined
  /** The next check is due at this iteration, or when the change falls to this. */
  private dueAt = 1
  private dueBelow = 0
  private earliest = 0
  private stillFor = 0

  constructor(
    private readonly method: Method<V>,
    private readonly open: OpenProblem<V>,
    private readonly goal: Pick<Settings<V>, 'tolerance' | 'nearest' | 'previous' | 'stop'>,
  ) {
    this.name = method.name
    this.x = open.start
    this.oracle = oracleFor(method, open, goal.previous)
    this.traits = traitsOf(method)
    if (method.caveat) this.notes.warnings.push(method.caveat)
  }

  advance(k: number): Outcome {
    const { method, oracle, x } = this
    if (this.stillFor > longestRest && this.goal.stop !== 'iterations') return 'stalled'
    if (this.state) this.open.recycle(this.state)
    const state = method.step(oracle, this.state ?? method.initial(oracle), k)
    if (state?.x === undefined) throw new TypeError(`the step of ${method.name} must return a state with the iterate x`)
    this.change = oracle.space.distance(state.x, x)
    if (!Number.isFinite(this.change)) return 'moved'
    this.state = state
    this.x = state.x
    this.stillFor = this.change === 0 ? this.stillFor + 1 : 0
    if (k > 0 || this.traits?.alpha?.(0) !== 1) return 'moved'
    this.notes.warnings.push(
      'alpha is 1 at k = 0, so the first step returns to the start; write k + 1 for k to count from 1',
    )
    return 'idle'
  }

  isCandidate(k: number): boolean {
    const { tolerance, nearest } = this.goal
    if (k < this.dueAt && (this.change > this.dueBelow || k < this.earliest)) return false
    // An anchored method can pass through other solutions, and has about change/α left to travel.
    return !nearest || this.change <= tolerance * (this.traits?.alpha?.(k) ?? 1) * sizeOf(this.oracle.space, this.x)
  }

  /** The residual is expected to fall with the change, which tells when it may first meet the tolerance. */
  rejected(k: number, { certificate: { residual, objection } }: Finding<V>): boolean {
    const shortfall = this.goal.tolerance / residual
    this.estimate = residual
    this.dueAt = shortfall < 1 ? 2 * k : k + 1 + Math.floor(latestShare * k)
    this.dueBelow = shortfall < 1 ? this.change * Math.min(1, eagerness * shortfall) : this.change / 2
    this.earliest = k + 1 + Math.floor(soonestShare * k)
    return objection !== 'drift'
  }
}
