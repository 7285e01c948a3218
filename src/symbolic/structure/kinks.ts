// Where a formula is not differentiable, and the one kind of kink that has an exact proximal map.
import type { Vector } from '../../linalg/vector.js'
import { gradientOf } from '../calculus/derivative.js'
import { load, termsOf } from '../graph/algebra.js'
import {
  type Call,
  type Expr,
  type Input,
  input,
  isCall,
  isConstant,
  isMoving,
  type Load,
  movesWith,
  type Node,
  reachable,
  X,
  Z,
} from '../graph/graph.js'
import { operations } from '../graph/operations.js'
import { type Entries, expressionsOf, replaceNodes, valuesOf } from '../graph/tables.js'

/** p, if the call is its first argument to the constant power p, and otherwise 1. */
export const exponentOf = ({ name, args }: Call): number =>
  name === 'power' && args[1].kind === 'constant'
    ? args[1].value
    : ({ square: 2, cube: 3, sqrt: 0.5, root: 0.5 }[name as string] ?? 1)

/** Whether a root is taken of something like a sum of squares, which makes a cone. */
function isCone(node: Call): boolean {
  const exponent = exponentOf(node)
  const canVanish = (e: Expr): boolean => (e.kind === 'call' ? exponentOf(e) > 1 : e.degree > 1)
  const terms = exponent > 0 && exponent < 1 ? termsOf(node.args[0]) : []
  if (node.name === 'root') return terms.every((term) => term.node.kind !== 'constant')
  return (
    terms.some((term) => canVanish(term.node)) &&
    terms.every((term) => term.node.kind !== 'constant' && term.node.degree > 1)
  )
}

/** Whether the function is 0 at its kink, so that a power above 1 rounds the kink off. */
function vanishesAtKink(node: Node): boolean {
  return isCall(node, 'abs', 'root') || (isCall(node, 'max', 'min') && node.args.some((arg) => isConstant(arg, 0)))
}

export function isKink(node: Node, bit: number): boolean {
  if ((node.inputs & bit) === 0) return false
  if (node.kind !== 'call') return node.kind === 'mapped' && (node.kernel.equation?.hasKinks ?? !node.kernel.transposed)
  if (node.name === 'choose') return (node.args[0].inputs & bit) !== 0
  return (operations[node.name].hasKink && node.name !== 'root') || isCone(node)
}

export function roundsOff(node: Node, kink: Node): boolean {
  return node.kind === 'call' && exponentOf(node) > 1 && vanishesAtKink(kink)
}

export function hasKinks(f: Expr, bit: number): boolean {
  const showsKink = (node: Node): boolean => node.args.some((arg) => isKink(arg, bit) && !roundsOff(node, arg))
  return isKink(f, bit) || reachable([f], movesWith(bit)).some(showsKink)
}

export const isKinked = (v: Entries): boolean => expressionsOf(v).some((e) => hasKinks(e, X))

/** f = rest + Σ weights[k] · |u[k]| for the input u. In `rest`, `instead` stands where each |u[k]| stood. */
export function splitAbsolute(
  f: Expr,
  unknown: Input,
  instead: (position: Expr) => Expr,
): { readonly rest: Expr; readonly weights: Vector } | undefined {
  const replaced = (by: (position: Expr) => Expr): Expr => {
    const replace = (node: Node): Expr | undefined => {
      const entry = isCall(node, 'abs') && node.args[0].kind === 'load' ? (node.args[0] as Load) : undefined
      return entry?.args[0].kind === 'input' && entry.inputs === unknown.inputs ? by(entry.args[1]) : undefined
    }
    return replaceNodes([f], movesWith(unknown.inputs), replace)[0]
  }
  if (!reachable([f]).some((node) => isCall(node, 'abs'))) return undefined
  const marker = input(Z, unknown.length)
  const slopes = gradientOf(
    replaced((at) => load(marker, at)),
    marker,
  )
  if (expressionsOf(slopes).some(isMoving)) return undefined
  const weights = valuesOf(slopes)
  const isPenalty = weights.every((weight) => weight >= 0 && weight < Infinity) && weights.some((weight) => weight > 0)
  return isPenalty ? { rest: replaced(instead), weights } : undefined
}
