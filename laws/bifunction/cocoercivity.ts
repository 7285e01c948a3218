// The law of cocoercivity, and an estimate of its constant.
import { runLaw } from '../runner/law.js'
import type { Settings } from '../runner/options.js'
import type { LawResult } from '../runner/report.js'
import { nudgePair } from '../runner/rounding.js'
import { midpoint, type Pair } from '../search/geometry.js'
import { leastCocoercive } from '../search/probes.js'
import { onPairs } from '../search/region.js'
import { best } from '../search/sampling.js'
import { tidy, widen } from '../search/simplify.js'
import type { Finds } from '../search/suspects.js'
import type { Steepness } from './lipschitz.js'
import { leastShare, type Subject } from './subject.js'

/** A pair is long from this share of its size. So many of the tightest are confirmed: of the long pairs, and of all. */
const [longShare, mostConfirmed] = [1e-3, 4]
/** Slight enough to leave the digits of β that a report shows. */
const nudges = [0, 0.3, 0.6, 0.9].map((amount) => [amount / 100, amount / 70] as const)

/** The largest β that the pair allows, with rounding counted in its favour. */
function allowed<V>(f: Subject<V>, { x, y }: Pair<V>): number {
  const { H } = f.region
  const [u, v, d] = [f.slope(x, x), f.slope(y, y), H.subtract(x, y)]
  if (u === undefined || v === undefined || H.norm(d) === 0) return Number.NaN
  const error = f.slopeError(H.norm(u) + H.norm(v), { x, y })
  const change = H.subtract(u, v)
  const length = H.norm(change) - error
  return length > 0 ? Math.max(0, H.inner(change, d) + error * H.norm(d)) / length / length : Infinity
}

/** The least β that a pair allows however it is nudged, with that pair. */
function tightest<V>(f: Subject<V>, pairs: readonly Pair<V>[]): { readonly beta: number; readonly pair?: Pair<V> } {
  const { H, size } = f.region
  const long = pairs.filter(({ x, y }) => H.distance(x, y) > longShare * size(x))
  const confirmed = [pairs, long]
    .flatMap((some) => best(some, (pair) => -allowed(f, pair), mostConfirmed))
    .map((pair) => {
      const nudged = nudges.map((amounts) => allowed(f, nudgePair(H, pair, amounts)))
      return { pair, beta: Math.max(...nudged) }
    })
  return best(confirmed, ({ beta }) => -beta, 1)[0] ?? { beta: Infinity }
}

/** Estimates β for an operator, without its penalty. `steep` is what the Lipschitz law found. */
export function cocoercivityLaw<V>(
  f: Subject<V>,
  { search, suspects, foci }: Finds<V>,
  steep: Steepness<V>,
  { claimed, required }: { readonly claimed: number | undefined; readonly required: boolean },
  settings: Settings,
): { readonly law: LawResult; readonly cocoercivity: number } {
  const { region } = f
  const { lipschitz, witness } = steep
  const isSteep = lipschitz === Infinity && witness !== undefined
  // No β is above 1/L, and the witness shows an L.
  const floor = isSteep ? 2 / witness.quotient : leastShare / (lipschitz || 1)
  let found = tightest(f, [...region.drawnPairs(), ...suspects])
  if (found.pair && found.beta > floor && found.beta < Infinity && !isSteep) {
    const places = [midpoint(region.H, found.pair.x, found.pair.y), ...foci]
    found = tightest(f, [found.pair, ...leastCocoercive(search, places)])
  }
  const beta = claimed ?? floor
  const law = runLaw<Pair<V>>(
    {
      ...onPairs(region),
      name: 'cocoercivity',
      statement: `⟨Fx − Fy, x − y⟩ ≥ β‖Fx − Fy‖² for ${claimed === undefined ? 'some β > 0' : `β = ${claimed}`}`,
      required,
      suspects: [found.pair, witness && { x: witness.x, y: witness.y }].filter((pair) => pair !== undefined),
      // A jump or a cusp is gone after a nudge.
      ...(isSteep && { nudge: undefined }),
      simplify: (pair, fails) => tidy(region, widen(region, pair, fails), fails),
      show: (pair) => ({ ...pair, 'largest β': allowed(f, pair) }),
      violation: (pair) => {
        const most = allowed(f, pair)
        return Number.isNaN(most) ? undefined : Math.max(0, 1 - most / beta)
      },
    },
    settings,
  )
  const holds = law.status === 'passed' || (claimed !== undefined && law.cases > 0 && found.beta > floor)
  return { law, cocoercivity: holds ? Math.min(found.beta, 1 / lipschitz) : 0 }
}
