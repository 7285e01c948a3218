// Pairs of functions on a rectangle, such as grad(u). A pair is one function in which the index `component` is free,
// so that all arithmetic works on both of its parts.
import { forEachEntry } from '../../../linalg/matrix.js'
import { refuse } from '../../fault.js'
import { add, addAll, call, choose, multiply } from '../../graph/algebra.js'
import { constant, type Expr, type Index, index, isConstant } from '../../graph/graph.js'
import { itemsOf, substitute } from '../../graph/tables.js'
import {
  describe,
  expressionsIn,
  exprOf,
  functionValue,
  isFunctionOn,
  type MatrixValue,
  numberValue,
  plainMatrix,
  type Value,
} from '../values.js'
import type { Mesh } from './mesh.js'

const component = (): Index => index(2, 'component')

export const isPair = (value: Value): boolean => expressionsIn(value).some((e) => e.indices.includes(component()))

export function pairOf(mesh: Mesh, [first, second]: readonly Expr[]): Value {
  // `choose` folds two equal parts into one function, and then this 0 keeps it a pair.
  const zero = call('less', component(), constant(0))
  const body = choose(component(), second, first)
  return functionValue(mesh, body.indices.includes(component()) ? body : add(body, zero))
}

/** A plain vector of two numbers counts too. */
export function partsOf(mesh: Mesh, value: Value): readonly Expr[] {
  if (value.kind === 'matrix' || !isPair(value)) {
    if (expressionsIn(value).every((e) => isConstant(e, 0))) return [constant(0), constant(0)]
    if (value.kind === 'vector' && value.entries.length === 2 && !isFunctionOn(mesh, value))
      return itemsOf(value.entries)
    refuse(`this needs a pair, such as grad(x) or [1, 0], but gets ${describe(value)}`)
  }
  const body = exprOf(value)
  return [0, 1].map((k) => substitute(body, component(), constant(k)))
}

export function requireNoPair(value: Value): void {
  if (isPair(value)) refuse('this is a pair of functions; take dot(a, b), norm(a), or one part, as in grad(x)[1]')
}

const dot = (a: readonly Expr[], b: readonly Expr[]): Expr => addAll(a.map((e, k) => multiply(e, b[k])))

/** What these functions do to a pair, at each point. Undefined for a function that works on each part alike. */
export function onPairs(mesh: Mesh, name: string, args: readonly Value[]): Value | undefined {
  const parts = (k: number): readonly Expr[] => partsOf(mesh, args[k])
  const signature = `${name} ${args.length}`
  if (signature === 'dot 2') return functionValue(mesh, dot(parts(0), parts(1)))
  if (signature === 'inner 2') return numberValue(mesh.total(dot(parts(0), parts(1))))
  if (signature === 'norm 1') return functionValue(mesh, call('root', dot(parts(0), parts(0))))
  if (signature === 'sum 1') return functionValue(mesh, addAll(parts(0)))
  if (['norm', 'mean', 'count', 'cumsum', 'diff'].includes(name) || ['max 1', 'min 1', 'prod 1'].includes(signature))
    requireNoPair(args[0])
  return undefined
}

export function matrixTimesPair(mesh: Mesh, A: MatrixValue, pair: Value): Value {
  const matrix = plainMatrix(A)
  if (matrix.rows !== 2 || matrix.columns !== 2) refuse(`cannot multiply ${describe(A)} and a pair`)
  const parts = partsOf(mesh, pair)
  const rows: Expr[][] = [[], []]
  forEachEntry(matrix, (i, j, value) => rows[i].push(multiply(constant(value), parts[j])))
  return pairOf(mesh, rows.map(addAll))
}
