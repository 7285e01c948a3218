// The law of a demicontractive map.
import fc from 'fast-check'
import { type DemicontractiveMap, type HilbertSpace, variationalInequality, wholeSpace } from '../src/index.js'
import { quietly } from './runner/calls.js'
import { finiteness } from './runner/finiteness.js'
import { type Law, relative, runLaw } from './runner/law.js'
import { demand, isFunction, type LawOptions, settingsOf } from './runner/options.js'
import { afterPurity, purity } from './runner/purity.js'
import type { LawReport } from './runner/report.js'
import { formulaError, segmentNudge } from './runner/rounding.js'
import { lowestEigenpair } from './search/eigen.js'
import { between, type Pair } from './search/geometry.js'
import { endsOfRuns } from './search/places.js'
import { explore, type Region } from './search/region.js'
import { best, median, shares } from './search/sampling.js'
import { openSearch, type Search } from './search/search.js'
import { tidy } from './search/simplify.js'

/** The laws of a demicontractive map, and what they say of it. */
export interface DemicontractiveReport extends LawReport {
  /** The least β ≥ 0 that fits every case seen. From 1 on, the map is not demicontractive at all. */
  readonly beta: number
}

type Values<V> = { readonly x: V; readonly p: V }

/** A point is fixed if S moves it by this share of its size. The runs that look for one aim a little lower. */
const [mostDrift, runTolerance] = [1e-12, 1e-14]
/** Far enough out, any move is small beside the point. So it must also be below this share of the usual move. */
const mostOfUsual = 1e-6
/** So many runs look for fixed points, so many of those are kept, and the derivative is taken at so many. */
const [starts, mostFixed, mostModels] = [4, 12, 2]
/** p is fixed only up to its drift, which says nothing of an x that moves less than this many times as far. */
const leastMove = 1e6
/** The square of a longer move would overflow. */
const longestMove = 1e150
/** The error of a move is taken for this many times p's drift, and for this share of the size in units of the tolerance. */
const [driftMargin, moveRounding] = [100, 1e-3]

/** x − Sx, and the length of that as a share of the size of x. */
interface Moves<V> {
  readonly gap: (x: V) => V
  readonly drift: (x: V) => number
}

/** The ends of runs, and members and their images, that seem fixed. */
function nearlyFixed<V>(region: Region<V>, S: (x: V) => V, { gap, drift }: Moves<V>): V[] {
  const { H, members } = region
  // Only the drift matters here, and where the map is flat a certificate would cost far more.
  const goal = { stop: 'measure', measure: drift, tolerance: runTolerance } as const
  const ends = endsOfRuns(variationalInequality(H, gap), region, members.slice(0, starts), goal)
  const usual = median(members.map((x) => H.norm(gap(x))))
  const candidates = [...ends, ...members.slice(0, mostFixed).flatMap((x) => [x, H.scale(1, S(x))])].filter(
    (p) => usual === 0 || H.norm(gap(p)) + formulaError * H.norm(p) <= mostOfUsual * usual,
  )
  return best(candidates, (p) => -drift(p), mostFixed)
}

/** The least β that the case allows, and the size against which that is certain. It is −∞ where x hardly moves. */
function neededBeta<V>(
  { H, size }: Region<V>,
  { gap, drift }: Moves<V>,
  { x, p }: Values<V>,
  tolerance: number,
): { readonly needed: number; readonly scale: number } | undefined {
  const [move, away, error] = [gap(x), H.subtract(x, p), drift(p)]
  const length = H.norm(move)
  if (!(error <= mostDrift && length < longestMove)) return undefined
  if (length <= leastMove * (error + formulaError) * size(x, p)) return { needed: -Infinity, scale: 1 }
  const blur = (size(x, p) * (moveRounding + (driftMargin * error) / tolerance)) / length
  return { needed: 1 - (2 * H.inner(move, away)) / length ** 2, scale: 1 + ((1 + blur) * H.norm(away)) / length }
}

