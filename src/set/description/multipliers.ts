// Multipliers from the balance of forces, for a solution that was found without them.
import { chained } from '../../linalg/blocks.js'
import { denseMatrix, forEachEntry, type Matrix, multiply, multiplyTransposed } from '../../linalg/matrix.js'
import { diagonalOf, matrixProduct, rowOf, stackRows, transpose } from '../../linalg/matrix-algebra.js'
import { positiveDefiniteSolver } from '../../linalg/positive-definite.js'
import { absolute, dot, largest, minus, type Vector } from '../../linalg/vector.js'
import { type CoordinateSpace, gramMatrix } from '../../space/coordinate-space.js'
import type { Description } from './description.js'

/** A slack, or a force left over, that is this small against its own terms is none. A solution is good to fewer digits. */
const negligible = 1e-6

/** The least squares are dense, so they are kept to this many binding rows, and to this many entries. */
const mostRows = 300
const mostEntries = 1e7

/** Rows of length 1 are dependent if their Gram matrix has an eigenvalue below this. */
const dependent = 1e-10

/** The y with Σ yₖ rowsₖ = target, if there is exactly one. `size` is what the miss is measured against. */
function onlyCombination(rows: readonly Vector[], target: Vector, size: number): Vector | undefined {
  if (rows.length === 0) return largest(target) <= negligible * size ? new Float64Array(0) : undefined
  const lengths = Float64Array.from(rows, (row) => Math.sqrt(dot(row, row)))
  const units = rows.map((row, k) => row.map((value) => value / lengths[k]))
  const N = denseMatrix(rows.length, target.length, chained(units))
  const gram = matrixProduct(N, transpose(N))
  const solve = positiveDefiniteSolver(gram)
  for (let k = 0; k < rows.length; k++) gram.values[k * (rows.length + 1)] -= dependent
  if (!solve || !positiveDefiniteSolver(gram)) return undefined
  const y = solve(multiply(N, target))
  const miss = minus(multiplyTransposed(N, y), target)
  return largest(miss) <= negligible * size ? y.map((value, k) => value / lengths[k]) : undefined
}

/** Whether entry k, of the coordinates followed by the rows, is at its lower (−1) or upper (1) limit. J has all rows. */
function bindingAt({ linear, curves }: Description, J: Matrix, x: Vector): (k: number, side: number) => boolean {
  const levels = curves?.values(x) ?? new Float64Array(0)
  const values = chained([x, multiply(linear.A, x), levels])
  const least = chained([linear.lower, linear.rowLower, levels.map(() => -Infinity)])
  const most = chained([linear.upper, linear.rowUpper, new Float64Array(levels.length)])
  const terms = chained([absolute(x), new Float64Array(J.rows)])
  forEachEntry(J, (i, j, slope) => {
    terms[x.length + i] += Math.abs(slope * x[j]) || 0
  })
  return (k, side) => side * ((side < 0 ? least : most)[k] - values[k]) <= negligible * terms[k]
}

/** For each coordinate and then each row: 0 if it is slack, NaN if it binds and the forces do not tell. */
export function estimateMultipliers(H: CoordinateSpace, description: Description, x: Vector, force: Vector): Vector {
  const { linear, curves, hidden } = description
  const n = x.length
  const J = stackRows(n, [linear.A, ...(curves ? [curves.jacobian(x)] : [])])
  const binds = bindingAt(description, J, x)
  const multipliers = new Float64Array(n + J.rows).map((_, k) => (binds(k, -1) || binds(k, 1) ? Number.NaN : 0))
  const binding = Array.from({ length: J.rows }, (_, i) => i).filter((i) => multipliers[n + i] !== 0)
  if (binding.length > mostRows || binding.length * n > mostEntries) return multipliers

  const rows = binding.map((i) => rowOf(J, i))
  // A bound or a kink takes up any force on its coordinate. The others are weighed as the space's norm weighs them.
  const weights = diagonalOf(gramMatrix(H)).map((value) => 1 / Math.sqrt(value))
  const isFree = x.map((_, j) => Number(multipliers[j] === 0 && rows.every((row) => !Number.isNaN(row[j]))))
  const seen = (row: Vector): Vector => row.map((value, j) => (isFree[j] ? value * weights[j] : 0))
  const [target, size] = [seen(force).map((value) => -value), largest(force.map((value, j) => value * weights[j]))]
  /** The weights of the binding rows and of any normals after them, unless one pulls where it can only push. */
  const fit = (all: readonly Vector[]): Vector | undefined => {
    const y = onlyCombination(all.map(seen), target, size)
    const pulls = (value: number, k: number): boolean =>
      Math.abs(value) * largest(seen(all[k])) > negligible * size &&
      !(k < rows.length ? binds(n + binding[k], Math.sign(value)) : value > 0)
    return y?.some(pulls) ? undefined : y
  }
  const all = [...rows, ...(hidden?.(x, force) ?? [])]
  const y = fit(all) ?? (all.length > rows.length ? fit(rows) : undefined)
  if (!y) return multipliers
  for (const [k, i] of binding.entries()) multipliers[n + i] = y[k]
  for (let j = 0; j < n; j++) {
    if (multipliers[j] !== 0) multipliers[j] = -y.reduce((sum, value, k) => sum + value * all[k][j], force[j])
  }
  return multipliers
}
