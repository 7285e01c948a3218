// A player's own `set`. What concerns that player's controls alone joins the shared set; the rest makes the game generalised.
import type { Vector } from '../../linalg/vector.js'
import type { OwnConstraints } from '../../symbolic/compile/own-constraints.js'
import type { SetBuilder } from '../../symbolic/compile/set/builder.js'
import { type Path, refuse, within } from '../../symbolic/fault.js'
import { readsOnly } from '../../symbolic/graph/coordinates.js'
import { type Comparison, readComparisons, rowsOfComparison } from '../../symbolic/read/comparisons.js'
import { labelsAt } from '../../symbolic/read/model/axis.js'
import type { Member } from '../../symbolic/read/model/players.js'
import { readValue } from '../../symbolic/read/read.js'
import { asVector, constantsOf } from '../../symbolic/read/shapes.js'
import { expressionsIn, knownNumber, type Value } from '../../symbolic/read/values.js'
import type { Context } from '../context.js'
import type { SetSource, ShapeSource, VectorSource } from '../format/format.js'
import { addTotal, itemsOfSet, nonnegative, sidesOfBox } from '../keys/set.js'

function addShape(
  builder: SetBuilder,
  { scope, sources }: Context,
  members: readonly Member[],
  shape: ShapeSource,
  path: Path,
): void {
  const { box, simplex } = shape
  if (!box && !simplex) refuse("write this as a formula in the player's controls")
  const reader = (source: VectorSource, at: Path, allowed?: number): ((member: Member, length: number) => Vector) => {
    const value = readValue(scope, sources.definition(source, at), at)
    return (member, length) =>
      within(at, () => constantsOf(scope, asVector(scope, member.own(value), length, true), [allowed]))
  }
  const sides = sidesOfBox(box ?? { lower: 0 }, [...path, 'box'], reader)
  const total = simplex && reader(simplex.total ?? 1, [...path, 'simplex', 'total'])
  for (const member of members) {
    const { controls, name } = member
    const [lower, upper] = sides.map((side) => side(member, controls.length))
    for (const [k, j] of controls.entries()) builder.addBounds(j, lower[k], upper[k])
    if (total)
      addTotal(builder, scope, controls, total(member, 1)[0], (sum, value) => `simplex: ${sum} = ${value} [${name}]`)
  }
}

function addComparison(
  builder: SetBuilder,
  { scope }: Context,
  members: readonly Member[],
  comparison: Comparison,
): OwnConstraints[] {
  const { text, difference, isEquation, path, applies } = comparison
  const bound = members.filter((member) => !applies || knownNumber(member.own(applies)) !== 0)
  const parts = bound.map((member): [Member, Value] => [member, member.own(difference)])
  const isPrivate = ([{ controls }, part]: [Member, Value]): boolean => {
    const own = new Set(controls)
    return readsOnly(expressionsIn(part), (j) => own.has(j))
  }
  const nameOf = (labels: readonly string[]): string => (labels.length > 0 ? `${text} [${labels.join(', ')}]` : text)
  if (parts.every(isPrivate)) {
    builder.addComparison(comparison)
    return []
  }
  return parts.map(([{ controls, labels }, part]) => {
    const { g, axes = [{ name: ':', size: g.length }], placeOf } = rowsOfComparison(scope, part)
    const placeIn = (entry: number): string[] =>
      g.length === 1 ? [] : placeOf ? [placeOf(entry)] : labelsAt(axes, entry)
    return { controls, g, isEquation, path, names: (entry) => nameOf([...labels, ...placeIn(entry)]) }
  })
}

/** `members` are one player, or one family. */
export function addOwnSet(
  builder: SetBuilder,
  context: Context,
  members: readonly Member[],
  source: SetSource,
  path: Path,
): OwnConstraints[] {
  return itemsOfSet(source, path).flatMap(([item, place]) =>
    within(place, () => {
      if (typeof item === 'string' && item !== nonnegative)
        return readComparisons(context.scope, item, place).flatMap((each) =>
          addComparison(builder, context, members, each),
        )
      addShape(builder, context, members, typeof item === 'object' ? item : { box: { lower: 0 } }, place)
      return []
    }),
  )
}
