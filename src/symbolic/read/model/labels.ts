// Labels and indices where they pick an entry or are compared. There they are matched by label, never by mere position.
import { cached } from '../../../space/memo.js'
import { refuse, warn } from '../../fault.js'
import { add, load, termsOf } from '../../graph/algebra.js'
import { constant, data, type Expr, type Index } from '../../graph/graph.js'
import { substitute } from '../../graph/tables.js'
import { axisNamedBy, bind, type Place, type Reader } from '../place.js'
import type { Scope } from '../scope.js'
import { plainNumber } from '../text/spelling.js'
import type { Syntax } from '../text/syntax.js'
import { numberValue, type Value } from '../values.js'
import { type Axis, isAlike, notALabel } from './axis.js'
import { positionIn } from './indices.js'

/** A position from 0, as formulas count it. */
export const counted = (position: Expr): Value => numberValue(add(position, constant(1)))

/** Whether the labels are numbers, such as years, that could be taken for the positions. */
const hasNumberLabels = cached(
  ({ labels = [] }: Axis): boolean =>
    labels.every((label) => plainNumber(label) !== undefined) && labels.some((label, k) => Number(label) !== k + 1),
)

/** An index in a formula: its position, from 1. */
export function positionValue(axis: Axis, { scope, isSubscript }: Place): Value {
  const { name } = axis
  if (!isSubscript && hasNumberLabels(axis))
    warn(`${name} stands for its position from 1, not for its label; write position(${name}) or label(${name})`)
  return counted(scope.indices.nodeOf(axis))
}

/** The position of a label of the index, if the syntax is one. A number is a label only if it cannot be a position. */
function labelIn(axis: Axis, syntax: Syntax, place: Place): Value | undefined {
  const { kind, name, value = 0 } = syntax
  const isWord = kind === 'name' && !place.bound.has(name) && !axisNamedBy(syntax, place)
  if (!isWord && kind !== 'label' && kind !== 'number') return undefined
  const position = positionIn(axis, kind === 'number' ? `${value}` : name)
  if (position === undefined) {
    const { scope } = place
    const hasMeaning = (): boolean => scope.named.has(name) || place.inherited.has(name) || !!scope.given(name)
    const isOther = kind === 'number' || (isWord && (hasMeaning() || !axis.labels))
    return isOther ? undefined : refuse(notALabel(name, axis))
  }
  if (kind !== 'number' || !(Number.isInteger(value) && value >= 1 && value <= axis.size))
    return counted(constant(position))
  if (value !== position + 1)
    warn(`${value} is taken as a position in ${axis.name}, whose label ${value} is written "${value}"`)
  return undefined
}

/** For each value of one index, where its label stands in another; −1 where it is missing. */
const placesOf = (from: Axis, to: Axis): Float64Array =>
  Float64Array.from(from.labels ?? [], (label) => positionIn(to, label) ?? -1)

/** An index with other labels than the one that is wanted, such as a subset of it, goes by its labels. */
function byLabels({ indices }: Scope, e: Expr, wanted: Axis): Expr {
  return termsOf(e).reduce((matched, { node }) => {
    const given = indices.axisOf(node)
    if (!given || isAlike(given, wanted) || !(given.labels || wanted.labels)) return matched
    const places = placesOf(given, wanted)
    if (places.length === 0 || places.includes(-1))
      refuse(`this place takes ${wanted.name}, and ${given.name} has values that are not among its labels`)
    return substitute(matched, node as Index, load(data(places), node))
  }, e)
}

/** A label where nothing shows which index it is of. */
export function labelValue(label: string, { indices }: Scope, size?: number): Value | undefined {
  const position = indices.positionOf(label, size)
  return position === undefined ? undefined : counted(constant(position))
}

/** One subscript, in which `end` is the last position. Of a plain list or a matrix only the size is known. */
export function readSubscript(read: Reader, pick: Syntax, along: Axis | number, outer: Place): Value {
  const place = bind(outer, 'end', numberValue(constant(typeof along === 'object' ? along.size : along)))
  const { scope, bound } = place
  const inside = { ...place, isSubscript: true }
  if (typeof along === 'object') {
    const value = labelIn(along, pick, place) ?? read(pick, inside)
    return value.kind === 'number' ? numberValue(byLabels(scope, value.expr, along)) : value
  }
  const axis = axisNamedBy(pick, place)
  if (axis && axis.size < along)
    warn(`${axis.name} has ${axis.size} values, so it takes only the first ${axis.size} of these ${along}`)
  // A label hides a formula of the same name here.
  const isWord = pick.kind === 'label' || (!axis && pick.kind === 'name' && !bound.has(pick.name))
  return (isWord && labelValue(pick.name, scope, along)) || read(pick, inside)
}

/** The two sides of a comparison. Beside an index, the other side may be one of its labels, or another index. */
export function readSides(read: Reader, sides: readonly Syntax[], place: Place): Value[] {
  const axes = sides.map((side) => axisNamedBy(side, place))
  const [first, second] = axes
  if (first?.labels && second?.labels && !isAlike(first, second)) {
    const { indices } = place.scope
    return [counted(indices.nodeOf(first)), counted(load(data(placesOf(second, first)), indices.nodeOf(second)))]
  }
  return sides.map((side, k) => {
    const other = axes[1 - k]
    const isVariable = side.kind === 'name' && place.scope.variables.has(side.name)
    const label = other && !(isVariable && positionIn(other, side.name) === undefined) && labelIn(other, side, place)
    // A number that is no label, as in year < 2027, may have been meant as one.
    const partner = sides[1 - k]
    const own = axes[k]
    const isPlain = own && (other || labelIn(own, partner, place) || (partner.value ?? Infinity) <= own.size)
    return label || read(side, isPlain ? { ...place, isSubscript: true } : place)
  })
}
