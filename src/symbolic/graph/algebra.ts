// The constructors of expressions. They fold constants and drop what is trivially zero or one.
import {
  type Call,
  constant,
  type Expr,
  type Index,
  isCall,
  isConstant,
  type Load,
  makeNode,
  rounds,
  type Sum,
  sumNode,
  type Table,
  traced,
} from './graph.js'
import { applyOperation, type OperationName, operations } from './operations.js'

function powerOf(base: Expr, exponent: number): Expr | undefined {
  if (exponent === 0) return constant(1)
  if (exponent === 1) return base
  if (exponent === 2) return call('square', base)
  if (exponent === 3) return call('cube', base)
  if (exponent === 4) return call('square', call('square', base))
  return exponent === 0.5 ? call('sqrt', base) : undefined
}

function simplified(name: OperationName, [a, b, c]: readonly Expr[]): Expr | undefined {
  switch (name) {
    case 'add':
      return isConstant(a, 0) ? b : isConstant(b, 0) ? a : undefined
    case 'subtract':
      return isConstant(b, 0) ? a : isConstant(a, 0) ? negate(b) : a === b && a.isTotal ? constant(0) : undefined
    case 'multiply':
      if (b.kind === 'constant') return multiply(b, a)
      if (a.kind !== 'constant') return a === b ? call('square', a) : undefined
      return a.value === 1 ? b : a.value === -1 ? negate(b) : a.value === 0 && b.isTotal ? a : undefined
    case 'chain':
      if (isConstant(a, 0) || isConstant(b, 0)) return constant(0)
      return (a.isTotal && b.isTotal) || [a, b].some((e) => e.kind === 'constant' && e.isTotal)
        ? multiply(a, b)
        : undefined
    case 'negate':
      return isCall(a, 'negate') ? a.args[0] : undefined
    case 'divide':
      return isConstant(b, 1) ? a : undefined
    case 'square':
      return isCall(a, 'root') ? a.args[0] : isCall(a, 'abs') ? call('square', a.args[0]) : undefined
    case 'power':
      return b.kind === 'constant' ? powerOf(a, b.value) : undefined
    case 'choose':
      if (a.kind === 'constant') return a.value ? b : a.value === 0 ? c : a
      return b === c && a.isTotal ? b : undefined
    default:
      return undefined
  }
}

function isWholePower(name: OperationName, [, b]: readonly Expr[]): boolean {
  return name === 'power' && b.kind === 'constant' && Number.isInteger(b.value) && b.value > 0
}

function degreeOfCall(name: OperationName, args: readonly Expr[]): number {
  const [a, b] = args
  const highest = Math.max(...args.map((arg) => arg.degree))
  if (highest === 0 || name === 'add' || name === 'subtract' || name === 'negate') return highest
  if (name === 'multiply' || name === 'chain') return a.degree + b.degree
  if (name === 'square' || name === 'cube') return (name === 'cube' ? 3 : 2) * a.degree
  if (b?.kind === 'constant' && isWholePower(name, args)) return b.value * a.degree
  return (name === 'divide' && b.degree === 0) || (name === 'choose' && a.degree === 0) ? highest : Infinity
}

export function call(name: OperationName, ...args: Expr[]): Expr {
  if (args.every((arg) => arg.kind === 'constant')) {
    const values = args.map((arg) => arg.value)
    const value = applyOperation(name, values)
    // An undefined result or an index out of range stays an operation, so that it can be traced to its cause.
    const isSound = name === 'position' ? value === values[0] : Number.isFinite(value) || !values.every(Number.isFinite)
    if (isSound) return constant(value)
  } else {
    const simple = simplified(name, args)
    if (simple) return simple
  }
  const isByNumber = name === 'divide' && args[1].kind === 'constant' && args[1].value !== 0
  const isTotal =
    (operations[name].isTotal || isByNumber || isWholePower(name, args)) && args.every((arg) => arg.isTotal)
  return makeNode<Call>(name, args, { kind: 'call', name, degree: degreeOfCall(name, args), isTotal })
}

