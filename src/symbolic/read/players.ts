import type { Vector } from '../../linalg/vector.js'
import type { Player } from '../compile/bifunctions.js'
import { entryName, readScalar, type SpaceScope } from '../compile/compile.js'
import { run } from '../compile/generate.js'
import { excerpt, type Path, refuse, within } from '../fault.js'
import { negate } from '../graph/algebra.js'
import { listOf, sumOf } from '../graph/tables.js'
import { readValue } from './read.js'
import type { Formula } from './scope.js'
import { expressionsIn, settled } from './values.js'

/** A player of a game, with either a cost or a payoff. */
export interface PlayerFormulas {
  /** Names of variables, entries such as `x[1:3]`, or their numbers from 1. */
  readonly controls: Formula | readonly Formula[]
  readonly cost?: Formula
  readonly payoff?: Formula
}

function coordinatesOf(scope: SpaceScope, control: Formula, path: Path, counting: Vector): number[] {
  const n = scope.H.dimension
  const value = readValue(scope, control, path)
  const [first] = expressionsIn(value)
  const isVariable = value.kind === 'number' && first.kind === 'load' && first.args[0].kind === 'input'
  if (isVariable && first.args[1].kind === 'constant') return [first.args[1].value]
  const isEntry = expressionsIn(value).every((e) => e.inputs === 0 || (e.kind === 'load' && e.args[0].kind === 'input'))
  const entries = value.kind === 'vector' ? value.entries : listOf(expressionsIn(value))
  const numbers =
    isEntry && value.kind !== 'matrix' ? [...run(sumOf(within(path, () => settled(entries))), counting)] : [0]
  if (numbers.every((k) => Number.isInteger(k) && k >= 1 && k <= n)) return numbers.map((k) => k - 1)
  return refuse(
    `${excerpt(String(control))} is not a control; give a variable, entries such as x[1:2], or a number from 1 to ${n}`,
    path,
  )
}

/** The players with their costs, once every coordinate is known to have one owner. */
export function readPlayers(scope: SpaceScope, players: readonly PlayerFormulas[], path: Path): Player[] {
  if (scope.mesh || !scope.H.metric.weights) refuse('a game needs the space ℝⁿ, with or without weights', path)
  const owners = new Int32Array(scope.H.dimension)
  // Where each coordinate holds its own number, an entry of x and a plain number say the same.
  const counting = scope.H.zero.map((_, k) => k + 1)
  const read = players.map(({ controls: given, cost, payoff }, p) => {
    const place = [...path, p]
    if ((cost === undefined) === (payoff === undefined)) refuse('a player has either a cost or a payoff', place)
    const controls = [given]
      .flat()
      .flatMap((control, k) => coordinatesOf(scope, control, [...place, 'controls', k], counting))
    if (controls.length === 0) refuse('a player needs at least one control', [...place, 'controls'])
    for (const k of controls) {
      if (owners[k])
        refuse(`${entryName(scope, k)} is a control of player ${owners[k]} already`, [...place, 'controls'])
      owners[k] = p + 1
    }
    const stake = readScalar(scope, (cost ?? payoff) as Formula, [...place, cost === undefined ? 'payoff' : 'cost'])
    return { controls, cost: cost === undefined ? negate(stake) : stake }
  })
  const free = owners.indexOf(0)
  return free < 0 ? read : refuse(`no player controls ${entryName(scope, free)}; add it to a player's controls`, path)
}
