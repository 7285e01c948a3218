// What a penalty is.
import { requireFunction, requireNonnegative } from '../argument/checks.js'
import type { HilbertSpace } from '../space/hilbert-space.js'
import { plainWorkspace, type Workspace } from '../space/workspace.js'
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

const sourceOfProx = new WeakMap<object, unknown>()

/** A library penalty, whose proximal map is written once, for a run. */
export function definePenalty<V>(
  H: HilbertSpace<V>,
  value: (x: V) => number,
  open: (work: Workspace<V>) => (x: V, step: number) => V,
): Penalty<V> {
  const prox = (x: V, step: number): V => open(plainWorkspace(H))(x, requireNonnegative('prox: step', step))
  sourceOfProx.set(prox, open)
  return { space: H, value, open, prox }
}

/** A caller's argument. A copy of a library penalty with a `prox` of its own loses the structure of the original. */
export function requirePenalty<V>(name: string, penalty: Penalty<V>): Penalty<V> {
  const value = requireFunction(`${name}.value`, penalty?.value)
  const prox = requireFunction(`${name}.prox`, penalty.prox)
  return penalty.open && sourceOfProx.get(prox) !== penalty.open ? { value, prox } : penalty
}

/** The proximal map as one run calls it. A caller's own sees only copies of the run's vectors. */
export function openPenalty<V>(penalty: Penalty<V>, work: Workspace<V>): (x: V, step: number) => V {
  return penalty.open?.(work) ?? ((x, step) => work.adopt('the value of prox', penalty.prox(work.detach(x), step)))
}