export const add = (a: Expr, b: Expr): Expr => call('add', a, b)
export const subtract = (a: Expr, b: Expr): Expr => call('subtract', a, b)
export const multiply = (a: Expr, b: Expr): Expr => call('multiply', a, b)
export const divide = (a: Expr, b: Expr): Expr => call('divide', a, b)
export const negate = (a: Expr): Expr => call('negate', a)
export const choose = (test: Expr, yes: Expr, no: Expr): Expr => call('choose', test, yes, no)

/** The same call on other arguments. */
export function withArgs({ name, origin }: Call, args: readonly Expr[]): Expr {
  return traced(call(name, ...args), origin)
}

/** Up to this many items are better written out than looped over. */
export const mostWrittenOut = 8

/** Joins the items from the left, and a long list by halves, which keeps the graph shallow. */
export function joinAll(name: OperationName, items: readonly Expr[]): Expr {
  if (items.length <= mostWrittenOut) return items.reduce((a, b) => call(name, a, b))
  const half = items.length >> 1
  return call(name, joinAll(name, items.slice(0, half)), joinAll(name, items.slice(half)))
}

export function addAll(items: readonly Expr[]): Expr {
  return items.length === 0 ? constant(0) : joinAll('add', items)
}

/** table[at]. The position must be in range for all values of its indices. */
export function load(table: Table, at: Expr): Expr {
  if (table.kind === 'data' && at.kind === 'constant') return constant(table.values[at.value])
  return makeNode<Load>('load', [table, at], { kind: 'load', ...(at.inputs !== 0 && { degree: Infinity }) })
}

/** One summand of an expression: a number times a node that is no sum. The node of a plain number is 1. */
export interface Term {
  readonly factor: number
  readonly node: Expr
}

/** Opens up sums, differences and multiples. */
export function termsOf(e: Expr): Term[] {
  const factors = new Map<Expr, number>([[e, 1]])
  const terms: Term[] = []
  const put = (node: Expr, factor: number): unknown => factors.set(node, (factors.get(node) ?? 0) + factor)
  let number = 0
  const spine = new Set([e])
  for (const node of spine) for (const [arg] of summands(node) ?? []) spine.add(arg)
  for (const node of [...spine].sort((a, b) => b.id - a.id)) {
    const factor = factors.get(node) ?? 0
    const inner = summands(node)
    if (inner) for (const [arg, multiple] of inner) put(arg, factor * multiple)
    else if (node.kind === 'constant') number += factor * node.value
    else if (factor !== 0) terms.push({ factor, node })
  }
  return number === 0 ? terms.reverse() : [...terms.reverse(), { factor: number, node: constant(1) }]
}

function summands(e: Expr): (readonly [Expr, number])[] | undefined {
  if (e.kind !== 'call') return undefined
  const [a, b] = e.args
  if (e.name === 'add' || e.name === 'subtract') return [[a, 1] as const, [b, e.name === 'add' ? 1 : -1]]
  if (e.name === 'negate') return [[a, -1]]
  if (e.name === 'multiply' && a.kind === 'constant') return [[b, a.value]]
  return e.name === 'divide' && b.kind === 'constant' && b.value !== 0 ? [[a, 1 / b.value]] : undefined
}

export function fromTerms(terms: readonly Term[]): Expr {
  return addAll(terms.map(({ factor, node }) => multiply(constant(factor), node)))
}

/** The position of a combination of indices, with the last one running fastest. */
export function flatPosition(over: readonly Index[]): Expr {
  return over.reduce<Expr>((at, each) => add(multiply(constant(each.size), at), each), constant(0))
}

/** The table of e for all values of the indices. */
export function gridOf(e: Expr, over: readonly Index[] = e.indices): Sum {
  return sumNode(rounds(over), [{ at: flatPosition(over), value: e, over }])
}
