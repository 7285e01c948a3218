// A linear model of an operator near a point.
import type { HilbertSpace } from '../../src/index.js'
import { formulaError } from '../runner/rounding.js'
import { unit } from './geometry.js'
import type { Region } from './region.js'

/** An operator under test. Its values are undefined where they are not finite. */
export interface Field<V> {
  /** An element of ∂₂f(x,x): for a variational inequality, F(x). */
  readonly at: (x: V) => V | undefined
  /** An element of ∂₂f(x,y). Its derivative in x decides monotonicity and the Lipschitz constant. */
  readonly slope: (x: V, y: V) => V | undefined
}

/** The derivative B of a field at a point, on an orthonormal basis of directions that stay in the set. */
export interface LocalModel<V> {
  readonly basis: readonly V[]
  /** B applied to each vector of the basis. */
  readonly images: readonly V[]
}

/** The step of a difference: this share of the radius, and that of the point's own size. */
const [stepShare, sizeShare] = [1e-7, 1e-9]
/** The share of the radius over which a direction is tried at the centre, to see whether it stays in the set. */
const flatShare = 1e-5
/** The least of a direction that must be new: of a sample, of an image, which is noisier, and of either after projection. */
const leastNew = { sample: 1e-7, image: 1e-3, projected: 1e-2 }
/** The model is complete once so many directions in a row have added nothing. */
const mostMisses = 6

function stepAt<V>({ H, radius }: Region<V>, base: V): number {
  return stepShare * radius + sizeShare * H.norm(base)
}

/** The share of a difference at `base` that may come from the rounding of its points. */
export function blurAt<V>(region: Region<V>, base: V): number {
  return (formulaError * (region.radius + region.H.norm(base))) / stepAt(region, base)
}

/** d ↦ Bd by a difference, for the derivative B at `base` and unit directions d. Undefined where the field is. */
export function derivativeAt<V>(region: Region<V>, field: Field<V>, base: V): (d: V) => V | undefined {
  const { H, inside } = region
  const here = field.slope(base, base)
  const step = stepAt(region, base)
  return (d) => {
    if (here === undefined) return undefined
    const there = field.slope(inside(H.combine(1, base, step, d)), base)
    return there === undefined ? undefined : H.scale(1 / step, H.subtract(there, here))
  }
}

/** The part of v outside the span of the basis, as a unit vector, unless it is less than `least` of a unit. */
function newDirection<V>(H: HilbertSpace<V>, basis: readonly V[], v: V, least: number): V | undefined {
  const rest = H.linearCombination([1, ...basis.map((q) => -H.inner(q, v))], [v, ...basis])
  const length = H.norm(rest)
  return length > least ? H.scale(1 / length, rest) : undefined
}

/**
 * Arnoldi's process, with fresh directions when it runs out. If the set has at most `most` dimensions the model is
 * complete; beyond that it is a Krylov space, which holds the directions that stand out.
 */
export function localModel<V>(
  { H, inside, centre, radius }: Region<V>,
  derivative: (d: V) => V | undefined,
  fresh: (index: number) => V,
  most: number,
): LocalModel<V> {
  const [basis, images]: V[][] = [[], []]
  const reach = flatShare * radius + sizeShare * H.norm(centre)
  // The set may be flat, as a simplex is. At its centre, projecting removes just the directions that leave it.
  const feasible = (v: V): V => H.scale(1 / reach, H.subtract(inside(H.combine(1, centre, reach, v)), centre))
  let image: V | undefined
  for (let misses = 0, drawn = 0; basis.length < most && misses < mostMisses; ) {
    const v: V | undefined =
      image === undefined
        ? newDirection(H, basis, fresh(drawn++), leastNew.sample)
        : newDirection(H, basis, unit(H, image), leastNew.image)
    const q: V | undefined = v === undefined ? undefined : newDirection(H, basis, feasible(v), leastNew.projected)
    image = q === undefined ? undefined : derivative(q)
    misses = image === undefined ? misses + 1 : 0
    if (q === undefined || image === undefined) continue
    basis.push(q)
    images.push(image)
  }
  return { basis, images }
}
