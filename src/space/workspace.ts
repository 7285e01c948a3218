// Where a run makes its vectors.
import { requireLength } from '../argument/checks.js'
import type { Vector } from '../linalg/vector.js'
import { derivationOf } from './derivation.js'
import { compressing } from './growing/compression.js'
import type { HilbertSpace } from './hilbert-space.js'
import { layoutOf, requireShape } from './layout.js'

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
  /** Where elements may grow: a caller's map, which then counts among the calls that show it. */
  readonly timed?: (F: (x: V) => V) => (x: V) => V
}

/** Copies the `Float64Array`s in an element, which are all that the library knows a caller may write to. */
function copier<V>(space: HilbertSpace<V>): (name: string, x: V) => V {
  const made = derivationOf(space)
  if (made?.kind === 'scaled' || made?.kind === 'remeasured') return copier(made.base)
  if (made?.kind === 'product') {
    const { keys, build } = layoutOf<V>(made.parts)
    const copiers = keys.map((key) => copier(made.parts[key]))
    return (name, x) => {
      requireShape(name, made.parts, x)
      return build((key, i) => copiers[i](`${name}[${String(key)}]`, x[key]))
    }
  }
  if (!(space.zero instanceof Float64Array && space.element)) return (_name, x) => x
  const { length } = space.zero
  return (name, x) => new Float64Array(requireLength(name, x as Vector, length)) as V
}

/** A workspace that reuses nothing, so that all its vectors are safe to keep. */
export function plainWorkspace<V>(space: HilbertSpace<V>): Workspace<V> {
  const adopt = copier(space)
  return {
    space: compressing(space),
    detach: (x) =>
      x instanceof Float64Array && space.element ? (x.slice() as V) : adopt('an element of this space', x),
    adopt,
    recycle: () => {},
    pin: (x) => x,
    close: () => {},
    onClose: () => {},
  }
}

/** The space's own workspace, where it has memory that one run may reuse. */
export function openWorkspace<V>(space: HilbertSpace<V>): Workspace<V> {
  return (space as { readonly workspace?: () => Workspace<V> }).workspace?.() ?? plainWorkspace(space)
}
