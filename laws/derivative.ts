// The laws of a gradient and of an operator's derivative: each must agree with differences.
import fc from 'fast-check'
import {
  type ConvexSet,
  type HilbertSpace,
  matrixOperator,
  type Operator,
  type OperatorLike,
  type SpaceWithCoordinates,
  wholeSpace,
} from '../src/index.js'
import { quietly } from './runner/calls.js'
import { finiteness } from './runner/finiteness.js'
import { type Law, relative, runLaw } from './runner/law.js'
import { demand, isFunction, type LawOptions, settingsOf } from './runner/options.js'
import { afterPurity, type Operations, purity } from './runner/purity.js'
import type { LawReport } from './runner/report.js'
import { formulaError, noiseOf, rescaling, rounding } from './runner/rounding.js'
import { between, midpoint, type Pair, unit } from './search/geometry.js'
import { explore, onPairs, type Region } from './search/region.js'
import { modestScalars } from './search/sampling.js'

type Product<V> = (x: V, d: V) => V

/** The spacings of differences fall by this factor, from a quarter of the segment down to the finest. */
const [refinement, finestSpacing] = [5, 1e-9]
/** The spacing of a difference that only has to point the way. */
const roughSpacing = 1e-4
/** A slope whose error is more than this share of the sizes says nothing. */
const mostError = 0.01
/** A derivative may be infinite on the boundary, so it is taken this share of the way to the centre. */
const inset = 1e-3

interface Slope {
  readonly slope: number
  readonly error: number
}

/** The slope of f at ½ and a bound on its error, from the spacing at which differences are most certain. */
function slopeOf(f: (t: number) => number, noise: number): Slope {
  const middle = f(0.5)
  let surest = { slope: Number.NaN, error: Infinity }
  for (let h = 0.25, previous = Number.NaN; h > finestSpacing; h /= refinement) {
    const [left, right] = [(middle - f(0.5 - h)) / h, (f(0.5 + h) - middle) / h]
    const slope = (left + right) / 2
    // At a kink the one-sided slopes stay apart, so that any subgradient is within the error.
    const error = Math.abs(right - left) + Math.abs(slope - previous) + (noise + formulaError * Math.abs(middle)) / h
    // A finer spacing that contradicts a coarser one has seen a feature that the coarser one stepped over.
    if (error < surest.error || Math.abs(slope - surest.slope) > error + surest.error) surest = { slope, error }
    previous = slope
  }
  return surest
}

/** How far a claim misses the slope, beyond the error of that. */
function miss(claimed: number, { slope, error }: Slope, size: number): number | undefined {
  return size < Infinity && error <= mostError * size
    ? relative(Math.abs(claimed - slope) - 2 * error, size)
    : undefined
}

/** g on a segment; NaN where it throws. */
function along<V>(H: HilbertSpace<V>, { x, y }: Pair<V>, g: (x: V) => number): (t: number) => number {
  return (t) => quietly(() => g(between(H, x, y, t))) ?? Number.NaN
}

/** Far out, even the finest spacing steps over a function's features. */
function isMeasurable<V>({ H, isRemote }: Region<V>, { x, y }: Pair<V>): boolean {
  return !isRemote(x) && !isRemote(y) && !H.equals(x, y)
}

function gradientLaw<V>(region: Region<V>, value: (x: V) => number, gradient: OperatorLike<V>): Law<Pair<V>> {
  const { H, members, centre } = region
  const noise = noiseOf(members, (x) => along(H, { x, y: centre }, value))
  const compare = (pair: Pair<V>): { x: V; d: V; g: V; found: Slope } => {
    const x = midpoint(H, pair.x, pair.y)
    const g = H.scale(1, gradient(x) as V)
    const found = slopeOf(along(H, pair, value), noise + formulaError * H.norm(g) * H.norm(x))
    return { x, d: H.subtract(pair.y, pair.x), g, found }
  }
  return {
    ...onPairs(region),
    name: 'gradient',
    statement: '⟨∇g(x), d⟩ is the slope of g at x along d',
    show: (pair) => {
      const { x, d, g, found } = compare(pair)
      return { x, d, '⟨∇g(x), d⟩': H.inner(g, d), slope: found.slope }
    },
    violation: (pair) => {
      if (!isMeasurable(region, pair)) return undefined
      const { d, g, found } = compare(pair)
      return miss(H.inner(g, d), found, H.norm(g) * H.norm(d) + Math.abs(found.slope))
    },
  }
}

/**
 * Tests against differences of `value` that `gradient` is the gradient in the inner product of H. At a kink any
 * subgradient passes. With the option `set`, both are called only in that set.
 */
export function checkGradient<V>(
  H: HilbertSpace<V>,
  objective: { readonly value: (x: V) => number; readonly gradient: NoInfer<OperatorLike<V>> },
  arbitrary: fc.Arbitrary<V>,
  options: LawOptions & { readonly set?: ConvexSet<V> } = {},
): LawReport {
  const settings = settingsOf('checkGradient', H, arbitrary, options, ['set'])
  const { value, gradient } = objective ?? {}
  demand(isFunction(value, gradient), 'checkGradient: objective', 'an object with value and gradient')
  const region = explore(options.set ?? wholeSpace(H), arbitrary, settings)
  const operations = {
    value: (x: V): unknown => quietly(() => value(x)),
    gradient: (x: V): void => void quietly(() => gradient(x)),
  }
  const magnitude = ({ x }: Pair<V>): number => Math.abs(value(x)) + H.norm(gradient(x) as V)
  return afterPurity(purity(H, region.points, operations), settings, () => [
    finiteness(region, { statement: 'g(x) and ∇g(x) are finite', magnitude }, settings),
    runLaw(gradientLaw(region, value, gradient), settings),
  ])
}

