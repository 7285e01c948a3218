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
import { type Certifier, certifierOf } from '../certificate/certifier.js'
import { type Finding, findingOf, refused, unjudged } from '../certificate/finding.js'
import { weighByMatrix } from '../certificate/matrix/by-matrix.js'
import { restored, type Standard, settingOf } from '../certificate/verdict.js'
import { formsOf } from '../linearise/coordinates.js'
import { dearJacobian } from '../linearise/field.js'
import { innerOracle, undefinedOutside } from '../run/inner-problem.js'
import { unlessMirage } from './mirage.js'
import { type Point, type RootSystem, systemOf } from './system.js'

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

function byMatrix<V>(system: RootSystem<V>, { x, value }: Point, standard: Standard): Finding<V> | undefined {
  const { field, linear: bounds, oracle, from } = system
  const found = field.jacobian(x, value)
  if (!found) return undefined
  const { matrix, ordered } = matched(found.matrix)
  const equations = {
    count: x.length,
    point: x,
    value: ordered(value),
    jacobian: { ...found, matrix },
    residual: (w: Vector) => ordered(field.rows(w)),
    isAffine: field.kind === 'affine',
    bounds,
  }
  const verdict = weighByMatrix(equations, settingOf(oracle, standard), true)
  // A row is never larger than its terms, once its own value counts among them.
  return findingOf(restored(verdict, from), verdict.rows < 1 ? verdict.rows : 1)
}

export interface RootCertifier<V> extends Certifier<V> {
  /** Undefined in a space without coordinates. */
  readonly system: () => RootSystem<V> | undefined
}

/** For the points of the oracle's set, in which a root is sought. */
export function rootCertifier<V>(oracle: OpenProblem<V>, standard: Standard): RootCertifier<V> {
  const forms = formsOf(oracle)
  const free = certifierOf(formsOf(everywhere(oracle)), standard)
  const system = once(() => {
    const flat = forms.flat()
    return flat && systemOf(flat)
  })
  const asRoot = (own: RootSystem<V>, point: Point): Finding<V> => {
    const [x, cost] = [own.from(point.x), own.field.cost(point.x, point.value)]
    const quick = cost > dearJacobian ? free.certify(x) : undefined
    if (quick && (quick.certificate.ok || cost === Infinity)) return quick
    return byMatrix(own, point, standard) ?? quick ?? free.certify(x)
  }
  const certify = (given: V): Finding<V> => {
    const own = system()
    if (!own) return free.certify(given)
    const x = clampInto(own.H.zero.slice(), own.to(given), own.linear.lower, own.linear.upper)
    const point = { x, value: own.field.rows(x) }
    if (!Number.isFinite(largest(point.value))) return unjudged
    const found = asRoot(own, point)
    if (!found.certificate.ok) return found
    const { tolerance } = standard
    return own.meets(x, tolerance)
      ? unlessMirage(own, point, found, tolerance)
      : { certificate: refused(found.certificate, 'outside') }
  }
  return { ...forms, system, certify, residual: free.residual }
}

/** For an inequality with no set, whose solutions are roots too. It looks closer at those that have no error estimate. */
export function warierOfRoots<V>(usual: Certifier<V>, tolerance: number): Certifier<V> {
  const certify = (x: V, hint?: PrimalDual): Finding<V> => {
    const found = usual.certify(x, hint)
    const { ok, errorEstimate } = found.certificate
    const flat = ok && errorEstimate === null && !found.isOnKink ? usual.flat() : undefined
    const system = flat && systemOf(flat)
    const point = system?.at(system.to(x).slice())
    return system && point ? unlessMirage(system, point, found, tolerance) : found
  }
  return { ...usual, certify }
}
