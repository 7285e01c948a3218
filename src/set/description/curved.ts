// The library's sets that are one curved constraint, and those known by a projection alone.
import { assemble, type Matrix, noEntries } from '../../linalg/matrix.js'
import { scaleMatrix } from '../../linalg/matrix-algebra.js'
import { absolute, dot, type Vector } from '../../linalg/vector.js'
import { noConstraints } from '../../program/constraints.js'
import type { Curves } from '../../program/smooth-constraints.js'
import { type CoordinateSpace, covector, formMatrix, gramMatrix } from '../../space/coordinate-space.js'
import { measureOf } from '../../space/meaning.js'
import type { ConvexSet } from '../convex-set.js'
import { curveOf, sphereOf } from '../projection/curve.js'
import { type Description, limitText } from './description.js'
import type { Ball, Sublevel } from './shape.js'

function oneCurve(
  value: (x: Vector) => number,
  partials: (x: Vector) => Vector,
  hessian: (x: Vector) => Matrix | undefined,
): Curves {
  return {
    count: 1,
    values: (x) => Float64Array.of(value(x)),
    jacobian: (x) => {
      const row = partials(x)
      return assemble(1, x.length, (put) => {
        for (let j = 0; j < row.length; j++) if (row[j] !== 0) put(0, j, row[j])
      })
    },
    hessian: (x, [weight]) => {
      if (weight === 0) return noEntries(x.length, x.length)
      const own = hessian(x)
      return own && scaleMatrix(new Float64Array(x.length).fill(weight), own)
    },
  }
}

function describeCurve({ dimension: n }: CoordinateSpace, constraint: string, curves: Curves): Description {
  return {
    linear: noConstraints(n),
    curves,
    nameOf: () => constraint,
    report: (x, multipliers) => [{ constraint, slack: 0 - curves.values(x)[0], multiplier: multipliers[n] }],
  }
}

/** The curve is (‖x − center‖² − radius²) / 2, which is smooth at the centre too. */
export function describeBall(H: CoordinateSpace, ball: Ball<Vector>): Description {
  const { center, radius } = ball
  const n = H.dimension
  const constraint = `norm(${H.norm(center) === 0 ? 'x' : 'x - center'}) <= ${limitText(radius)}`
  const reporting =
    (multiplierOf: (x: Vector, multipliers: Vector) => number): Description['report'] =>
    (x, multipliers) => [
      { constraint, slack: radius - H.distance(x, center), multiplier: multiplierOf(x, multipliers) },
    ]
  if (radius === 0) {
    // On a single point that curve has no slope, so bounds take its place.
    const report = reporting((_x, multipliers) => H.norm(H.riesz(multipliers.subarray(0, n))))
    return { linear: { ...noConstraints(n), lower: center, upper: center }, nameOf: () => constraint, report }
  }
  const { excess, gradient } = sphereOf(H, ball)
  const curves = oneCurve(
    excess,
    (x) => covector(H, gradient(x)),
    () => gramMatrix(H),
  )
  const report = reporting((x, multipliers) => multipliers[n] * H.distance(x, center))
  return { ...describeCurve(H, constraint, curves), report }
}

export function describeSublevel(H: CoordinateSpace, sublevel: Sublevel<Vector>): Description {
  const { excess, gradient } = curveOf(H, sublevel)
  const hessian = (x: Vector): Matrix | undefined => {
    const J = sublevel.gradient.affine?.matrix ?? sublevel.gradient.jacobian?.(x.slice())
    return J && formMatrix(H, J)
  }
  const curves = oneCurve(excess, (x) => covector(H, gradient(x)), hessian)
  return describeCurve(H, `value(x) <= ${limitText(sublevel.level)}`, curves)
}

export function describeL1Ball(H: CoordinateSpace, radius: number): Description {
  const measure = measureOf(H)
  const curves = oneCurve(
    (x) => dot(measure, absolute(x)) - radius,
    (x) => x.map((value, j) => measure[j] * (Math.sign(value) || Number.NaN)),
    () => undefined,
  )
  return { ...describeCurve(H, `norm(x, 1) <= ${limitText(radius)}`, curves), hidden: () => [] }
}

/** A push this long, against x, shows a normal to about as many digits as rounding leaves it. */
const probe = 1e-7

export function describeHidden(set: ConvexSet<Vector>): Description {
  const H = set.space as CoordinateSpace
  return {
    linear: noConstraints(H.dimension),
    nameOf: () => undefined,
    report: () => [],
    hidden: (x, force) => {
      const push = H.riesz(force)
      const reach = probe * (H.norm(x) || 1)
      const pushed = H.combine(1, x, -reach / (H.norm(push) || 1), push)
      const normal = H.subtract(pushed, set.project(pushed.slice()))
      return H.norm(normal) > Math.sqrt(probe) * reach ? [covector(H, normal)] : []
    },
  }
}
