// A player's own `set`. What concerns that player's controls alone joins the shared set; the rest makes the game generalised.
import { assemble } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { limitText } from '../../set/description/description.js'
import { measureOf } from '../../space/meaning.js'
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
import type { SetSource, ShapeSource, VectorSource } from '../format/format.js'
import { boundsOr, type Context, itemsOfSet, requireNonnegativeWord } from '../keys/set.js'

/** `text [labels]`, as the answer lists it. */
const labelled = (text: string, labels: readonly string[]): string =>
  labels.length > 0 ? `${text} [${labels.join(', ')}]` : text

function addShape(
  builder: SetBuilder,
  { scope, sources }: Context,
  members: readonly Member[],
  shape: ShapeSource,
  path: Path,
): void {
  const { box, simplex } = shape
  if (!box && !simplex) refuse("write this as a formula in the player's controls")
  const reader = (source: VectorSource, keys: Path, allowed?: number): ((member: Member, length: number) => Vector) => {
    const at = [...path, ...keys]
    const value = readValue(scope, sources.definition(source, at), at)
    return (member, length) =>
      within(at, () => constantsOf(scope, asVector(scope, member.own(value), length, true), [allowed]))
  }
  const [lower, upper] = (['lower', 'upper'] as const).map((key) => {
    const none = key === 'lower' ? -Infinity : Infinity
    return reader(simplex && key === 'lower' ? 0 : boundsOr(box?.[key], none), ['box', key], none)
  })
  const total = simplex && reader(simplex.total ?? 1, ['simplex', 'total'])
  const measure = measureOf(scope.H)
  for (const member of members) {
    const [least, most] = [lower, upper].map((ends) => ends(member, member.controls.length))
    for (const [k, j] of member.controls.entries()) builder.addBounds(j, least[k], most[k])
    if (!total) continue
    const row = assemble(1, scope.H.dimension, (put) => {
      for (const j of member.controls) put(0, j, measure[j])
    })
    const sum = total(member, 1)
    builder.addRows(
      labelled(`simplex: ${scope.mesh ? 'integral' : 'sum'} = ${limitText(sum[0])}`, [member.name]),
      row,
      sum,
      true,
    )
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
  if (parts.every(isPrivate)) {
    builder.addComparison(comparison)
    return []
  }
  return parts.map(([{ controls, labels }, part]) => {
    const { g, axes = [{ name: ':', size: g.length }], placeOf } = rowsOfComparison(scope, part)
    const placeIn = (entry: number): string[] =>
      g.length === 1 ? [] : placeOf ? [placeOf(entry)] : labelsAt(axes, entry)
    return { controls, g, isEquation, path, names: (entry) => labelled(text, [...labels, ...placeIn(entry)]) }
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
  return itemsOfSet(source, path).flatMap(({ item, isWord, place }) =>
    within(place, () => {
      if (isWord) requireNonnegativeWord(item as string)
      if (isWord || typeof item === 'object') {
        addShape(builder, context, members, isWord ? { box: { lower: 0 } } : (item as ShapeSource), place)
        return []
      }
      return readComparisons(context.scope, item, place).flatMap((each) =>
        addComparison(builder, context, members, each),
      )
    }),
  )
}
