// The certificate of a root. No bound holds an unknown in place of its equation, and F is read only within the bounds.
import type { Matrix } from '../../linalg/matrix.js'
import { toSparse } from '../../linalg/matrix-algebra.js'
import { heaviestMatching, permuteRows } from '../../linalg/sparse/matching.js'
import { clampInto, largest, type Vector } from '../../linalg/vector.js'
import { linearBifunction } from '../../problem/bifunction.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import type { PrimalDual } from '../../program/affine-inequality.js'
import { wholeSpace } from '../../set/whole-space.js'
import { once } from '../../space/memo.js'
import type { Operator } from '../../space/operator/operator.js'
import { weighByMatrix } from '../certificate/by-matrix.js'
import { Certifier, type Finding, unjudged } from '../certificate/certificate.js'
import type { Ground, Setting } from '../certificate/verdict.js'
import { dearJacobian } from '../certificate/weigh.js'
import { innerOracle, undefinedOutside } from '../inner-problem.js'
import type { OnCoordinates } from '../linearise/coordinates.js'
import { mirageAt } from './mirage.js'
import { type RootSystem, systemOf } from './system.js'

/** The order of the rows that gives each unknown the equation which says most about it. */
function matched(J: Matrix): { readonly matrix: Matrix; readonly ordered: (rows: Vector) => Vector } {
  const sparse = toSparse(J)
  const rowOf = heaviestMatching(sparse)
  if (!rowOf || rowOf.every((i, j) => i === j)) return { matrix: J, ordered: (rows) => rows }
  return { matrix: permuteRows(sparse, rowOf), ordered: (rows) => rows.map((_, j) => rows[rowOf[j]]) }
}

/** The inequality of F on all of H. */
function everywhere<V>(oracle: OpenProblem<V>): OpenProblem<V> {
  const { space: H, bifunction } = oracle.problem
  const F = bifunction.structure?.F as Operator<V>
  const guarded = linearBifunction(H, Object.assign(undefinedOutside(oracle.problem, F), F))
  return innerOracle(oracle, { space: H, set: wholeSpace(H), bifunction: guarded, maps: [] }, oracle.start)
}

/** A row that is not 0 after all is as large as its terms. */
function refused<V>(found: Finding<V>, objection: Ground | undefined): Finding<V> {
  if (!objection) return found
  const residual = objection === 'residual' ? 1 : found.certificate.residual
  return { certificate: { ...found.certificate, ok: false, residual, objection, errorEstimate: null } }
}

export class RootCertifier<V> extends Certifier<V> {
  /** Null in a space without coordinates. */
  readonly system: () => RootSystem | null
  /** It needs no Jacobian. */
  private readonly free: Certifier<V>
  private readonly goal: Pick<Setting<V>, 'tolerance' | 'leftover'>

  /** The oracle is one that `withinSet` made. */
  constructor(oracle: OpenProblem<V>, tolerance: number, leftover = 0) {
    super(oracle, tolerance, leftover)
    this.free = new Certifier(everywhere(oracle), tolerance, leftover)
    this.goal = { tolerance, leftover }
    this.system = once(() => {
      const flat = this.flat()
      return flat && systemOf(flat)
    })
  }

  override residual(x: V): number {
    return this.free.residual(x)
  }

  /** For a point of the set. */
  override certify(x: V): Finding<V> {
    const [flat, system] = [this.flat(), this.system()]
    if (!flat || !system) return this.free.certify(x)
    const point = clampInto(flat.H.zero.slice(), flat.to(x), system.linear.lower, system.linear.upper)
    const value = system.field.rows(point)
    if (!Number.isFinite(largest(value))) return unjudged
    const found = this.asRoot(flat, system, point, value)
    if (!found.certificate.ok) return found
    const { tolerance } = this.goal
    if (!system.meets(point, tolerance)) return refused(found, 'outside')
    return refused(found, mirageAt(flat, system, { x: point, value }, found, tolerance))
  }

  private asRoot(flat: OnCoordinates<V>, system: RootSystem, point: Vector, value: Vector): Finding<V> {
    const x = flat.from(point)
    const cost = system.field.cost(point, value)
    const quick = cost > dearJacobian ? this.free.certify(x) : undefined
    if (quick && (quick.certificate.ok || cost === Infinity)) return quick
    return this.byMatrix(flat, system, point, value) ?? quick ?? this.free.certify(x)
  }

  private byMatrix(
    { oracle: { space, start }, from }: OnCoordinates<V>,
    { field, linear: bounds }: RootSystem,
    point: Vector,
    value: Vector,
  ): Finding<V> | undefined {
    const found = field.jacobian(point, value)
    if (!found) return undefined
    const { matrix, ordered } = matched(found.matrix)
    const equations = {
      count: point.length,
      point,
      value: ordered(value),
      jacobian: { ...found, matrix },
      residual: (w: Vector) => ordered(field.rows(w)),
      isAffine: field.kind === 'affine',
      bounds,
    }
    const { objection, rows, error, witness, unsettled } = weighByMatrix(
      equations,
      { ...this.goal, space, start },
      true,
    )
    // A row is never larger than its terms, once its own value counts among them.
    const residual = rows < 1 ? rows : 1
    const errorEstimate = objection ? null : error
    const certificate = { ok: !objection, residual, step: 0, ...(objection && { objection }), errorEstimate }
    return { certificate, unsettled, witness: witness && from(witness) }
  }
}

/** For an inequality with no set, whose solutions are roots too. It looks closer at those that have no error estimate. */
export class FreeCertifier<V> extends Certifier<V> {
  constructor(
    oracle: OpenProblem<V>,
    private readonly goal: number,
    leftover: number,
  ) {
    super(oracle, goal, leftover)
  }

  override certify(x: V, hint?: PrimalDual): Finding<V> {
    const found = super.certify(x, hint)
    const { ok, errorEstimate } = found.certificate
    const flat = ok && errorEstimate === null && !found.isOnKink ? this.flat() : null
    const system = flat && systemOf(flat)
    const point = flat && system?.at(flat.to(x).slice())
    return flat && system && point ? refused(found, mirageAt(flat, system, point, found, this.goal)) : found
  }
}
