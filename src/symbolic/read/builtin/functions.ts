// The functions that a formula may call, but for those that bind a variable.
import { diagonalMatrix, identityMatrix } from '../../../linalg/matrix.js'
import { diagonalOf } from '../../../linalg/matrix-algebra.js'
import type { CoordinateSpace } from '../../../space/coordinate-space.js'
import { cached } from '../../../space/memo.js'
import { refuse, warn } from '../../fault.js'
import { add, addAll, call, divide, joinAll, multiply, subtract } from '../../graph/algebra.js'
import { constant, type Expr, index } from '../../graph/graph.js'
import { matrixKernel, runningSum } from '../../graph/kernels.js'
import { extremeOf, largestOf } from '../../graph/largest.js'
import { elementary, type OperationName } from '../../graph/operations.js'
import { bodyOf, type Entries, entriesOf, entryAt, itemsOf, mapEntries, tableOf } from '../../graph/tables.js'
import { limits } from '../../limits.js'
import type { Mesh } from '../mesh/mesh.js'
import {
  applyKernel,
  concatenate,
  dataValue,
  describe,
  eachEntry,
  entriesIn,
  expressionsIn,
  functionValue,
  isFixed,
  knownNumber,
  matrixValue,
  numberValue,
  plainMatrix,
  requireVector,
  settled,
  type Value,
  vectorValue,
} from '../values.js'
import { dotProduct, sumOfValues, total, transposed } from './arithmetic.js'
import { columnSums, inverse, isSquare, power, rowSums, solution } from './matrices.js'

/** What a function may need to know of the space. */
export interface Setting {
  readonly H?: CoordinateSpace
  readonly mesh?: Mesh
}

/** A function, with the least and the most arguments that it takes. */
export interface Builtin {
  readonly least: number
  readonly most: number
  readonly apply: (args: readonly Value[], setting: Setting) => Value
}

const taking = (least: number, most: number, apply: Builtin['apply']): Builtin => ({ least, most, apply })
const scalar = (least: number, most: number, f: (...args: Expr[]) => Expr): Builtin =>
  taking(least, most, (args) => eachEntry(args, f))
const unary = (name: OperationName): Builtin => scalar(1, 1, (a) => call(name, a))
const reciprocal = (name: OperationName): Builtin => scalar(1, 1, (a) => divide(constant(1), call(name, a)))

/** A function of each entry that also has a meaning for a whole square matrix. */
const ofEntries = (name: OperationName, whole: string, dotted: string): Builtin =>
  taking(1, 1, ([a]) => {
    if (isSquare(a))
      warn(`${name} of a matrix is taken entry by entry, and is not ${whole}; to say so, write ${dotted}`)
    return eachEntry([a], (e) => call(name, e))
  })

/** On functions these work on the values at the nodes, so that the result changes with their number. */
const onNodes = (name: string, instead: string, { least, most, apply }: Builtin): Builtin =>
  taking(least, most, (args, setting) => {
    if (setting.mesh && args.length === least && args.some((arg) => arg.kind === 'vector' && arg.isPointwise))
      warn(`${name} works on the values at the nodes, and so depends on their number; ${instead}`)
    return apply(args, setting)
  })

/** Other languages take the number in sum(A, 1) for a dimension. */
function requireNoDimension(name: string, [first, second, ...rest]: readonly Value[]): void {
  const isList = first.kind === 'matrix' || (first.kind === 'vector' && !first.isPointwise)
  const number = second?.kind === 'number' && second.expr.kind === 'constant' ? second.expr.value : undefined
  if (!isList || rest.length > 0 || number === undefined || ![0, 1, 2].includes(number)) return
  const remedy =
    first.kind === 'matrix' ? 'rowsums(A) and colsums(A) add up each row and each column' : `write ${name}(v)`
  refuse(`${name} takes no dimension; ${remedy}`)
}

function warnOfEntrywise(name: string, sign: string, args: readonly Value[]): void {
  if (args.some((arg) => arg.kind !== 'number' && !arg.isPointwise))
    warn(`${name}(a, b) is a ${sign} b, entry by entry; for one number write ${name}(a) ${sign} ${name}(b)`)
}

