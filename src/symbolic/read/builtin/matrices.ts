// What is done to a matrix as a whole: inverses, linear solves, and sums of rows and columns.
import { factorise } from '../../../linalg/factorise.js'
import { diagonalMatrix, forEachEntry, identityMatrix, type Matrix, zeros } from '../../../linalg/matrix.js'
import { diagonalOf, isSymmetric, scaleMatrix, toDense, transpose } from '../../../linalg/matrix-algebra.js'
import { seededRandom } from '../../../linalg/random.js'
import { largest, productInto, type Vector } from '../../../linalg/vector.js'
import { cached } from '../../../space/memo.js'
import { refuse, warn } from '../../fault.js'
import { call, divide, multiply } from '../../graph/algebra.js'
import { constant, isConstant, type Kernel } from '../../graph/graph.js'
import { linearKernel } from '../../graph/kernels.js'
import { entriesOf, mapEntries } from '../../graph/tables.js'
import { limits } from '../../limits.js'
import {
  applyKernel,
  dataValue,
  describe,
  eachEntry,
  type MatrixValue,
  numberValue,
  requireStorable,
  type Value,
  type VectorValue,
  vectorValue,
} from '../values.js'

/** Whether the value has powers and an inverse of its own, besides those of its entries. */
export function isSquare(A: Value): boolean {
  return A.kind === 'matrix' && !A.isPointwise && A.matrix.rows === A.matrix.columns && A.matrix.rows > 1
}

export const byEntries = (what: string, whole: string, dotted: string): string =>
  `${what} works entry by entry; for ${whole}, and to say that the entries are meant, ${dotted}`

export function power(a: Value, b: Value): Value {
  if (isSquare(a)) {
    const isInverse = b.kind === 'number' && isConstant(b.expr, -1)
    const whole = isInverse ? 'the inverse, write inv(A) or solve(A, b)' : 'the power of the matrix, write A * A'
    warn(byEntries('a power of a matrix', whole, isInverse ? 'A .^ -1' : 'A .^ 2'))
  } else if (isSquare(b)) warn('a matrix in an exponent is taken entry by entry; to say so, write .^')
  return eachEntry([a, b], (base, exponent) => call('power', base, exponent))
}

function requireMatrix(name: string, A: Value): MatrixValue {
  return A.kind === 'matrix' ? A : refuse(`${name} needs a matrix, but gets ${describe(A)}`)
}

function sumsBy(size: number, { matrix, factor }: MatrixValue, place: (i: number, j: number) => number): VectorValue {
  const sums = new Float64Array(size)
  forEachEntry(matrix, (i, j, value) => {
    sums[place(i, j)] += value
  })
  return vectorValue(mapEntries(dataValue(sums).entries, (e) => multiply(factor, e)))
}

export function rowSums(value: Value): VectorValue {
  const A = requireMatrix('rowsums', value)
  return { ...sumsBy(A.matrix.rows, A, (i) => i), isPointwise: A.isPointwise }
}

export function columnSums(value: Value): VectorValue {
  const A = requireMatrix('colsums', value)
  return sumsBy(A.matrix.columns, A, (_, j) => j)
}

/** Powers of two that bring the largest entry of each row to about 1. */
function rowScales(A: Matrix): Vector {
  const sizes = new Float64Array(A.rows)
  forEachEntry(A, (i, _, value) => {
    sizes[i] = Math.max(sizes[i], Math.abs(value))
  })
  return sizes.map((size) => (size > 0 ? 2 ** -Math.round(Math.log2(size)) : 1))
}

/** With entries of about 1, an inverse this large comes of a pivot that is only rounding. */
const singularGrowth = 1 / (16 * Number.EPSILON)
/** The first solve turns a random vector towards what the inverse stretches most, and the others measure it. */
const probes = 3

/** The solve with A, in units that do not make it look singular. */
function solverOf(A: Matrix): Kernel['apply'] {
  if (!A.values.every(Number.isFinite)) refuse('this matrix has an entry that is not finite')
  const left = rowScales(A)
  const right = rowScales(transpose(scaleMatrix(left, A)))
  const factors = factorise(scaleMatrix(left, A, right))
  const singular = (): never => refuse('this matrix is singular, to within rounding, so it has no inverse')
  if (!factors) return singular()
  const random = seededRandom(1)
  let probe = left.map(() => random() - 0.5)
  for (let k = 0; k < probes; k++) {
    const size = largest(probe)
    probe = probe.map((value) => value / size)
    factors.solve(probe)
    if (!probe.every((value) => Math.abs(value) < singularGrowth)) singular()
  }
  return (b, out) => {
    factors.solve(productInto(out, left, b))
    productInto(out, out, right)
  }
}

const solvesWith = cached((A: Matrix): Kernel => {
  const forward = solverOf(A)
  const backward = isSymmetric(A, 0) ? forward : solverOf(transpose(A))
  return linearKernel({ rows: A.rows, apply: forward }, { rows: A.rows, apply: backward })
})

function inverseKernel(name: string, value: MatrixValue): Kernel {
  const { matrix: A, factor } = value
  if (A.rows !== A.columns) refuse(`${name} needs a square matrix, but gets ${describe(value)}`)
  if (isConstant(factor, 0)) refuse('this matrix is zero, so it has no inverse')
  return solvesWith(A)
}

function solvedColumns({ rows, apply }: Kernel, B: Matrix): Matrix {
  requireStorable(rows, B.columns)
  const columns = toDense(transpose(B)).values
  const result = zeros(B.columns, rows)
  for (let at = 0; at < columns.length; at += rows) {
    apply(columns.subarray(at, at + rows), result.values.subarray(at, at + rows))
  }
  return transpose(result)
}

/** A⁻¹b, by factors of A that are made once. */
export function solution(value: Value, b: Value): Value {
  const A = requireMatrix('solve', value)
  const kernel = inverseKernel('solve', A)
  if (b.kind === 'number' || (b.kind === 'vector' ? b.entries.length : b.matrix.rows) !== kernel.rows)
    refuse(`solve cannot pair ${describe(A)} with ${describe(b)}`)
  if (b.kind === 'matrix')
    return { kind: 'matrix', matrix: solvedColumns(kernel, b.matrix), factor: divide(b.factor, A.factor) }
  return vectorValue(mapEntries(entriesOf(applyKernel(kernel, b.entries)), (e) => divide(e, A.factor)))
}

export function inverse(value: Value): Value {
  if (value.kind === 'number') return numberValue(divide(constant(1), value.expr))
  const A = requireMatrix('inv', value)
  const kernel = inverseKernel('inv', A)
  const { rows } = kernel
  const factor = divide(constant(1), A.factor)
  let isDiagonal = true
  forEachEntry(A.matrix, (i, j, entry) => {
    isDiagonal &&= i === j || entry === 0
  })
  if (isDiagonal) return { kind: 'matrix', matrix: diagonalMatrix(diagonalOf(A.matrix).map((d) => 1 / d)), factor }
  if (rows * rows > limits.entries) refuse(`the inverse of ${describe(A)} is too large to store; write solve(A, b)`)
  return { kind: 'matrix', matrix: solvedColumns(kernel, identityMatrix(rows)), factor }
}
