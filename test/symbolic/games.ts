import { equilibrium, euclidean, wholeSpace } from 'hilbert-ts'
import { orThrow, parseSet } from 'hilbert-ts/symbolic'
import { readVector } from '../../.js'
import { compileGame } from '../../src/symbolic/compile/bifunctions.js'
import { attempt, type SpaceScope } from '../../src/symbolic/compile/compile.js'
import { withOwnConstraints } from '../../src/symbolic/compile/own-constraints.js'
import { readPlayers } from '../../src/symbolic/read/players.js'
import { Scope } from '../../src/symbolic/read/scope.js'

/** A game from formulas. A player's `below` are at most 0, and the `zero` are 0. */
export function formulaGame({ variables = undefined, n = variables?.length, where = {}, players, set = [] }) {
  const [H, options] = [euclidean(n), { where, ...(variables && { variables }) }]
  const shared = set.length > 0 ? orThrow(parseSet(H, set, options)) : wholeSpace(H)
  return orThrow(
    attempt(() => {
      const scope = new Scope(H, options) as SpaceScope
      const stated = readPlayers(scope, players, [])
      const { bifunction, slopes } = compileGame(scope, stated)
      const own = players.flatMap(({ below = [], zero = [] }, p) =>
        [...below, ...zero].map((source, k) => {
          const [formula, length = 1] = [source].flat()
          const g = readVector(scope, formula, [p, k], length)
          const names = (entry: number) => (length > 1 ? `${formula} [${entry + 1}]` : formula)
          return { controls: stated[p].controls, g, isEquation: k >= below.length, names, path: [p, k] }
        }),
      )
      return withOwnConstraints(scope, equilibrium(H, bifunction, shared), slopes, own)
    }),
  )
}
