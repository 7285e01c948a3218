// Whether a formula is affine, and its matrix if it is.
import { assemble, forEachEntry, type Matrix } from '../../linalg/matrix.js'
import { countNonzeros, toDense } from '../../linalg/matrix-algebra.js'
import { seededRandom } from '../../linalg/random.js'
import type { AffineForm } from '../../space/operator/operator.js'
import { type Input, workOf } from '../graph/graph.js'
import { degreeOf, type Entries, expressionsOf, itemsOf, sumOf, valuesOf } from '../graph/tables.js'
import { gradientOf } from './derivative.js'
import { linearise } from './jacobian.js'
import { isFairlyFull } from './refilled.js'

/** The Jacobian at 0, or undefined if it has many more entries than `spare` and than the formula itself. */
export function jacobianAtZero(v: Entries, unknown: Input, spare: number): Matrix | undefined {
  const n = unknown.length
  if (v.length === 1) {
    const slopes = valuesOf(gradientOf(itemsOf(v)[0], unknown), new Float64Array(n))
    return assemble(1, n, (put) => {
      for (let j = 0; j < n; j++) if (slopes[j] !== 0) put(0, j, slopes[j])
    })
  }
  const J = linearise(sumOf(v), unknown, spare + 2 * workOf(expressionsOf(v)))?.shared(new Float64Array(n))
  if (J?.kind !== 'sparse') return J
  const nonzeros = J.values.includes(0) ? assemble(J.rows, n, (put) => forEachEntry(J, put)) : J
  return isFairlyFull(nonzeros) ? toDense(nonzeros) : nonzeros
}

/** The exact test differentiates each entry once for each degree, so it is made only up to these sizes. */
const [highestDegree, mostEntries] = [4, 200]

/** Whether the entries are affine. In a small polynomial the higher terms may cancel, as in (a + 1)² − a². */
function isAffine(v: Entries, unknown: Input): boolean {
  const degree = degreeOf(v)
  if (degree <= 1) return true
  const isSmall = degree <= highestDegree && Math.max(v.length, unknown.length) <= mostEntries
  if (!isSmall || !looksStraight(v, unknown.length)) return false
  return itemsOf(v).every((item) => {
    const slopes = gradientOf(item, unknown)
    return isAffine(slopes, unknown) && countNonzeros(jacobianAtZero(slopes, unknown, Infinity) as Matrix) === 0
  })
}

/** Far above rounding: what passes wrongly is left to the exact test. */
const slack = 1e-6

/** A quick test along one line, which spares nearly all curved formulas the exact one. */
function looksStraight(v: Entries, n: number): boolean {
  const random = seededRandom(1)
  const direction = Float64Array.from({ length: n }, () => 1 + random())
  const [a, b, c] = [0, 1, 2].map((step) =>
    valuesOf(
      v,
      direction.map((each) => step * each),
    ),
  )
  return a.every((_, k) => Math.abs(a[k] - 2 * b[k] + c[k]) <= slack * (Math.abs(a[k]) + Math.abs(c[k]) + slack))
}

/** The matrix and the offset, if the entries are affine in their one input. The offset may be infinite. */
export function affineForm(v: Entries, unknown: Input, spare: number): AffineForm | undefined {
  const matrix = isAffine(v, unknown) ? jacobianAtZero(v, unknown, spare) : undefined
  if (!matrix?.values.every(Number.isFinite)) return undefined
  return { matrix, offset: valuesOf(v, new Float64Array(unknown.length)) }
}
