// Tikhonov's term εG, which pulls the solution of a problem towards the one that G selects.

import { assemble, forEachEntry, type Matrix } from '../../../linalg/matrix.js'
import { combineMatrices } from '../../../linalg/matrix-algebra.js'
import type { Vector } from '../../../linalg/vector.js'
import { linearBifunction } from '../../../problem/bifunction.js'
import { type OpenProblem, openProblem } from '../../../problem/open-problem.js'
import { once } from '../../../space/memo.js'
import { bindOperator, type Operator } from '../../../space/operator/operator.js'
import { plainWorkspace } from '../../../space/workspace.js'
import { coordinatesOf } from '../../linearise/coordinates.js'
import type { Jacobian } from '../../linearise/differences.js'
import type { Field } from '../../linearise/field.js'
import { Optimality } from '../../linearise/optimality.js'
import { type RootSystem, systemOf } from '../../roots/system.js'
import { type Task, withTerm } from '../task.js'

export interface Pull<V> {
  readonly G: (x: V) => V
  /** G on coordinates; undefined in a space that has none. */
  readonly onCoordinates: () => RootSystem<V> | undefined
}

export function pullOf<V>({ problem: { space, set }, work, start }: OpenProblem<V>, G: Operator<V>): Pull<V> {
  return {
    G: bindOperator(work, 'G', G),
    onCoordinates: once(() => {
      const upper = { space, set, bifunction: linearBifunction(space, G), maps: [] }
      const flat = coordinatesOf(openProblem(upper, plainWorkspace(space), work.detach(start)))
      return flat && systemOf(flat)
    }),
  }
}

/** The square matrix with further rows and columns of zeros. */
export function padded(A: Matrix, size: number): Matrix {
  return A.rows === size ? A : assemble(size, size, (put) => forEachEntry(A, put))
}

/** The field of F + εG, where G acts on the first n coordinates. It shares what was learnt of their Jacobians. */
function pulledField(F: Field, epsilon: number, G: Field, n: number): Field {
  const own = (x: Vector): Vector => (x.length === n ? x : x.slice(0, n))
  // Differences start from each field's own rows, which the sum has rounded.
  const parts = new WeakMap<Vector, readonly [Vector, Vector]>()
  const partsAt = (x: Vector): readonly [Vector, Vector] => [F.rows(x).slice(), G.rows(own(x))]
  const sum = (ofF: Jacobian | undefined, ofG: Jacobian | undefined): Jacobian | undefined =>
    ofF &&
    ofG && {
      matrix: combineMatrices(1, ofF.matrix, epsilon, padded(ofG.matrix, ofF.matrix.rows)),
      accuracy: Math.max(ofF.accuracy, ofG.accuracy),
    }
  const kinds = [F.kind, G.kind]
  return {
    kind: kinds.includes('callback') ? 'callback' : kinds.includes('exact') ? 'exact' : 'affine',
    mesh: F.mesh,
    rows: (x) => {
      const [ofF, ofG] = partsAt(x)
      const rows = ofF.map((row, j) => (j < n ? row + epsilon * ofG[j] : row))
      parts.set(rows, [ofF, ofG])
      return rows
    },
    cost: (x, rows) => {
      const [ofF, ofG] = parts.get(rows) ?? partsAt(x)
      return Math.max(F.cost(x, ofF), G.cost(own(x), ofG))
    },
    jacobian: (x, rows) => {
      const [ofF, ofG] = parts.get(rows) ?? partsAt(x)
      return sum(F.jacobian(x, ofF), G.jacobian(own(x), ofG))
    },
    recent: () => sum(F.recent(), G.recent()),
  }
}

/** Adds εG to F. */
export function regularised<V>(task: Task<V>, epsilon: number, pull: Pull<V>): Task<V> {
  const H = task.oracle.space
  return withTerm(
    task,
    (x) => H.scale(epsilon, pull.G(x)),
    ({ optimality: { field, conditions } }) => {
      const upper = pull.onCoordinates()
      return upper && new Optimality(pulledField(field, epsilon, upper.field, upper.H.dimension), conditions)
    },
  )
}