/** Points around p along the direction in which the derivative of I − S comes nearest to breaking the inequality. */
function suspectsNear<V>({ region, modelAt }: Search<V>, p: V, beta: number): Values<V>[] {
  const { H, radius } = region
  const { basis, images } = modelAt(p)
  const form = (i: number, j: number): number =>
    H.inner(basis[i], images[j]) + H.inner(basis[j], images[i]) - (1 - beta) * H.inner(images[i], images[j])
  const d = H.linearCombination(lowestEigenpair(basis.length, form).vector, basis)
  return [1, -1, 1e-2, -1e-2, 1e-4, -1e-4].map((t) => ({ x: H.combine(1, p, t * radius, d), p }))
}

/**
 * Tests that the map is β-demicontractive, and estimates the least β. It looks for fixed points by itself; the option
 * `fixedPoints` adds some that the caller knows.
 */
export function checkDemicontractive<V>(
  H: HilbertSpace<V>,
  map: DemicontractiveMap<V>,
  arbitrary: fc.Arbitrary<V>,
  options: LawOptions & { readonly fixedPoints?: NoInfer<readonly V[]> } = {},
): DemicontractiveReport {
  const settings = settingsOf('checkDemicontractive', H, arbitrary, options, ['fixedPoints'])
  const { map: S, beta } = map ?? {}
  demand(isFunction(S) && beta >= 0 && beta < 1, 'checkDemicontractive: map', 'demicontractive(S, β), with β in [0, 1)')
  const region = explore(wholeSpace(H), arbitrary, settings)
  const gap = (x: V): V => H.subtract(x, S(x))
  const drift = (p: V): number => relative(H.norm(gap(p)), region.size(p))
  let least = 0
  const report = afterPurity(purity(H, region.points, { 'the map': (x) => void S(x) }), settings, () => {
    const given = (options.fixedPoints ?? []).map((p) => H.scale(1, p))
    const fixed = [...given, ...nearlyFixed(region, S, { gap, drift })].filter((p) => drift(p) <= mostDrift)
    const slope = (x: V): V | undefined => quietly(() => gap(x))
    const search = openSearch(region, { at: slope, slope }, settings)
    const centres = fc.constantFrom(...fixed, ...(fixed.length === 0 ? [H.zero] : []))
    const inequality: Law<Values<V>> = {
      name: 'demicontractivity',
      statement: `‖Sx − p‖² ≤ ‖x − p‖² + β‖x − Sx‖² for every fixed point p, with β = ${beta}`,
      unmet: 'no fixed point was found',
      cases: fc.tuple(centres, region.points, shares).map(([p, z, t]) => ({ x: between(H, p, z, t), p })),
      suspects: fixed.slice(0, mostModels).flatMap((p) => suspectsNear(search, p, beta)),
      nudge: ({ x, p }, [amount]) => ({ x: between(H, x, p, segmentNudge * amount), p }),
      simplify: (values, fails) => tidy(region, values, fails),
      show: ({ x, p }) => ({ x, p, Sx: H.scale(1, S(x)) }),
      violation: (values) => {
        const found = neededBeta(region, { gap, drift }, values, settings.tolerance)
        if (!found) return undefined
        least = Math.max(least, found.needed - mostDrift * found.scale)
        return (found.needed - beta) / found.scale
      },
    }
    const magnitude = ({ x }: Pair<V>): number => H.norm(S(x))
    const staying = (): Law<{ p: V }> => ({
      name: 'fixed points',
      statement: 'Sp = p for each p given',
      cases: fc.record({ p: fc.constantFrom(...given) }),
      violation: ({ p }) => drift(p),
    })
    return [
      finiteness(region, { statement: 'Sx is finite', magnitude }, settings),
      ...(given.length > 0 ? [runLaw(staying(), settings)] : []),
      runLaw(inequality, settings),
    ]
  })
  return { ...report, beta: least }
}
