import type { HilbertSpace } from '../space/hilbert-space.js'
import type { Workspace } from '../space/workspace.js'
import type { AbsoluteSum } from './lifted/absolute-sum.js'

/** A convex, possibly nonsmooth term g with a known proximal map. */
export interface Penalty<V> {
  /** g(x) */
  readonly value: (x: V) => number
  /** argmin { step · g(y) + ½‖y − x‖² }, in the norm of the space. */
  readonly prox: (x: V, step: number) => V
  /** @internal `prox` for one run, making its vectors in the workspace. */
  readonly open?: (work: Workspace<V>) => (x: V, step: number) => V
  /** @internal Coordinate i of `prox`, where it depends on that coordinate of x alone. */
  readonly proxAt?: (value: number, step: number, i: number) => number
  /** @internal Of an ℓ¹ or Huber term: its formula on the coordinates. */
  readonly sum?: AbsoluteSum
  /** @internal Beyond this step, `prox` loses its digits. */
  readonly longestStep?: number
  /** @internal */
  readonly space?: HilbertSpace<V>
}

/** The proximal map as one run calls it. A caller's own sees only copies of the run's vectors. */
export function openPenalty<V>(penalty: Penalty<V>, work: Workspace<V>): (x: V, step: number) => V {
  return penalty.open?.(work) ?? ((x, step) => work.adopt('the value of prox', penalty.prox(work.detach(x), step)))
}
