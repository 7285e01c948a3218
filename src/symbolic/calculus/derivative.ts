// Reverse-mode differentiation. The gradient is a graph like any other, of a few times the size of its function.
import type { Matrix } from '../../linalg/matrix.js'
import { cached } from '../../space/memo.js'
import { add, addAll, call, choose, divide, load, multiply, negate, subtract } from '../graph/algebra.js'
import { valuesOver } from '../graph/combinations.js'
import {
  type Call,
  type Constant,
  constant,
  data,
  type Expr,
  type Index,
  type Input,
  index,
  isConstant,
  isMoving,
  isTable,
  type Load,
  type Mapped,
  movesWith,
  type Node,
  type Part,
  reachable,
  type Table,
} from '../graph/graph.js'
import { append } from '../graph/groups.js'
import type { OperationName } from '../graph/operations.js'
import { derivativeOf, type Entries, entryAt, listOf, substitute, sumOver, sumTable, tableOf } from '../graph/tables.js'

/** The partial derivative of `self` in its k-th argument. At a kink it is that of one of the pieces that meet there. */
type Rule = (a: Expr, b: Expr, self: Expr, k: number) => Expr

const one = (): Expr => constant(1)
const inverse = (e: Expr): Expr => divide(one(), e)
const square = (e: Expr): Expr => call('square', e)
const flat: Rule = () => constant(0)
const halfInverse: Rule = (_a, _b, self) => divide(constant(0.5), self)
const arcsine = (a: Expr): Expr => inverse(call('sqrt', subtract(one(), square(a))))
const side = (test: Expr, k: number): Expr => (k === 0 ? test : subtract(one(), test))

const rules: Readonly<Record<OperationName, Rule>> = {
  add: one,
  subtract: (_a, _b, _self, k) => constant(k === 0 ? 1 : -1),
  negate: () => constant(-1),
  multiply: (a, b, _self, k) => (k === 0 ? b : a),
  chain: (a, b, _self, k) => (k === 0 ? b : a),
  square: (a) => multiply(constant(2), a),
  cube: (a) => multiply(constant(3), square(a)),
  divide: (_a, b, self, k) => (k === 0 ? inverse(b) : negate(divide(self, b))),
  power: (a, b, self, k) =>
    k === 0 ? call('chain', b, call('power', a, subtract(b, one()))) : call('chain', self, call('log', a)),
  sqrt: halfInverse,
  root: halfInverse,
  cbrt: (_a, _b, self) => divide(constant(1 / 3), square(self)),
  exp: (_a, _b, self) => self,
  expm1: (a) => call('exp', a),
  log: (a) => call('logSlope', a),
  log2: (a) => multiply(constant(Math.LOG2E), call('logSlope', a)),
  log10: (a) => multiply(constant(Math.LOG10E), call('logSlope', a)),
  log1p: (a) => call('logSlope', add(one(), a)),
  logSlope: (_a, _b, self) => negate(square(self)),
  erf: (a) => multiply(constant(2 / Math.sqrt(Math.PI)), call('exp', negate(square(a)))),
  sin: (a) => call('cos', a),
  cos: (a) => negate(call('sin', a)),
  tan: (_a, _b, self) => add(one(), square(self)),
  asin: arcsine,
  acos: (a) => negate(arcsine(a)),
  atan: (a) => inverse(add(one(), square(a))),
  atan2: (a, b, _self, k) => divide(k === 0 ? b : negate(a), add(square(a), square(b))),
  sinh: (a) => call('cosh', a),
  cosh: (a) => call('sinh', a),
  tanh: (_a, _b, self) => subtract(one(), square(self)),
  asinh: (a) => inverse(call('sqrt', add(square(a), one()))),
  acosh: (_a, _b, self) => inverse(call('sinh', self)),
  atanh: (a) => call('logSlope', subtract(one(), square(a))),
  abs: (a) => call('sign', a),
  max: (a, b, _self, k) => side(call('atMost', b, a), k),
  min: (a, b, _self, k) => side(call('atMost', a, b), k),
  mod: (a, b, _self, k) => (k === 0 ? one() : negate(call('floor', divide(a, b)))),
  choose: (test, _b, _self, k) => (k === 0 ? constant(0) : choose(test, constant(2 - k), constant(k - 1))),
  sign: flat,
  floor: flat,
  ceil: flat,
  round: flat,
  less: flat,
  atMost: flat,
  equal: flat,
  position: flat,
}

