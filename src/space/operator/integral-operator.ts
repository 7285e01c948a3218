// Fredholm and Volterra operators in L².
import { requireKnownKeys } from '../../argument/checks.js'
import { zeros } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { covector } from '../coordinate-space.js'
import { finiteValued } from '../function/function-space.js'
import { type L2Space, requireL2 } from '../function/lebesgue.js'
import { gapOf } from '../function/panel/quadrature.js'
import { adjointPair, fromMatrix, type LinearOperator } from './linear-operator.js'
import { coordinateOperator } from './operator.js'

type Kernel = (t: number, s: number) => number

/** A table of so many rows takes half a gigabyte. */
const largestTable = 8192

/** The operator whose matrix `fillRow` writes, a row for each node t. */
function tabulated(
  name: string,
  H: L2Space,
  kernel: Kernel,
  fillRow: (row: Vector, t: number, k: (s: number) => number) => void,
): LinearOperator<Vector> {
  const n = H.dimension
  const checked = finiteValued(`${name}: kernel`, kernel)
  if (n > largestTable) throw new RangeError(`${name}: a kernel takes n² memory, so use at most ${largestTable} nodes`)
  const table = zeros(n, n)
  for (const [i, t] of H.nodes.entries()) fillRow(table.values.subarray(i * n, (i + 1) * n), t, (s) => checked(t, s))
  return fromMatrix(H, H, table)
}

/** (Ax)(t) = ∫ kernel(t, s) x(s) ds over the interval. It takes n² memory, for at most 8192 nodes. */
export function fredholmOperator(
  H: L2Space,
  options: { readonly kernel: (t: number, s: number) => number },
): LinearOperator<Vector> {
  const { nodes, quadratureWeights } = requireL2('fredholmOperator', H)
  requireKnownKeys('fredholmOperator', options, ['kernel'])
  return tabulated('fredholmOperator', H, options?.kernel, (row, _t, k) => {
    for (let j = 0; j < row.length; j++) row[j] = quadratureWeights[j] * k(nodes[j])
  })
}

/**
 * (Ax)(t) = ∫ kernel(t, s) x(s) ds from a to t, at the rule's full order. Without a kernel it is the plain integral, in
 * O(n). A kernel is called only with s ≤ t, and takes n² memory, for at most 8192 nodes.
 */
export function volterraOperator(
  H: L2Space,
  options: { readonly kernel?: (t: number, s: number) => number } = {},
): LinearOperator<Vector> {
  const { nodes, quadrature, dimension } = requireL2('volterraOperator', H)
  requireKnownKeys('volterraOperator', options, ['kernel'])
  if (options.kernel === undefined) {
    const adjoint = (y: Vector): Vector =>
      H.riesz(quadrature.cumulativeTransposed(covector(H, H.scale(1, y)), new Float64Array(dimension)))
    return adjointPair(
      H,
      H,
      coordinateOperator(H, (x, out) => quadrature.cumulative(x, out)),
      adjoint,
    )
  }
  return tabulated('volterraOperator', H, options.kernel, (row, t, k) => {
    const panel = gapOf(quadrature.edges, t)
    const [edge, rule, first] = [quadrature.edges[panel], quadrature.ruleOf(panel), quadrature.firstNodeOf(panel)]
    quadrature.partialWeights(edge, row)
    for (let j = 0; j <= first; j++) if (row[j] !== 0) row[j] *= k(nodes[j])
    // The rest is the panel's own rule, shrunk to end at t, on the polynomial that x is there.
    const half = (t - edge) / 2
    for (let q = 0; q < rule.nodes.length && half > 0; q++) {
      const s = t - half * (1 - rule.nodes[q])
      const factor = half * rule.weights[q] * k(s)
      const values = rule.valuesAt((s - edge) / quadrature.halfWidth(panel) - 1)
      for (let j = 0; j < values.length; j++) row[first + j] += factor * values[j]
    }
  })
}
