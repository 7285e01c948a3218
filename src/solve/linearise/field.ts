// A map on coordinates with its Jacobian, from wherever that is to be had: a matrix, formulas, a product, or differences.

import type { Matrix } from '../../linalg/matrix.js'
import type { Mesh } from '../../linalg/multigrid/mesh.js'
import { largest, type Vector } from '../../linalg/vector.js'
import { type CoordinateSpace, covector, formMatrix } from '../../space/coordinate-space.js'
import { meshOf } from '../../space/function/multigrid-mesh.js'
import type { Operator } from '../../space/operator/operator.js'
import { type Bounds, Differences, type Jacobian } from './differences.js'
import { LocalSlopes } from './local.js'

/** An operator's rows: the coefficients of ⟨F(x), ·⟩, which do not depend on the inner product. */
export interface Field {
  readonly rows: (x: Vector) => Vector
  /** Whether the Jacobian is known without evaluating F, and whether it is the same everywhere. */
  readonly kind: 'affine' | 'exact' | 'callback'
  /** What a Jacobian and its factors cost, in evaluations of F; infinite if they cannot be had. */
  readonly cost: (x: Vector, rows: Vector) => number
  readonly jacobian: (x: Vector, rows: Vector) => Jacobian | undefined
  /** Its exact Jacobian takes a product for each column, so Krylov steps are tried first. */
  readonly isDear?: boolean
  /** The last Jacobian, wherever it was taken. */
  readonly recent: () => Jacobian | undefined
  /** That of the space, if its functions have derivatives. */
  readonly mesh?: Mesh
  /** The Jacobian, if it can be had without a search for its pattern. */
  readonly local?: (x: Vector, rows: Vector) => Jacobian | undefined
}

/** A Jacobian is the stronger evidence, so it goes before Krylov steps unless it costs more evaluations than this. */
export const dearJacobian = 100
/** Dense factors take n/3 products with the matrix, in kernels that run about four times as fast. */
const productsPerOrder = 1 / 12

const exactly = (matrix: Matrix): Jacobian => ({ matrix, accuracy: Number.EPSILON })
const costOf = (matrix: Matrix): number => (matrix.kind === 'dense' ? productsPerOrder * matrix.rows : 1)

function bareField(rows: (x: Vector) => Vector, bounds?: Bounds): Field {
  const differences = new Differences(rows, bounds)
  let recent: Jacobian | undefined
  return {
    rows,
    kind: 'callback',
    cost: (x, value) => differences.cost(x, value),
    jacobian: (x, value) => {
      recent = differences.at(x, value)
      return recent
    },
    recent: () => recent,
  }
}

type Product = (x: Vector, v: Vector) => Vector

/** The matrix of v ↦ product(x, v) is that map's own Jacobian, so its sparsity is found in the same way. */
function fromProducts(H: CoordinateSpace, product: Product): (x: Vector) => Matrix | undefined {
  let at = H.zero
  const products = new Differences((v) => product(at, v))
  return (x) => {
    at = x
    return products.at(H.zero, H.zero)?.matrix
  }
}

function affineField(bare: Field, matrix: Matrix): Field {
  const known = exactly(matrix)
  return { ...bare, kind: 'affine', cost: () => costOf(matrix), jacobian: () => known, recent: () => known }
}

/** Jacobians, of which the last is kept. */
class LastJacobian {
  found: Jacobian | undefined
  private x: Vector | undefined

  constructor(private readonly make: (x: Vector) => Jacobian | undefined) {}

  at(x: Vector): Jacobian | undefined {
    if (x !== this.x) [this.x, this.found] = [x, this.make(x)]
    return this.found
  }

  /** One from anywhere, which shows what they cost. */
  near(x: Vector): Jacobian | undefined {
    return this.at(this.x ?? x)
  }
}

function exactField(bare: Field, matrixAt: (x: Vector) => Matrix | undefined): Field {
  const offered = new LastJacobian((x) => {
    const matrix = matrixAt(x)
    return matrix && exactly(matrix)
  })
  return {
    ...bare,
    kind: 'exact',
    cost: (x) => {
      const found = offered.near(x)
      return found ? costOf(found.matrix) : Infinity
    },
    // Where a slope is infinite, as that of a root at 0, a secant is the better model.
    jacobian: (x, value) => {
      const found = offered.at(x)
      return !found || Number.isFinite(largest(found.matrix.values)) ? found : bare.jacobian(x, value)
    },
    recent: () => undefined,
  }
}

/** Differences that find their own pattern also fit their steps to the map, so where they can be had they go first. */
function localField(general: Field, slopes: LocalSlopes): Field {
  const local = new LastJacobian((x) => slopes.at(x))
  const isLocalFirst = (x: Vector, rows: Vector): boolean =>
    general.kind !== 'callback' || general.cost(x, rows) === Infinity
  return {
    ...general,
    local: (x) => local.at(x),
    cost: (x, rows) => (isLocalFirst(x, rows) && local.near(x) ? slopes.cost : general.cost(x, rows)),
    jacobian: (x, rows) => (isLocalFirst(x, rows) ? local.at(x) : undefined) ?? general.jacobian(x, rows),
    recent: () => general.recent() ?? (general.kind === 'callback' ? local.found : undefined),
  }
}

/** `F` is how the run calls the operator, and `offers` what the operator can tell of itself. Its form is called as it is. */
export function fieldOf(
  H: CoordinateSpace,
  F: (x: Vector) => Vector,
  offers?: Operator<Vector>,
  bounds?: Bounds,
): Field {
  const form = offers?.form
  const { affine, jacobian, derivative } = form ?? offers ?? {}
  const rows = form ?? ((x: Vector): Vector => covector(H, F(x)))
  const asRows = (A: Matrix | undefined): Matrix | undefined => (form || !A ? A : formMatrix(H, A))
  const product = derivative && (form ? derivative : (x: Vector, v: Vector): Vector => covector(H, derivative(x, v)))
  const mesh = meshOf(H)
  const bare = { ...bareField(rows, bounds), mesh }
  const known = affine
    ? affineField(bare, asRows(affine.matrix) as Matrix)
    : jacobian && exactField(bare, (x) => asRows(jacobian(x)))
  const dear = offers?.jacobianCost
  if (known && dear) return { ...known, cost: () => dear, isDear: true }
  if (known) return { ...known, local: known.jacobian }
  const general = product ? exactField(bare, fromProducts(H, product)) : bare
  const slopes = mesh && LocalSlopes.of(H, mesh, { rows, product }, bounds)
  return slopes ? localField(general, slopes) : general
}