/** What `adjoint`, the derivative in a call's value, gives to its k-th argument. */
export function passBack(node: Call, k: number, adjoint: Expr): Expr {
  const [a, b] = node.args
  if (node.name === 'divide' && k === 0 && b.kind === 'constant') return divide(adjoint, b)
  const slope = rules[node.name](a, b, node, k)
  const { origin } = node
  // A node that is older than the call stands in the formula itself, and keeps its own place there.
  if (origin && slope.kind === 'call' && slope.id > node.id) {
    slope.origin ??= { path: origin.path, text: () => `the derivative of ${origin.text()}` }
  }
  return call('chain', adjoint, slope)
}

/** The derivative of e in each entry that it loads from a table that depends on the input. */
export function loadSlopes(e: Expr, { inputs }: Input): (readonly [Load, Expr])[] {
  const adjoints = new Map<Node, Expr[]>([[e, [one()]]])
  const slopes: [Load, Expr][] = []
  for (const node of reachable([e], (each) => !isTable(each) && (each.inputs & inputs) !== 0).reverse()) {
    const adjoint = addAll(adjoints.get(node) ?? [])
    if (node.kind === 'load') slopes.push([node, adjoint])
    if (node.kind !== 'call') continue
    for (const [k, arg] of node.args.entries())
      if (arg.inputs & inputs) append(adjoints, arg, passBack(node, k, adjoint))
  }
  return slopes
}

/** Where this share of a table's entries is passed something singly, all are written out. */
const listedShare = 1 / 4

/** The sum of what was passed back to a table. Parts that run along the table stay fused with their reader. */
function collect(length: number, parts: readonly Part[]): Entries {
  const along: Expr[] = []
  const points = new Map<number, Expr[]>()
  const scattered: Part[] = []
  for (const part of parts) {
    const { at, value } = part
    if (at.kind === 'index' && at.size === length) along.push(substitute(value, at, index(length)))
    else if (at.kind === 'constant') append(points, at.value, value)
    else scattered.push(part)
  }
  const body = addAll(along)
  if (scattered.length === 0 && points.size >= listedShare * length) {
    const at = (k: number): Expr => addAll([entryAt({ length, body }, constant(k)), ...(points.get(k) ?? [])])
    return listOf(Array.from({ length }, (_, k) => at(k)))
  }
  for (const [k, values] of points) scattered.push({ at: constant(k), value: addAll(values), over: [] })
  return { length, body: scattered.length ? add(body, load(sumTable(length, scattered), index(length))) : body }
}

/** Row i of a matrix, times a factor. */
function rowPart(A: Matrix, i: number, factor: Expr): Part[] {
  const [from, to] = A.kind === 'dense' ? [i * A.columns, (i + 1) * A.columns] : A.rowStart.subarray(i, i + 2)
  if (from === to) return []
  const k = index(to - from)
  const at = A.kind === 'dense' ? k : load(data(Float64Array.from(A.columnOf.subarray(from, to))), k)
  return [{ at, value: call('chain', factor, load(data(A.values.subarray(from, to)), k)), over: [k] }]
}

/** Up to this many entries of a matrix product pass their slopes back row by row, and not through the whole transpose. */
const mostSingleRows = 4

