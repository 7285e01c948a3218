// The key `players`.
import type { Vector } from '../../linalg/vector.js'
import { compileGame } from '../../symbolic/compile/bifunctions.js'
import { compileScalar, compileValues, later } from '../../symbolic/compile/compile.js'
import { type OwnConstraints, withOwnConstraints } from '../../symbolic/compile/own-constraints.js'
import { constant } from '../../symbolic/graph/graph.js'
import { endToEnd, listOf } from '../../symbolic/graph/tables.js'
import { readPlayers } from '../../symbolic/read/model/players.js'
import { unknownOf } from '../../symbolic/read/scope.js'
import { splitAbsolute } from '../../symbolic/structure/kinks.js'
import type { Context } from '../context.js'
import type { ProblemFile } from '../format/format.js'
import type { LoadedPlayer } from '../loaded.js'
import { bentCosts } from './assumptions.js'
import { addOwnSet } from './own-sets.js'
import { sharingRemarks } from './remarks.js'
import type { Statement } from './statement.js'

type Source = NonNullable<ProblemFile['players']>

/** An equation leaves no room for a move that a search could find. */
function allowedBy(own: readonly OwnConstraints[]): (y: Vector) => boolean {
  if (own.some(({ isEquation }) => isEquation)) return () => false
  const values = later(() => compileValues(endToEnd(own.map(({ g }) => g))))
  return (y) => values()(y).every((value) => value <= 0)
}

export function fromPlayers(context: Context, sources: Source, maySplit: boolean): Statement {
  const { scope } = context
  const members = readPlayers(scope, sources, ['players'])
  const absolute = new Float64Array(scope.H.dimension)
  const smooth = members.map(({ controls, cost }) => {
    const split = maySplit ? splitAbsolute(cost, unknownOf(scope), () => constant(0)) : undefined
    for (const k of controls) absolute[k] = split?.weights[k] ?? 0
    return { controls, cost: split?.rest ?? cost }
  })
  const game = compileGame(scope, smooth)
  const players = members.map(({ name, controls, cost, entry }, p): LoadedPlayer => {
    const value = cost === smooth[p].cost ? game.costs[p] : compileScalar(scope, cost)
    return sources[entry].payoff === undefined
      ? { name, controls, kind: 'cost', value: (x) => value(x) }
      : { name, controls, kind: 'payoff', value: (x) => 0 - value(x) }
  })
  let own: OwnConstraints[] = []
  return {
    bifunction: game.bifunction,
    formulas: [listOf(members.map(({ cost }) => cost)), game.slopes],
    absolute: absolute.some((weight) => weight > 0) ? absolute : undefined,
    players,
    addConstraints: (builder) => {
      own = sources.flatMap(({ set }, entry) => {
        const family = set === undefined ? [] : members.filter((member) => member.entry === entry)
        return addOwnSet(builder, context, family, set ?? [], ['players', entry, 'set'])
      })
    },
    bent: (set) =>
      bentCosts(context, set, game, players, (p) => ['players', members[p].entry, players[p].kind]).map((stake) => {
        const binding = own.filter(({ controls }) => controls === stake.controls)
        return binding.length > 0 ? { ...stake, allows: allowedBy(binding) } : stake
      }),
    finish: (problem) => (own.length > 0 ? withOwnConstraints(scope, problem, own) : problem),
    remarks: (set, x) => sharingRemarks(set, players, x),
  }
}
