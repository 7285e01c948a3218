// The derivative of each player's cost in that player's own controls. Loops stay loops, over those controls alone.

import { call, choose, gridOf, load } from '../graph/algebra.js'
import { run } from '../graph/generate.js'
import { constant, data, type Expr, type Input, index, type Part, rounds } from '../graph/graph.js'
import { type Entries, entriesOf, listOf, replaceNodes, sumTable } from '../graph/tables.js'
import { partialsOf, passedBack } from './derivative.js'

export interface Player {
  /** Coordinates, from 0. Each belongs to one player. */
  readonly controls: readonly number[]
  readonly cost: Expr
}

/** Up to this many controls, a player's slopes are better written out than looped over. */
const mostWrittenOut = 8

/** The part in some of its rounds only. */
function restricted({ at, value, over }: Part, kept: readonly number[]): Part {
  const each = index(kept.length)
  const places = over.map(({ size }, k) => {
    const stride = rounds(over.slice(k + 1))
    const values = Float64Array.from(kept, (round) => Math.floor(round / stride) % size)
    return values.every((place) => place === values[0]) ? constant(values[0]) : load(data(values), each)
  })
  const [ownAt, ownValue] = replaceNodes(
    [at, value],
    (node) => node.indices.length > 0,
    (node) => (node.kind === 'index' ? places[over.indexOf(node)] : undefined),
  )
  return { at: ownAt, value: ownValue, over: [each] }
}

export class OwnSlopes {
  readonly owners: Float64Array
  /** For a position that many costs read, the rounds in which it is each player's. */
  private readonly roundsOf = new Map<Expr, Map<number, number[]>>()

  constructor(
    private readonly unknown: Input,
    private readonly players: readonly Player[],
  ) {
    this.owners = new Float64Array(unknown.length)
    for (const [p, { controls }] of players.entries()) for (const k of controls) this.owners[k] = p
  }

  private ownRounds({ at, over }: Part, p: number): number[] {
    const known = this.roundsOf.get(at) ?? new Map<number, number[]>()
    if (!this.roundsOf.has(at)) {
      for (const [round, k] of run(gridOf(at, over)).entries())
        if (!known.get(this.owners[k])?.push(round)) known.set(this.owners[k], [round])
      this.roundsOf.set(at, known)
    }
    return known.get(p) ?? []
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
      const kept = this.ownRounds(part, p)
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
