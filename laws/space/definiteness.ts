// The law that ⟨x,x⟩ is positive unless x is zero.
import fc from 'fast-check'
import type { HilbertSpace } from '../../src/index.js'
import { hasFreeLabels, isProportional, leaves, magnitude } from '../runner/inspect.js'
import type { Law } from '../runner/law.js'
import type { Settings } from '../runner/options.js'
import { blend, draw, fewSamples } from '../search/sampling.js'

/** Multiples of an element that are all rounded differently. */
const multiples = Array.from({ length: 12 }, (_, k) => 1 + k / 1013)
/** A square is more than rounding if its multiples agree to this share; or to that, if it is very soft. */
const [looseAgreement, closeAgreement] = [0.25, 1e-6]
/**
 * The stiffness of x is ⟨x,x⟩ over the square of its largest number. As shares of another's: below the first it is very
 * soft, below minus the second plainly negative, and above the third well conditioned.
 */
const [softShare, negativeShare, conditionedShare] = [1e-20, 1e-10, 1e-8]
/** An element is in a span if no more than this share of its numbers is left outside. */
const leastRemainder = 1e-4
/** Gram–Schmidt is repeated while it halves the square, but no more often than this. */
const mostPasses = 14
/** A candidate blends so many samples, and the span is complete once so many in a row lie in it. */
const [blended, mostMisses] = [6, 12]
/** The samples that Gram–Schmidt gets: so many for each number in an element and so many more, within this many operations. */
const [samplesPerNumber, spareSamples, mostWork] = [3, 30, 2e7]

/** The sign of ⟨x,x⟩, or NaN where it is only rounding error and so differs between multiples of x. */
function signOfSquare<V>(H: HilbertSpace<V>, x: V, agreement = looseAgreement): number {
  const squares = multiples.map((c) => {
    const multiple = H.scale(c, x)
    return H.inner(multiple, multiple) / c ** 2
  })
  const isSteady = squares.every((square) => Math.abs(square - squares[0]) <= agreement * Math.abs(squares[0]))
  return isSteady ? Math.sign(squares[0]) : Number.NaN
}

/** What is left of x outside the span of an orthonormal basis, if anything is. */
function remainder<V>(H: HilbertSpace<V>, basis: readonly V[], x: V): V | undefined {
  const least = leastRemainder * (magnitude(H, x) ?? 0)
  let rest = x
  for (let pass = 0, before = H.inner(x, x); pass < mostPasses; pass++) {
    for (const q of basis) rest = H.add(rest, H.scale(-H.inner(q, rest), q))
    if ((magnitude(H, rest) ?? 0) <= least) return undefined
    const square = H.inner(rest, rest)
    if (!(square > 0 && square < before / 2)) break
    before = square
  }
  return rest
}

/** Gram–Schmidt on samples ends at a direction of no length, if there is one. Sampling alone would never meet it. */
function degenerateDirection<V>(H: HilbertSpace<V>, samples: readonly V[], mayCancel: boolean): V | undefined {
  const basis: V[] = []
  const stiffnesses: number[] = []
  for (let j = 0, misses = 0; j + blended <= samples.length && misses < mostMisses; j++) {
    const x = remainder(H, basis, blend(H, samples.slice(j, j + blended).reverse()))
    misses = x === undefined ? misses + 1 : 0
    if (x === undefined) continue
    const stiffness = H.inner(x, x) / (magnitude(H, x) ?? 1) ** 2
    const [first = 0] = stiffnesses
    const sign = signOfSquare(H, x, stiffness < softShare * first ? closeAgreement : looseAgreement)
    if (mayCancel && !(sign === 1 || stiffness < -negativeShare * first)) return undefined
    if (sign <= 0) return x
    // An ill-conditioned Gram matrix sinks into rounding error by degrees. A singular one drops there at once.
    if (sign !== 1) return Math.min(...stiffnesses) > conditionedShare * Math.max(...stiffnesses) ? x : undefined
    basis.push(H.scale(1 / Math.sqrt(H.inner(x, x)), x))
    stiffnesses.push(stiffness)
  }
  return undefined
}

export function definiteness<V>(H: HilbertSpace<V>, elements: fc.Arbitrary<V>, settings: Settings): Law<{ x: V }> {
  const few = draw(elements, fewSamples, settings)
  // Only where x − x is stored as zeros does a stored number show that an element is not zero.
  const isTransparent = isProportional(H, few) && few.every((x) => magnitude(H, H.add(x, H.scale(-1, x))) === 0)
  // Kernels at nearby centres cancel to any number of digits, so that only a plainly negative square shows a fault.
  const mayCancel = few.some((x) => hasFreeLabels(H, x))
  const size = Math.max(...few.map((x) => leaves(x).length))
  const count = Math.min(samplesPerNumber * size + spareSamples, settings.runs, Math.sqrt(mostWork / size))
  const found = isTransparent
    ? degenerateDirection(H, draw(elements, Math.ceil(count), settings), mayCancel)
    : undefined
  return {
    name: 'positive definiteness',
    statement: '⟨x,x⟩ > 0 unless x = 0',
    unmet: 'no element was seen to differ from zero',
    cases: fc.record({ x: elements }),
    suspects: found === undefined ? [] : [{ x: found }],
    show: ({ x }) => ({ x, '⟨x,x⟩': H.inner(x, x) }),
    violation: ({ x }) => {
      const square = H.inner(x, x)
      if (x === found) return 1
      if (!(square <= 0)) return square < Infinity ? 0 : Number.NaN
      const sign = signOfSquare(H, x)
      return sign === -1 || (sign === 0 && isTransparent && !mayCancel && magnitude(H, x)) ? 1 : undefined
    },
  }
}
