// The Lipschitz condition, and an estimate of its constant.
import { cached } from '../runner/calls.js'
import { runLaw } from '../runner/law.js'
import type { Settings } from '../runner/options.js'
import type { LawResult } from '../runner/report.js'
import { between, midpoint, type Pair } from '../search/geometry.js'
import { onPairs, type Region } from '../search/region.js'
import { best } from '../search/sampling.js'
import type { Subject } from './subject.js'

export interface Steepness<V> {
  readonly law: LawResult
  readonly lipschitz: number
  /** The law's counterexample. */
  readonly witness?: Pair<V> & { readonly quotient: number }
}

type Quotient<V> = (pair: Pair<V>) => number

/** As shares of the size of its points: a zoom starts from a pair that is longer than the first, and ends at the second. */
const [longShare, shortestShare] = [1e-5, 1e-10]
const mostHalvings = 40
/** A quotient that still doubles over the last so many pairs of a zoom has no bound. */
const lastPairs = 12
/** Zooms start from the steepest pair and from two others for every so many runs, up to so many times. */
const [runsPerZoom, mostZooms] = [6, 4]
/** So many of the points where F is singular are approached, from this share of the way to the centre. */
const [mostPoles, poleShare] = [3, 1e-13]
/** The factors by which pairs are moved outwards. */
const [far, farther] = [1e4, 1e8]
/** A quotient that grows by this factor out there has no bound; or by that one, if it overflows on the way. */
const [growth, growthToOverflow] = [100, 10]

/** The distance from an element of ∂₂f(x,y) to ∂₂f(y,y), less its rounding error, over ‖x − y‖. */
function quotientOf<V>(f: Subject<V>, { x, y }: Pair<V>): number {
  const { H } = f.region
  const { structure } = f.problem.bifunction
  const u = f.slope(x, y)
  const v = structure?.kind === 'multivalued' && u !== undefined ? structure.nearest(y, u) : f.slope(y, y)
  if (u === undefined || v === undefined || H.equals(x, y)) return Number.NaN
  return Math.max(0, H.distance(u, v) - f.slopeError(H.norm(u), { x, y })) / H.distance(x, y)
}

/** Keeps the steeper half of a segment again and again. At a jump or a cusp the quotient never settles. */
function zoom<V>(
  f: Subject<V>,
  quotient: Quotient<V>,
  start: Pair<V>,
): { readonly trail: Pair<V>[]; readonly isSingular: boolean } {
  const { H, size } = f.region
  const trail = [start]
  while (trail.length < mostHalvings) {
    const { x, y } = trail[trail.length - 1]
    if (!(H.distance(x, y) > shortestShare * size(x))) break
    const middle = midpoint(H, x, y)
    const halves = [
      { x, y: middle },
      { x: middle, y },
    ]
    const [steeper] = best(halves, quotient, 1)
    if (!steeper) break
    trail.push(steeper)
  }
  const last = trail[trail.length - 1]
  return { trail, isSingular: quotient(last) > Math.max(2 * quotient(trail.at(-lastPairs) ?? last), f.steepness) }
}

/** The pair moved `factor` times as far from the centre, as far as the set allows. */
function outwards<V>({ H, inside, centre }: Region<V>, pair: Pair<V>, factor: number): Pair<V> {
  const [x, y] = [pair.x, pair.y].map((end) => inside(H.combine(1 - factor, centre, factor, end)))
  return { x, y }
}

interface Survey<V> {
  /** The steepest pairs, near and far. */
  readonly pairs: readonly Pair<V>[]
  /** The largest quotient among the nearer points, and among all. */
  readonly local: number
  readonly overall: number
  /** Where the quotient has no bound, if anywhere. */
  readonly unbounded?: 'at a point' | 'far out'
}

function survey<V>(f: Subject<V>, quotient: Quotient<V>, suspects: readonly Pair<V>[], runs: number): Survey<V> {
  const { region } = f
  const { H, isRemote, size, centre } = region
  const highest = (pairs: readonly Pair<V>[]): number => pairs.reduce((most, p) => Math.max(most, quotient(p) || 0), 0)
  const all = [...region.drawnPairs(), ...suspects]
  const near = all.filter(({ x, y }) => !isRemote(x) && !isRemote(y))
  const long = near.filter(({ x, y }) => H.distance(x, y) > longShare * size(x))
  // Where F is singular it has no quotient, so those points are approached from inside.
  const poles = f.undefinedAt.filter(({ x }) => !isRemote(x)).slice(0, mostPoles)
  const approaches = poles.map(({ x }) => ({ x: between(H, x, centre, poleShare), y: centre }))
  const few = Math.min(mostZooms, Math.ceil(runs / runsPerZoom))
  const starts = [...best(long, quotient, few), ...long.slice(0, 2 * few), ...approaches]
  const zooms = starts.map((pair) => zoom(f, quotient, pair))
  const steepest = [near, ...zooms.map(({ trail }) => trail)].flatMap((pairs) => best(pairs, quotient, 1))
  const [distant, remote] = [far, farther].map((factor) => starts.map((pair) => outwards(region, pair, factor)))
  const local = highest(steepest)
  const overflows = remote.some((pair) => isRemote(pair.x) && Number.isNaN(quotient(pair)))
  const overall = Math.max(local, highest([...distant, ...remote, ...all]))
  const grows = overall > (overflows ? growthToOverflow : growth) * local && local > 0
  const unbounded = zooms.some(({ isSingular }) => isSingular) ? 'at a point' : grows ? 'far out' : undefined
  return { pairs: [...steepest, ...distant, ...remote, ...best(suspects, quotient, few)], local, overall, unbounded }
}

/** Estimates L. Without a `claimed` value, the law fails only where the quotient is seen to have no bound. */
export function lipschitzLaw<V>(
  f: Subject<V>,
  suspects: readonly Pair<V>[],
  claimed: number | undefined,
  settings: Settings,
): Steepness<V> {
  const quotient = cached((pair: Pair<V>) => quotientOf(f, pair))
  const { pairs, local, overall, unbounded } = survey(f, quotient, suspects, settings.runs)
  // Where there is no bound, the law gets one that only the pairs which show that can break.
  const bound = claimed ?? (unbounded ? { 'at a point': local / 2, 'far out': 2 * local }[unbounded] : overall)
  const law = runLaw<Pair<V>>(
    {
      ...onPairs(f.region),
      name: 'Lipschitz condition',
      statement: `∂₂f(x,y) is within L‖x − y‖ of ∂₂f(y,y) for ${claimed === undefined ? 'some L' : `L = ${claimed}`}`,
      required: claimed !== undefined,
      suspects: pairs,
      // A jump or a cusp is gone after a nudge, and rounding is taken off the quotient already.
      ...((unbounded || claimed === undefined) && { nudge: undefined }),
      show: (pair) => ({ ...pair, quotient: quotient(pair) }),
      violation: (pair) => {
        const value = quotient(pair)
        return Number.isNaN(value) ? undefined : value <= bound ? 0 : 1 - bound / value
      },
    },
    settings,
  )
  const witness = law.counterexample as Steepness<V>['witness']
  if (!unbounded) return { law, lipschitz: overall, witness }
  const note =
    unbounded === 'at a point'
      ? 'the quotient grows without bound as x and y close in on a point'
      : `the quotient grows without bound far out in C; among the nearer points it is at most ${local.toPrecision(4)}`
  return { law: { ...law, note }, lipschitz: Infinity, witness }
}