/** What a kernel's table passes back to its source, given what it was passed. */
function throughKernel(table: Mapped, parts: readonly Part[]): Part[] {
  const { matrix } = table.kernel
  if (matrix && parts.length <= mostSingleRows && parts.every(({ at }) => at.kind === 'constant'))
    return parts.flatMap(({ at, value }) => rowPart(matrix, (at as Constant).value, value))
  const back = derivativeOf(table)?.transposed(tableOf(collect(table.length, parts)))
  if (!back) return []
  const at = index(back.length)
  return [{ at, value: load(back, at), over: [at] }]
}

/** What f, which has no free index, passes back to the entries of the input. `adjoints` gets what each expression is passed. */
export function passedBack(f: Expr, unknown: Input, adjoints = new Map<Node, Expr[]>()): Part[] {
  const moves = movesWith(unknown.inputs)
  adjoints.set(f, [one()])
  const scatters = new Map<Node, Part[]>()
  const give = (to: Expr, value: Expr, over: readonly Index[]): void => {
    const dropped = over.filter((each) => !to.indices.includes(each))
    if (!isConstant(value, 0)) append(adjoints, to, sumOver(dropped, value))
  }
  const scatter = (table: Table, part: Part): void => append(scatters, table.kind === 'input' ? unknown : table, part)
  for (const node of reachable([f], moves).reverse()) {
    const adjoint = addAll(adjoints.get(node) ?? [])
    const parts = scatters.get(node)
    if (node.kind === 'call' && !isConstant(adjoint, 0)) {
      for (const [k, arg] of node.args.entries()) if (moves(arg)) give(arg, passBack(node, k, adjoint), node.indices)
    } else if (node.kind === 'load' && !isConstant(adjoint, 0) && moves(node.args[0])) {
      scatter(node.args[0], { at: node.args[1], value: adjoint, over: node.indices })
    } else if (node.kind === 'sum' && parts) {
      const back = collect(node.length, parts)
      for (const { at, value, over } of node.parts) if (moves(value)) give(value, entryAt(back, at), over)
    } else if (node.kind === 'mapped' && parts) {
      for (const part of throughKernel(node, parts)) scatter(node.args[0], part)
    }
  }
  return scatters.get(unknown) ?? []
}

/** The partial derivatives of f, which has no free index, in the entries of the input. */
export function gradientOf(f: Expr, unknown: Input): Entries {
  return collect(unknown.length, passedBack(f, unknown))
}

/** The derivative of f in each expression through which it depends on the input. */
export function adjointsOf(f: Expr, unknown: Input): (node: Node) => Expr {
  const adjoints = new Map<Node, Expr[]>()
  passedBack(f, unknown, adjoints)
  return (node) => addAll(adjoints.get(node) ?? [])
}

/** For each position that `at` takes, the value of its one index; undefined if it has others, or takes one twice. */
const inverseOf = cached((at: Expr): ReadonlyMap<number, number> | undefined => {
  if (isMoving(at) || at.indices.length !== 1) return undefined
  const inverse = new Map(Array.from(valuesOver(at), (position, k) => [position, k]))
  return inverse.size === at.indices[0].size ? inverse : undefined
})

/** Some entries of the gradient, at a cost that does not grow with the number of the others. */
export function partialsOf(f: Expr, unknown: Input, wanted: readonly number[]): Expr[] {
  const terms = new Map<number, Expr[]>(wanted.map((k) => [k, []]))
  const rest: Part[] = []
  for (const part of passedBack(f, unknown)) {
    const { at, value, over } = part
    const inverse = inverseOf(at)
    if (at.kind === 'constant') terms.get(at.value)?.push(value)
    else if (!inverse) rest.push(part)
    else {
      for (const [k, list] of terms)
        if (inverse.has(k)) list.push(substitute(value, over[0], constant(inverse.get(k) as number)))
    }
  }
  const others = collect(unknown.length, rest)
  return wanted.map((k) => addAll([...(terms.get(k) as Expr[]), entryAt(others, constant(k))]))
}
