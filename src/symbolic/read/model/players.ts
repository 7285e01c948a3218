// The players of a game: their controls and their costs.
import type { Player } from '../../calculus/own-slopes.js'
import { excerpt, type Path, refuse, within } from '../../fault.js'
import { negate } from '../../graph/algebra.js'
import type { Expr } from '../../graph/graph.js'
import { mapEntries, valuesOf } from '../../graph/tables.js'
import { limits } from '../../limits.js'
import { readValue } from '../read.js'
import type { Formula, SpaceScope } from '../scope.js'
import { coordinatesIn, readScalar } from '../shapes.js'
import { asEntries, isFixed, numberValue, settled, type Value } from '../values.js'
import { type Axis, countOf, labelsAt } from './axis.js'
import { memberOf } from './family.js'
import { spread } from './free-indices.js'

/** A player of a game, with either a cost or a payoff. */
export interface PlayerFormulas {
  /** Names of variables, entries such as `x[1:3]`, or their numbers from 1. */
  readonly controls: Formula | readonly Formula[]
  readonly cost?: Formula
  readonly payoff?: Formula
  /** @internal */
  readonly name?: string
  /** @internal The indices for each of whose values there is such a player. */
  readonly for?: string | readonly string[]
}

export interface Member extends Player {
  readonly name: string
  /** Its place in the list of players. */
  readonly entry: number
  /** In the indices of its family. */
  readonly labels: readonly string[]
  /** The value that a formula of the family has for this member. */
  readonly own: (value: Value) => Value
}

function coordinatesOf(scope: SpaceScope, control: Formula, value: Value): number[] {
  const n = scope.H.dimension
  const numbers = (): Float64Array | undefined =>
    value.kind === 'matrix' || !isFixed(value) ? undefined : valuesOf(settled(asEntries(value))).map((k) => k - 1)
  const found = coordinatesIn(value) ?? (scope.mesh ? undefined : numbers())
  if (scope.mesh && !found)
    refuse(`${excerpt(String(control))} is not a control; give a name under variables or numbers`)
  if (found?.every((k) => Number.isInteger(k) && k >= 0 && k < n)) return [...found]
  return refuse(
    `${excerpt(String(control))} is not a control; give a variable, entries such as x[1:2], or a number from 1 to ${n}`,
  )
}

function nameOf({ name }: PlayerFormulas, entry: number, family: readonly Axis[], labels: readonly string[]): string {
  if (family.length === 0) return name ?? `player ${entry + 1}`
  const parts = family.map((axis, k) => (axis.labels || name ? labels[k] : `${axis.name} ${labels[k]}`))
  return [name, parts.join(', ')].filter(Boolean).join(' ')
}

function readFamily(scope: SpaceScope, player: PlayerFormulas, entry: number, path: Path): Member[] {
  const { cost, payoff } = player
  if ((cost === undefined) === (payoff === undefined)) refuse('a player has either a cost or a payoff', path)
  const family = scope.indices.named([player.for ?? []].flat(), [...path, 'for'])
  if (countOf(family) > Math.min(scope.H.dimension, limits.players))
    refuse(`a game may have at most ${limits.players} players, each with a variable of its own`, [...path, 'for'])
  const nodes = family.map((axis) => scope.indices.nodeOf(axis))
  const controls = [player.controls].flat().map((control, k) => {
    const at = [...path, 'controls', k]
    return { control, at, value: readValue(scope, control, at) }
  })
  if (controls.length === 0) refuse('a player needs at least one control', [...path, 'controls'])
  const stake = readScalar(
    scope,
    (cost ?? payoff) as Formula,
    [...path, cost === undefined ? 'payoff' : 'cost'],
    family,
  )
  return Array.from({ length: countOf(family) }, (_, member) => {
    const labels = labelsAt(family, member)
    const fixed = (e: Expr): Expr => memberOf(e, nodes, member)
    const own = (value: Value): Value => {
      if (value.kind === 'number') return spread(scope, numberValue(fixed(value.expr)))
      return value.kind === 'vector' ? spread(scope, { ...value, entries: mapEntries(value.entries, fixed) }) : value
    }
    return {
      controls: controls.flatMap(({ control, at, value }) =>
        within(at, () => coordinatesOf(scope, control, own(value))),
      ),
      cost: fixed(cost === undefined ? negate(stake) : stake),
      entry,
      name: nameOf(player, entry, family, labels),
      labels,
      own,
    }
  })
}

/** The players with their costs, once every coordinate is known to have one owner. */
export function readPlayers(scope: SpaceScope, players: readonly PlayerFormulas[], path: Path): Member[] {
  if (!scope.mesh && !scope.H.metric.weights) refuse('a game needs the space ℝⁿ, with or without weights', path)
  const owners = new Array<Member | undefined>(scope.H.dimension).fill(undefined)
  const members = players.flatMap((player, entry) => {
    const family = readFamily(scope, player, entry, [...path, entry])
    for (const member of family) {
      for (const k of member.controls) {
        const other = owners[k]
        if (other) refuse(`${scope.nameOf(k)} is a control of ${other.name} already`, [...path, entry, 'controls'])
        owners[k] = member
      }
    }
    return family
  })
  const free = owners.indexOf(undefined)
  return free < 0 ? members : refuse(`no player controls ${scope.nameOf(free)}; add it to a player's controls`, path)
}
