// Coordinates for the spaces that are made of spaces of coordinates.
import { requireLength } from '../argument/checks.js'
import { chained } from '../linalg/blocks.js'
import { blockDiagonal } from '../linalg/matrix-algebra.js'
import type { Vector } from '../linalg/vector.js'
import {
  type CoordinateSpace,
  coordinateSpace,
  covector,
  gramMatrix,
  isCoordinateSpace,
  type Metric,
  requireCoordinates,
  type SpaceWithCoordinates,
  scaledMetric,
} from './coordinate-space.js'
import { derivationOf } from './derivation.js'
import type { HilbertSpace } from './hilbert-space.js'
import { layoutOf, requireShape } from './layout.js'
import { coordinateName, functionBlocks, measureOf } from './meaning.js'
import { isSameSpace } from './same-space.js'

/** Numbers for the coordinates: one for them all, a list, or in a product the same for any of its parts. */
export type ByPart<V> =
  | number
  | (V extends Float64Array ? ArrayLike<number> : V extends object ? { readonly [K in keyof V]?: ByPart<V[K]> } : never)

/** A linear isometry between a space and a space of coordinates. What either way returns is the caller's to keep. */
export interface Chart<V> {
  readonly space: CoordinateSpace
  /** The space is `space` itself. */
  readonly isTrivial: boolean
  /** Refuses an x of the wrong shape, which it calls `name`. The numbers need not be finite. */
  readonly flatten: (x: V, name?: string, out?: Vector) => Vector
  readonly restore: (v: Vector) => V
  /** What a function on coordinates takes for `given`. Parts that are left out get `missing`. */
  readonly spread: (name: string, given: ByPart<V> | undefined, missing: number) => ArrayLike<number> | number
  readonly leaves: readonly Leaf[]
}

/** A space of coordinates within another space. */
export interface Leaf {
  readonly H: CoordinateSpace
  readonly from: number
  /** The keys that lead to it, as in `x[0].price`. */
  readonly path: string
  /** The weight of its inner product in the whole. */
  readonly factor: number
}

interface Codec<V> {
  readonly write: (name: string, x: V, out: Vector) => void
  readonly read: (v: Vector) => V
  readonly fill: (name: string, given: unknown, out: Vector) => void
}

function requireParts(name: string, keys: readonly string[], given: unknown): void {
  const known = new Set(keys)
  const stray = typeof given === 'object' && given ? Object.keys(given).find((key) => !known.has(key)) : String(given)
  if (stray !== undefined) throw new RangeError(`${name}: "${stray}" is no part; the parts are ${keys.join(', ')}`)
}

/** Adds the leaves of H to the list. */
function codecOf<V>(H: HilbertSpace<V>, path: string, factor: number, leaves: Leaf[]): Codec<V> | undefined {
  if (isCoordinateSpace(H)) {
    const last = leaves.at(-1)
    const [from, n] = [last ? last.from + last.H.dimension : 0, H.dimension]
    leaves.push({ H, from, path, factor })
    return {
      write: (name, x, out) => out.set(requireLength(name, x as Vector, n), from),
      read: (v) => v.slice(from, from + n) as V,
      fill: (name, given, out) =>
        typeof given === 'number'
          ? out.fill(given, from, from + n)
          : out.set(requireLength(name, given as Vector, n), from),
    }
  }
  const made = derivationOf(H)
  if (made?.kind === 'scaled') return codecOf(made.base, path, factor * made.factor, leaves)
  if (made?.kind === 'remeasured') {
    const count = leaves.length
    const codec = codecOf(made.base, path, factor, leaves)
    leaves.push({ H: made.space, from: leaves.splice(count)[0].from, path, factor })
    return codec
  }
  if (made?.kind === 'transported') {
    const base = codecOf(made.base, path, factor, leaves)
    return (
      base && {
        write: (name, x, out) => base.write(name, made.to(x), out),
        read: (v) => made.from(base.read(v)),
        fill: (name, given, out) => base.fill(name, typeof given === 'number' ? given : made.to(given as V), out),
      }
    )
  }
  if (!made) return undefined
  const { keys, build } = layoutOf<V>(made.parts)
  const step = (key: keyof V): string =>
    typeof key === 'number' ? `${path || 'x'}[${key}]` : `${path && `${path}.`}${String(key)}`
  const codecs = keys.map((key) => codecOf(made.parts[key], step(key), factor, leaves))
  if (!codecs.every((codec) => codec !== undefined)) return undefined
  const labels = keys.map((key) => `[${String(key)}]`)
  return {
    write: (name, x, out) => {
      requireShape(name, made.parts, x)
      for (let i = 0; i < keys.length; i++) codecs[i].write(name + labels[i], x[keys[i]], out)
    },
    read: (v) => build((_key, i) => codecs[i].read(v)),
    fill: (name, given, out) => {
      if (typeof given !== 'number') requireParts(name, keys.map(String), given)
      for (const [i, key] of keys.entries()) {
        const own = typeof given === 'number' ? given : (given as V)[key]
        if (own !== undefined) codecs[i].fill(name + labels[i], own, out)
      }
    },
  }
}

