// Where f(x,·) has a kink that no formula shows, there is no Jacobian, and only values of f can confirm a point.
import { seededRandom } from '../../linalg/random.js'
import { largest, type Vector } from '../../linalg/vector.js'
import { type OpenProblem, openProblem } from '../../problem/open-problem.js'
import { inMetric } from '../../problem/restate.js'
import { conditionsOf } from '../../set/conditions.js'
import { functionBlocks } from '../../space/chart.js'
import { type CoordinateSpace, covector } from '../../space/coordinate-space.js'
import { plainWorkspace } from '../../space/workspace.js'
import { Screen } from './screen.js'

/** Units that differ by less than this are left as they are. */
const evenRange = 30
/** The subgradients are sampled this share of each unknown away, in this many random directions. */
const [sampleShare, samples] = [0.1, 4]

/**
 * The problem in the metric where each unknown is measured by its effect on f, and x has a size of about 1. Undefined if
 * the given one is near enough to that, or cannot be changed.
 */
export function evenedByEffect(oracle: OpenProblem<Vector>, x: Vector): OpenProblem<Vector> | undefined {
  const { problem, f } = oracle
  const H = problem.space as CoordinateSpace
  const bounds = conditionsOf(problem.set)?.linear
  if (!H.metric.weights || !bounds || functionBlocks(H).length > 0) return undefined
  const random = seededRandom(1)
  const effects = new Float64Array(x.length)
  for (let k = 0; k <= samples; k++) {
    const y = x.map((entry, j) =>
      Math.max(bounds.lower[j], Math.min(bounds.upper[j], entry * (1 + (k && sampleShare) * (2 * random() - 1)))),
    )
    for (const [j, slope] of covector(H, f.subgradient(x, y)).entries())
      effects[j] = Math.max(effects[j], Math.abs(slope) || 0)
  }
  const work = largest(effects.map((effect, j) => effect * x[j]))
  const weights = effects.map((effect, j) =>
    effect > 0 && work > 0 ? (effect / work) ** 2 : (H.metric.weights?.[j] ?? 1),
  )
  const ratios = weights.map((weight, j) => Math.sqrt(weight / (H.metric.weights?.[j] ?? 1)))
  const [most, least] = [largest(ratios), 1 / largest(ratios.map((ratio) => 1 / ratio))]
  const restated =
    most > evenRange * Math.min(1, least) && most < Infinity && least > 0 ? inMetric(problem, weights) : undefined
  return restated && openProblem(restated, plainWorkspace(restated.space), oracle.start.slice(), f.tally)
}

/** Whether the true prox step stays at x also when the units are made even, so that no unknown is overlooked. */
export function restsInAnyUnits(oracle: OpenProblem<Vector>, x: Vector, tolerance: number): boolean {
  const evened = evenedByEffect(oracle, x)
  const screened = evened && new Screen(evened, tolerance).measure(x)
  return !evened || (screened !== undefined && screened.found.length <= tolerance * screened.site.size)
}