/** F′(x)d by the operator's matrix, if it has one. */
function byMatrix<V>(H: HilbertSpace<V>, { matrixAt, jacobian }: Operator<V>): Product<V> | undefined {
  const { coordinates } = H as Partial<SpaceWithCoordinates<V>>
  demand(!matrixAt || !!coordinates, 'checkDerivative: H', 'a space with coordinates, since the derivative is a matrix')
  if (!coordinates) return undefined
  const { space, to, from } = coordinates
  if (!matrixAt && !jacobian) return undefined
  return (x, d) => from(matrixOperator(space, { matrix: matrixAt?.(x) ?? jacobian?.(to(x)) ?? [] })(to(d)))
}

function derivativeLaw<V>(region: Region<V>, F: Operator<V>, form: string, product: Product<V>): Law<Pair<V>> {
  const { H, centre, members } = region
  const component = (pair: Pair<V>, w: V): ((t: number) => number) => along(H, pair, (x) => H.inner(F(x), w))
  const noise = noiseOf(members, (x) => component({ x, y: centre }, unit(H, quietly(() => F(x)) ?? x)))
  const compare = (pair: Pair<V>): { x: V; d: V; claimed: V; differences: V } => {
    const [x, d, h] = [midpoint(H, pair.x, pair.y), H.subtract(pair.y, pair.x), roughSpacing]
    const [behind, ahead] = [0.5 - h, 0.5 + h].map((t) => H.scale(0.5 / h, F(between(H, pair.x, pair.y, t))))
    return { x, d, claimed: product(x, d), differences: H.subtract(ahead, behind) }
  }
  return {
    ...onPairs(region),
    name: `derivative (${form})`,
    statement: 'F′(x)d is the slope of F at x along d',
    show: (pair) => {
      const { x, d, claimed, differences } = compare(pair)
      return { x, d, 'F′(x)d': claimed, slope: differences }
    },
    violation: (pair) => {
      const middle = midpoint(H, pair.x, pair.y)
      const height = quietly(() => H.norm(F(middle))) ?? Number.NaN
      if (!isMeasurable(region, pair) || !(height < Infinity)) return undefined
      const { d, claimed, differences } = compare(pair)
      if (!(H.norm(claimed) + H.norm(differences) < Infinity)) return undefined
      // A rough difference only says in which component to look. There the slope is taken with a bound on its error.
      const w = unit(H, H.subtract(claimed, differences))
      const blur = formulaError * (height + (H.norm(claimed) * H.norm(middle)) / H.norm(d))
      const found = slopeOf(component(pair, w), noise + blur)
      return miss(H.inner(claimed, w), found, H.norm(claimed) + Math.abs(found.slope) + rounding * height)
    },
  }
}

function linearity<V>(region: Region<V>, product: Product<V>): Law<{ x: V; a: number; u: V; v: V }> {
  const { H, points, elements, centre } = region
  return {
    name: 'linearity in the direction',
    statement: 'F′(x)(au + v) = aF′(x)u + F′(x)v',
    unmet: 'the derivative was nowhere finite',
    cases: fc.record({
      x: points.map((x) => between(H, x, centre, inset)),
      a: modestScalars,
      u: elements,
      v: elements,
    }),
    nudge: rescaling(H, 'u', 'v'),
    violation: ({ x, a, u, v }) => {
      const [atU, atV] = [product(x, u), product(x, v)]
      const size = Math.abs(a) * H.norm(atU) + H.norm(atV)
      if (!(size < Infinity)) return undefined
      return relative(H.distance(product(x, H.combine(a, u, 1, v)), H.combine(a, atU, 1, atV)), size)
    },
  }
}

/**
 * Tests the derivative that `withDerivative` gave F against differences of F: its matrix, its product, or both. With
 * the option `set`, they are called only in that set.
 */
export function checkDerivative<V>(
  H: HilbertSpace<V>,
  F: Operator<V>,
  arbitrary: fc.Arbitrary<V>,
  options: LawOptions & { readonly set?: ConvexSet<V> } = {},
): LawReport {
  const settings = settingsOf('checkDerivative', H, arbitrary, options, ['set'])
  const hasOne = isFunction(F) && [F.derivative, F.matrixAt, F.jacobian].some(Boolean)
  demand(hasOne, 'checkDerivative: F', 'an operator with a derivative, as from withDerivative(F, { product })')
  const forms = Object.entries({ product: F.derivative, matrix: byMatrix(H, F) }).filter(
    (form): form is [string, Product<V>] => form[1] !== undefined,
  )
  const region = explore(options.set ?? wholeSpace(H), arbitrary, settings)
  const operations: Operations<V> = {
    'the operator': (x) => void quietly(() => F(x)),
    'the derivative': (x, d) => void forms.map(([, product]) => quietly(() => product(x, d))),
  }
  const magnitude = ({ x, y }: Pair<V>): number =>
    forms.reduce((sum, [, product]) => sum + H.norm(product(x, H.subtract(y, x))), H.norm(F(x)))
  return afterPurity(purity(H, region.points, operations), settings, () => [
    finiteness(region, { statement: 'F(x) and F′(x) are finite', magnitude }, settings),
    ...forms.map(([form, product]) => runLaw(derivativeLaw(region, F, form, product), settings)),
    ...(F.derivative ? [runLaw(linearity(region, F.derivative), settings)] : []),
  ])
}