const extreme = (name: 'max' | 'min'): Builtin =>
  taking(1, Infinity, (args) =>
    args.length > 1
      ? eachEntry(args, (...items) => joinAll(name, items))
      : numberValue(extremeOf(name, entriesIn(name, args[0]))),
  )

/** The integral of a function, and the sum of any other vector. */
function measured(entries: Entries, mesh: Mesh | undefined): Expr {
  return mesh?.size === entries.length ? mesh.total(bodyOf(entries)) : total(entries)
}

const weightsValue = cached(dataValue)

/** The inner product of the space for its elements and its functions, and the plain one for other vectors. */
function inner(args: readonly Value[], { H, mesh }: Setting): Expr {
  const asElement = (value: Value): Value => (value.kind === 'number' && mesh ? functionValue(mesh, value.expr) : value)
  const [a, b] = args.map((arg) => vectorValue(entriesIn('inner', asElement(arg))))
  const metric = [H, mesh?.H].find((space) => space?.dimension === a.entries.length)?.metric
  const isGram = metric?.kind === 'gram' && b.entries.length === a.entries.length
  if (isGram && [a, b].flatMap(expressionsIn).some((e) => mesh?.hasSlope(e)))
    refuse("norm and inner are the space's own, and hold the derivative already; for those of L² write integral(…)")
  const right = isGram ? vectorValue(entriesOf(applyKernel(matrixKernel(metric.matrix), b.entries))) : b
  const products = eachEntry([a, right], multiply)
  if (metric?.kind !== 'diagonal') return total(requireVector('inner', products).entries)
  return total(requireVector('inner', eachEntry([weightsValue(metric.weights), products], multiply)).entries)
}

function norm([vector, order]: readonly Value[], setting: Setting): Value {
  const p = order ? knownNumber(order) : 2
  if (p === undefined || !(p >= 1)) refuse('the order of a norm must be a constant that is 1 or more, or Infinity')
  if (vector.kind === 'matrix') refuse(`norm needs a vector, but gets ${describe(vector)}`)
  if (p === 2 && !(order && setting.mesh?.isSobolev)) return numberValue(call('root', inner([vector, vector], setting)))
  const sizes = mapEntries(entriesIn('norm', vector), (e) => call('abs', e))
  if (p === Infinity) return numberValue(largestOf(sizes))
  const powers = mapEntries(sizes, (e) => call('power', e, constant(p)))
  return numberValue(call('power', measured(powers, setting.mesh), constant(1 / p)))
}

function cumsum([vector]: readonly Value[]): Value {
  const { entries, isPointwise, axes } = requireVector('cumsum', vector)
  return { ...vectorValue(entriesOf(applyKernel(runningSum(entries.length), entries)), isPointwise), axes }
}

function diff([vector]: readonly Value[]): Value {
  const { entries } = requireVector('diff', vector)
  const length = entries.length - 1
  if (length === 0) refuse('diff needs at least two entries')
  const k = index(length)
  return vectorValue({ length, body: subtract(entryAt(entries, add(k, constant(1))), entryAt(entries, k)) })
}

function productOf(args: readonly Value[]): Value {
  requireNoDimension('prod', args)
  if (args.length > 1) {
    warnOfEntrywise('prod', '.*', args)
    return eachEntry(args, (...items) => joinAll('multiply', items))
  }
  const entries = entriesIn('prod', args[0])
  if (entries.length > limits.writtenOut)
    refuse(`prod takes at most ${limits.writtenOut} entries; write exp(sum(log(…)))`)
  return numberValue(joinAll('multiply', itemsOf(entries)))
}

/** An argument of the function `name` that is a number of entries. */
export function sizeIn(name: string, value: Value): number {
  const size = knownNumber(value) ?? 0
  if (Number.isInteger(size) && size >= 1 && size <= limits.dimension) return size
  return refuse(`${name} needs a whole number from 1 to ${limits.dimension}`)
}

function diag([value]: readonly Value[]): Value {
  if (value.kind === 'matrix') return dataValue(diagonalOf(plainMatrix(value)))
  const table = isFixed(value) ? tableOf(settled(requireVector('diag', value).entries)) : undefined
  if (table?.kind !== 'data') refuse('diag needs a constant vector; for diag(a) * b write a .* b')
  return matrixValue(diagonalMatrix(table.values))
}