function blockMetric(leaves: readonly Leaf[]): Metric {
  const spaces = leaves.map(({ H, factor }) =>
    factor === 1 ? H : coordinateSpace(H.dimension, scaledMetric(H.metric, factor)),
  )
  const joined = (blockOf: (H: CoordinateSpace, from: number) => Vector): Vector =>
    chained(leaves.map(({ from }, k) => blockOf(spaces[k], from)))
  if (spaces.some(({ metric }) => metric.kind === 'gram')) {
    const solve = (b: Vector): Vector => joined((H, from) => H.riesz(b.subarray(from, from + H.dimension)))
    const times = (x: Vector): Vector => joined((H, from) => covector(H, x.subarray(from, from + H.dimension)))
    return { kind: 'gram', matrix: blockDiagonal(spaces.map(gramMatrix)), times, solve }
  }
  const kind = spaces.every(({ metric }) => metric.kind === 'identity') ? 'identity' : 'diagonal'
  return { kind, weights: joined(({ metric }) => metric.weights as Vector) }
}

function flatSpace(leaves: readonly Leaf[]): CoordinateSpace {
  const n = leaves.reduce((sum, { H }) => sum + H.dimension, 0)
  const nameOf = (k: number): string => {
    const { H, from, path } = leaves.findLast((leaf) => leaf.from <= k) as Leaf
    const own = coordinateName(H, k - from)
    return !path ? own : /^x[[(]/.test(own) ? path + own.slice(1) : `${path}.${own}`
  }
  const functions = leaves.flatMap(({ H, from }) =>
    functionBlocks(H).map((block) => ({ ...block, from: from + block.from, to: from + block.to })),
  )
  const quadratureWeights = chained(leaves.map(({ H }) => measureOf(H)))
  return Object.assign(coordinateSpace(n, blockMetric(leaves)), { nameOf, functions, quadratureWeights })
}

const charts = new WeakMap<object, unknown>()

/** Undefined unless H is a space of coordinates, or is made from them by products, scaling and transport. */
export function chartOf<V>(H: HilbertSpace<V>): Chart<V> | undefined {
  if (typeof H?.inner !== 'function') return undefined
  if (charts.has(H)) return charts.get(H) as Chart<V>
  const leaves: Leaf[] = []
  const codec = codecOf(H, '', 1, leaves)
  if (!codec) return undefined
  const space = isCoordinateSpace(H) ? H : flatSpace(leaves)
  const { dimension } = space
  const chart: Chart<V> = {
    space,
    isTrivial: isCoordinateSpace(H),
    leaves,
    restore: codec.read,
    flatten: (x, name = 'an element of this space', out = new Float64Array(dimension)) => {
      codec.write(name, x, out)
      return out
    },
    spread: (name, given, missing) => {
      if (given === undefined || typeof given === 'number' || isCoordinateSpace(H))
        return (given ?? missing) as ArrayLike<number> | number
      const out = new Float64Array(dimension).fill(missing)
      codec.fill(name, given, out)
      return out
    },
  }
  charts.set(H, chart)
  return chart
}

/** `name` is the function that needs coordinates. */
export function requireChart<V>(name: string, H: HilbertSpace<V>): Chart<V> {
  const chart = chartOf(H)
  if (!chart) requireCoordinates(name, undefined)
  return chart as Chart<V>
}

/** H, which is made from `parts`. It offers coordinates if they all do, and works them out when they are first used. */
export function offeringCoordinates<V, S extends HilbertSpace<V>>(H: S & HilbertSpace<V>, parts: readonly object[]): S {
  if (!parts.every((part) => 'coordinates' in part)) return H
  const chart = (): Chart<V> => requireChart('coordinates', H)
  const coordinates: SpaceWithCoordinates<V>['coordinates'] = {
    get space(): CoordinateSpace {
      return chart().space
    },
    to: (x) => chart().flatten(x, 'coordinates.to: x'),
    from: (v) => chart().restore(new Float64Array(requireLength('coordinates.from: v', v, chart().space.dimension))),
  }
  return Object.assign(H, { coordinates })
}

/** Whether two charts number the coordinates alike. */
export function agree<V>(chart: Chart<V>, other: Chart<V>): boolean {
  if (chart === other) return true
  const ramp = chart.space.zero.map((_, k) => k + 1)
  const copy = other.flatten(chart.restore(ramp))
  return copy.length === ramp.length && copy.every((value, k) => value === ramp[k])
}

// A caller may copy a set or a penalty and replace its functions, so the key is the function itself.
const originals = new WeakMap<object, { readonly chart: unknown; readonly original: unknown }>()

/** Records that `key` belongs to something that was made on coordinates, as `original`. */
export function madeOnChart<V, K extends object>(key: K, chart: Chart<V>, original: unknown): K {
  originals.set(key, { chart, original })
  return key
}

/** What `key` was made from, with all its structure, if that was on these coordinates and in this inner product. */
export function originalOf<A, V>(key: object, chart: Chart<V>): A | undefined {
  const known = originals.get(key)
  const own = known?.chart as Chart<V>
  return known && agree(own, chart) && isSameSpace(own.space, chart.space) ? (known.original as A) : undefined
}
