// The norm of a linear operator, from its values and its adjoint's.
import { requireFunction, requireKnownKeys } from '../../argument/checks.js'
import { largestEigenvalue } from '../../linalg/dense/symmetric-eigen.js'
import { gaussian, seededRandom } from '../../linalg/random.js'
import { chartOf } from '../chart.js'
import { type ElementLike, type HilbertSpace, toElement } from '../hilbert-space.js'
import type { LinearOperator } from './linear-operator.js'

const mostSteps = 300
/** A length of this share of the longest is rounding: the vectors so far span all that the start reaches. */
const exhausted = 1e-14
/** An estimate costs an eigenvalue, so it is made once in so many steps. It has settled when it gains only this share. */
const [stepsPerEstimate, leastGain] = [10, 1e-12]

function randomElement<V>(H: HilbertSpace<V>, random: () => number): V {
  const chart = chartOf(H)
  if (!chart) throw new RangeError('operatorNorm: in a space without coordinates, give a start that is not zero')
  return chart.restore(chart.space.zero.map(() => gaussian(random)))
}

/**
 * An estimate of ‖A‖ from below, by at most 300 steps of Golub and Kahan's bidiagonalisation. It has about ten digits
 * where the largest singular value stands apart. `start` is needed unless the domain is made of coordinates.
 */
export function operatorNorm<V, W>(
  A: LinearOperator<V, W>,
  options: { readonly start?: NoInfer<V | ElementLike<V>> } = {},
): number {
  requireFunction('operatorNorm: A.adjoint', A?.adjoint)
  requireKnownKeys('operatorNorm', options, ['start'])
  const { domain: H, codomain: K } = A
  const { start = randomElement(H, seededRandom(1)) } = options
  let v = toElement(H, 'operatorNorm: start', start)
  if (H.norm(v) === 0) throw new RangeError('operatorNorm: start must not be zero')
  v = H.scale(1 / H.norm(v), v)
  // The lengths lie beside the zero diagonal of a matrix whose eigenvalues are ± the singular values found so far.
  const lengths: number[] = []
  const estimate = (): number => largestEigenvalue([0, ...lengths].fill(0), lengths)
  const isRounding = (length: number): boolean => !(length > exhausted * Math.max(...lengths))
  let [u, beta, last] = [K.zero, 0, 0]
  for (let step = 1; step <= mostSteps; step++) {
    u = K.combine(1, A(v), -beta, u)
    const alpha = K.norm(u)
    lengths.push(alpha)
    if (isRounding(alpha)) break
    u = K.scale(1 / alpha, u)
    v = H.combine(1, A.adjoint(u), -alpha, v)
    beta = H.norm(v)
    lengths.push(beta)
    if (isRounding(beta)) break
    v = H.scale(1 / beta, v)
    if (step % stepsPerEstimate > 0) continue
    const current = estimate()
    if (current - last <= leastGain * current) break
    last = current
  }
  return lengths.every(Number.isFinite) ? estimate() : Number.NaN
}
