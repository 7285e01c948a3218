// Where f(x,·) has a kink that no formula shows, there is no Jacobian, and only values of f can confirm a point.

import { seededRandom } from '../../linalg/random.js'
import { clampInto, combineInto, largest, type Vector } from '../../linalg/vector.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import { inMetric } from '../../problem/restate/in-metric.js'
import { conditionsOf } from '../../set/description/conditions.js'
import { type CoordinateSpace, covector } from '../../space/coordinate-space.js'
import { functionBlocks } from '../../space/meaning.js'
import type { Forms } from '../linearise/coordinates.js'
import { movesWithin } from '../linearise/probes.js'
import { halfDigits } from '../linearise/rounding.js'
import { innerOracle } from '../run/inner-problem.js'
import { Screen } from './screen/screen.js'
import { radiusOf, restored, type Verdict } from './verdict.js'

/** Units that differ by less than this are left as they are. */
const evenRange = 30
/** The subgradients are sampled within this share of each unknown, at this many points. */
const [sampleShare, samples] = [0.1, 5]
/** A prox step shorter than this has come to rest, as far as values can tell. It gets this many tries. */
const [restingStep, mostSteps] = [halfDigits, 6]

/**
 * The problem in the metric where each unknown is measured by its effect on f, and x has a size of about 1. Undefined if
 * the given one is near enough to that, or cannot be changed.
 */
function evenedByEffect(oracle: OpenProblem<Vector>, x: Vector): OpenProblem<Vector> | undefined {
  const { problem, f } = oracle
  const H = problem.space as CoordinateSpace
  const [given, bounds] = [H.metric.weights, conditionsOf(problem.set)?.linear]
  if (!given || !bounds || functionBlocks(H).length > 0) return undefined
  const random = seededRandom(1)
  const reach = x.map((entry) => sampleShare * (entry || 1))
  const effects = new Float64Array(x.length)
  for (let k = 0; k < samples; k++) {
    const y = combineInto(x.slice(), 1, x, 1, movesWithin(reach, random))
    const slopes = covector(H, f.subgradient(x, clampInto(y, y, bounds.lower, bounds.upper)))
    for (let j = 0; j < x.length; j++) effects[j] = Math.max(effects[j], Math.abs(slopes[j]) || 0)
  }
  // At the origin the unknown with the least effect sets the scale, so that no other is probed too coarsely.
  const work =
    largest(effects.map((effect, j) => effect * x[j])) || 1 / largest(effects.map((effect) => effect && 1 / effect))
  const weights = effects.map((effect, j) => (effect > 0 && work > 0 ? (effect / work) ** 2 : given[j]))
  const ratios = weights.map((weight, j) => Math.sqrt(weight / given[j]))
  const [most, least] = [largest(ratios), 1 / largest(ratios.map((ratio) => 1 / ratio))]
  const isUneven = most > evenRange * Math.min(1, least) && most < Infinity && least > 0
  const restated = isUneven ? inMetric(problem, weights) : undefined
  return restated && innerOracle(oracle, restated, oracle.start.slice())
}

/** True prox steps from x must come to rest within the radius. Undefined if the oracle's metric shows no kink at x. */
function byProxSteps<V>(oracle: OpenProblem<V>, x: V, tolerance: number): Verdict<V> | undefined {
  const { space: H, work } = oracle
  const screen = new Screen(oracle, tolerance)
  let screened = screen.measure(x)
  if (!screened?.found.restsOnValues) return undefined
  const { size } = screened.site
  const rows = screened.found.length / size
  for (let k = 0; screened && k < mostSteps && rows <= tolerance; k++) {
    const { site, found } = screened
    if (!(H.distance(site.x, x) <= (radiusOf(tolerance) * size) / 2)) break
    if (found.length <= restingStep * size) return { rows, error: null }
    screened = screen.measure(work.detach(found.y))
  }
  return {
    objection: rows <= tolerance ? 'ill-conditioned' : 'residual',
    rows,
    error: null,
    witness: screened?.found.y,
  }
}

/** Undefined if the kink was only a matter of units. */
export function weighByValues<V>({ oracle, flat }: Forms<V>, x: V, tolerance: number): Verdict<V> | undefined {
  const own = flat()
  const evened = own && evenedByEffect(own.oracle, own.to(x))
  if (!evened) return byProxSteps(oracle, x, tolerance)
  const verdict = byProxSteps(evened, own.to(x).slice(), tolerance)
  return verdict && restored(verdict, own.from)
}
