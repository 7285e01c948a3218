// The derivative of each player's cost in that player's own controls. Loops stay loops, over those controls alone.
import type { Vector } from '../../linalg/vector.js'
import { cached } from '../../space/memo.js'
import { call, choose, load, mostWrittenOut } from '../graph/algebra.js'
import { flattened, valuesOver } from '../graph/combinations.js'
import { constant, data, type Expr, type Input, index, type Part, rounds } from '../graph/graph.js'
import { positionsByValue } from '../graph/groups.js'
import { type Entries, entriesOf, listOf, sumTable } from '../graph/tables.js'
import { partialsOf, passedBack } from './derivative.js'

export interface Player {
  /** Coordinates, from 0. Each belongs to one player. */
  readonly controls: readonly number[]
  readonly cost: Expr
}

/** For each of n coordinates, the number of the player who controls it. */
export function ownersOf(players: readonly Player[], n: number): Vector {
  const owners = new Float64Array(n)
  for (const [p, { controls }] of players.entries()) for (const k of controls) owners[k] = p
  return owners
}

/** The part in some of its rounds only. */
function restricted(part: Part, kept: readonly number[]): Part {
  const [at, value] = flattened([part.at, part.value], part.over, kept)
  return { at, value, over: [index(kept.length)] }
}

export class OwnSlopes {
  readonly owners: Vector
  /** For a position that many costs read, the rounds in which it is each player's. */
  private readonly roundsOf = cached((at: Expr) => positionsByValue(valuesOver(at).map((k) => this.owners[k])))

  constructor(
    private readonly unknown: Input,
    private readonly players: readonly Player[],
  ) {
    this.owners = ownersOf(players, unknown.length)
  }

  /** What e passes back to the controls of player p. */
  partsOf(e: Expr, p: number): Part[] {
    const { controls } = this.players[p]
    if (controls.length <= mostWrittenOut)
      return partialsOf(e, this.unknown, controls).map((value, j) => ({ at: constant(controls[j]), value, over: [] }))
    return passedBack(e, this.unknown).flatMap((part): Part[] => {
      const { at, value, over } = part
      if (at.kind === 'constant') return this.owners[at.value] === p ? [part] : []
      if (at.inputs !== 0) {
        const isOwn = call('equal', load(data(this.owners), at), constant(p))
        return [{ at, value: choose(isOwn, value, constant(0)), over }]
      }
      const kept = this.roundsOf(at).get(p) ?? []
      return kept.length === 0 ? [] : [kept.length === rounds(over) ? part : restricted(part, kept)]
    })
  }

  /** Those of all the costs, by coordinate. */
  all(): Entries {
    const { players, unknown } = this
    const parts = players.flatMap(({ cost }, p) => this.partsOf(cost, p))
    if (players.some(({ controls }) => controls.length > mostWrittenOut))
      return entriesOf(sumTable(unknown.length, parts))
    const items = new Array<Expr>(unknown.length)
    for (const [k, j] of players.flatMap(({ controls }) => controls).entries()) items[j] = parts[k].value
    return listOf(items)
  }
}
