// The Jacobian of a formula with states. It is full, and those of the tables on the way are several times larger, so it
// is found from its products with unit vectors: by tangents, or by adjoints if it has fewer rows than columns.
import { checkpoint } from '../../linalg/checkpoint.js'
import { type Matrix, zeros } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { load } from '../graph/algebra.js'
import { generate } from '../graph/generate.js'
import { type Input, input, movesWith, type Node, reachable, type Sum, Z } from '../graph/graph.js'
import { entriesOf, sumOf, weightedSum } from '../graph/tables.js'
import { gradientOf } from './derivative.js'
import type { Linearisation } from './jacobian.js'
import { tangentOf } from './links.js'

export function solvesEquations(roots: readonly Node[], { inputs }: Input): boolean {
  return reachable(roots, movesWith(inputs)).some((node) => node.kind === 'mapped' && node.kernel.equation)
}

function adjointOf(root: Sum, unknown: Input, weights: Input): Sum {
  const sum = weightedSum(entriesOf(root), (k) => load(weights, k))
  return sumOf(gradientOf(sum, unknown))
}

export function byProducts(root: Sum, unknown: Input): Linearisation {
  const [rows, columns] = [root.length, unknown.length]
  const isByRows = rows < columns
  const [count, length] = isByRows ? [rows, columns] : [columns, rows]
  const product = generate((isByRows ? adjointOf : tangentOf)(root, unknown, input(Z, count)))
  const [between, within] = isByRows ? [columns, 1] : [1, columns]
  const at = (x: Vector): Matrix => {
    const [J, unit, image] = [zeros(rows, columns), new Float64Array(count), new Float64Array(length)]
    for (let k = 0; k < count; k++) {
      checkpoint()
      unit[k] = 1
      product(x, image, x, unit)
      unit[k] = 0
      for (let i = 0; i < length; i++) J.values[k * between + i * within] = image[i]
    }
    return J
  }
  return { at, shared: at }
}