function sum(args: readonly Value[]): Value {
  const [first] = args
  requireNoDimension('sum', args)
  if (args.length > 1) {
    warnOfEntrywise('sum', '+', args)
    return sumOfValues(args)
  }
  if (first.kind !== 'matrix') return numberValue(total(entriesIn('sum', first)))
  return first.isPointwise ? rowSums(first) : sum([rowSums(first)])
}

function mean(args: readonly Value[], { mesh }: Setting): Value {
  requireNoDimension('mean', args)
  const entries = args.length > 1 ? concatenate(args).entries : entriesIn('mean', args[0])
  const ones = { length: entries.length, body: constant(1) }
  return numberValue(divide(measured(entries, mesh), measured(ones, mesh)))
}

const filled = (name: string, value: number): Builtin =>
  taking(1, 1, ([size]) => vectorValue({ length: sizeIn(name, size), body: constant(value) }))

/** A problem's own name hides one of these, so that a file which has such a name keeps its meaning. */
const yielding: Readonly<Record<string, Builtin>> = {
  inv: taking(1, 1, ([A]) => inverse(A)),
  solve: taking(2, 2, ([A, b]) => solution(A, b)),
  rowsums: taking(1, 1, ([A]) => rowSums(A)),
  colsums: taking(1, 1, ([A]) => columnSums(A)),
}

export const yieldsToNames = (name: string): boolean => Object.hasOwn(yielding, name)

export const builtins: ReadonlyMap<string, Builtin> = new Map(
  Object.entries({
    ...Object.fromEntries(Object.keys(elementary).map((name) => [name, unary(name as OperationName)])),
    log: scalar(1, 2, (a, base) => (base ? divide(call('log', a), call('log', base)) : call('log', a))),
    exp: ofEntries('exp', 'the matrix exponential', 'exp(1) .^ A'),
    sqrt: ofEntries('sqrt', 'the root of the matrix', 'A .^ 0.5'),
    ln: unary('log'),
    arcsin: unary('asin'),
    arccos: unary('acos'),
    arctan: unary('atan'),
    sec: reciprocal('cos'),
    csc: reciprocal('sin'),
    cot: reciprocal('tan'),
    sech: reciprocal('cosh'),
    csch: reciprocal('sinh'),
    coth: reciprocal('tanh'),
    pow: taking(2, 2, ([a, b]) => power(a, b)),
    mod: scalar(2, 2, (a, b) => call('mod', a, b)),
    atan2: scalar(2, 2, (a, b) => call('atan2', a, b)),
    hypot: scalar(2, Infinity, (...items) => call('root', addAll(items.map((item) => call('square', item))))),
    max: extreme('max'),
    min: extreme('min'),
    sum: onNodes('sum', 'for ∫ write integral(…)', taking(1, Infinity, sum)),
    prod: taking(1, Infinity, productOf),
    mean: taking(1, Infinity, mean),
    cumsum: onNodes('cumsum', 'for ∫ write integral(x(s), s, 0, t)', taking(1, 1, cumsum)),
    diff: onNodes('diff', 'it is not a derivative', taking(1, 1, diff)),
    dot: onNodes(
      'dot',
      'for ∫ write inner(a, b)',
      taking(2, 2, ([a, b]) => dotProduct(a, b)),
    ),
    inner: taking(2, 2, (args, setting) => numberValue(inner(args, setting))),
    norm: taking(1, 2, norm),
    transpose: taking(1, 1, ([a]) => transposed(a)),
    concat: taking(1, Infinity, concatenate),
    count: taking(1, 1, ([a]) => numberValue(constant(entriesIn('count', a).length))),
    diag: taking(1, 1, diag),
    ones: filled('ones', 1),
    zeros: filled('zeros', 0),
    identity: taking(1, 1, ([n]) => matrixValue(identityMatrix(sizeIn('identity', n)))),
    ...yielding,
  }),
)

export function callBuiltin(name: string, { least, most, apply }: Builtin, args: Value[], setting: Setting): Value {
  if (args.length >= least && args.length <= most) return apply(args, setting)
  const wanted = least === most ? `${least}` : most === Infinity ? `at least ${least}` : `${least} or ${most}`
  return refuse(`${name} takes ${wanted} argument${/\b1$/.test(wanted) ? '' : 's'}, but gets ${args.length}`)
}
