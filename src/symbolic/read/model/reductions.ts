// Functions that take an index: sum(e, market), prod(e, good), count(hour).
import { refuse } from '../../fault.js'
import { choose, divide, joinAll, load } from '../../graph/algebra.js'
import { constant, data, type Expr, type Index, index } from '../../graph/graph.js'
import { extremeOf } from '../../graph/largest.js'
import { substitute } from '../../graph/tables.js'
import { limits } from '../../limits.js'
import { liesBetween, requireLimits, summed } from '../builtin/sums.js'
import { axisNamedBy, type Place, type Reader } from '../place.js'
import { plainNumber } from '../text/spelling.js'
import type { Syntax } from '../text/syntax.js'
import { eachEntry, expressionsIn, numberValue, type Value } from '../values.js'
import type { Axis } from './axis.js'
import { counted } from './labels.js'

function writtenOut(name: 'multiply' | 'max' | 'min', e: Expr, along: Index): Expr {
  if (along.size > limits.writtenOut) refuse(`this takes an index of at most ${limits.writtenOut} values`)
  return joinAll(
    name,
    Array.from({ length: along.size }, (_, k) => substitute(e, along, constant(k))),
  )
}

function extreme(name: 'max' | 'min'): (e: Expr, along: Index) => Expr {
  return (e, along) =>
    e.indices.length === 1 && !e.isUnchecked
      ? extremeOf(name, { length: along.size, body: substitute(e, along, index(along.size)) })
      : writtenOut(name, e, along)
}

const reductions: Readonly<Record<string, (e: Expr, along: Index) => Expr>> = {
  sum: summed,
  mean: (e, along) => divide(summed(e, along), constant(along.size)),
  prod: (e, along) => writtenOut('multiply', e, along),
  max: extreme('max'),
  min: extreme('min'),
}

function labelValues({ name, labels, size }: Axis): Float64Array {
  const number = (label: string): number => plainNumber(label) ?? refuse(`the labels of ${name} are not numbers`)
  return labels ? Float64Array.from(labels, number) : new Float64Array(size).map((_, k) => k + 1)
}

const ofAnIndex: Readonly<Record<string, (axis: Axis, node: Index) => Value>> = {
  count: ({ size }) => numberValue(constant(size)),
  position: (_axis, node) => counted(node),
  label: (axis, node) => numberValue(load(data(labelValues(axis)), node)),
}

/** sum(e, hour, from, to) */
function partialSum(read: Reader, [term, , ...range]: readonly Syntax[], axis: Axis, place: Place): Value {
  const { indices } = place.scope
  const ends = range.map((end) => read(end, { ...place, isSubscript: true }))
  requireLimits(ends)
  if (indices.freeIn(ends.flatMap(expressionsIn)).includes(axis))
    refuse(
      `the limits of a sum over ${axis.name} cannot use it; sum over a new name, as in sum(e[s], s, 1, ${axis.name})`,
    )
  const along = indices.nodeOf(axis)
  return eachEntry([read(term, place), counted(along), ...ends], (e, at, from, to) =>
    summed(choose(liesBetween(from, at, to), e, constant(0)), along),
  )
}

/** The value of a call that may take an index; undefined for any other call. `apply` is the plain function. */
export function readReduction(
  read: Reader,
  { name, args }: Syntax,
  place: Place,
  apply: (args: Value[]) => Value,
): Value | undefined {
  const { indices } = place.scope
  if (indices.axes.length === 0 || args.length === 0) return undefined
  const [first, ...named] = args.map((arg) => axisNamedBy(arg, place))
  if (first && args.length === 1 && Object.hasOwn(ofAnIndex, name)) return ofAnIndex[name](first, indices.nodeOf(first))
  if (!Object.hasOwn(reductions, name)) return undefined
  const axes = named.filter((axis) => axis !== undefined)
  if (axes.length < named.length)
    return name === 'sum' && args.length === 4 && named[0] ? partialSum(read, args, named[0], place) : undefined
  const term = read(args[0], place)
  const free = indices.freeIn(expressionsIn(term))
  if (axes.length === 0 && term.kind === 'number' && free.length > 0)
    refuse(`say which index this runs over, as in ${name}(…, ${free[0].name})`)
  const whole = term.kind === 'vector' && axes.find((axis) => term.axes?.includes(axis))
  if (whole) refuse(`this is a whole vector over ${whole.name}; write the indices of each name in it`)
  // In max(1, hour) the index is just a number.
  const isReduction = axes.length > 0 && (name === 'sum' || axes.some((axis) => free.includes(axis)))
  if (!isReduction) return apply([term, ...args.slice(1).map((arg) => read(arg, place))])
  return eachEntry([term], (e) => axes.reduce((so, axis) => reductions[name](so, indices.nodeOf(axis)), e))
}
