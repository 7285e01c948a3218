import { requireLength } from '../argument/checks.js'
import type { Vector } from '../linalg/vector.js'
import type { HilbertSpace } from './hilbert-space.js'

/**
 * One run's private view of a space. Allocation is the main cost of a pure step, so the vectors made by `space` are
 * reused once the run can no longer reach them. They must never get to a caller's code: `detach` them first.
 */
export interface Workspace<V> {
  readonly space: HilbertSpace<V>
  /** The same element, safe to keep or to hand out. */
  readonly detach: (x: V) => V
  /** The element that a caller's function returned, checked and safe from that function's later calls. */
  readonly adopt: (name: string, x: V) => V
  /** Frees every vector of `space` that is not in `live`, or in the arrays and records under it. */
  readonly recycle: (live: unknown) => void
  /** The same element, to be used throughout the run. Call it before making any vector. */
  readonly pin: (x: V) => V
  /** Ends the run, whose vectors another may then take over. */
  readonly close: () => void
  /** Registers other memory to hand on when the run ends. It may never be called. */
  readonly onClose: (release: () => void) => void
}

/** A workspace that reuses nothing, so that all its vectors are safe to keep. */
export function plainWorkspace<V>(space: HilbertSpace<V>): Workspace<V> {
  const same = (x: V): V => x
  const plain: Workspace<V> = {
    space,
    detach: same,
    adopt: (_name, x) => x,
    recycle: () => {},
    pin: same,
    close: () => {},
    onClose: () => {},
  }
  if (!(space.zero instanceof Float64Array && space.element)) return plain
  const { length } = space.zero
  const adopt = (name: string, x: V): V => new Float64Array(requireLength(name, x as Vector, length)) as V
  return { ...plain, detach: (x) => (x as Vector).slice() as V, adopt }
}

/** The space's own workspace, where it has memory that one run may reuse. */
export function openWorkspace<V>(space: HilbertSpace<V>): Workspace<V> {
  return (space as { readonly workspace?: () => Workspace<V> }).workspace?.() ?? plainWorkspace(space)
}
