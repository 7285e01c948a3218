import type fc from 'fast-check'
import type { Problem } from '../src/index.js'
import { convexityLaws } from './convexity.js'
import { finiteness, quietly } from './finiteness.js'
import { lipschitzLaw } from './lipschitz.js'
import { classes, monotonicityLaws } from './monotonicity.js'
import { demand, isFunction, type LawOptions, settingsOf } from './options.js'
import { afterPurity, purity } from './purity.js'
import type { LawReport, LawResult } from './report.js'
import { distinct, endsOfRuns } from './search/foci.js'
import { explore, type Pair } from './search/region.js'
import { Search } from './search/search.js'
import { Subject } from './subject.js'

/** What to hold a bifunction to. */
export interface BifunctionOptions<V> extends LawOptions {
  /** The class that `ok` needs; `pseudomonotone` by default. The stronger ones are tested all the same. */
  readonly require?: 'pseudomonotone' | 'monotone' | 'strongly-monotone'
  /** Requires strong monotonicity with this β. */
  readonly modulus?: number
  /** Requires the Lipschitz condition with this L. */
  readonly lipschitz?: number
  /** Points near which to search closely, besides the solutions that the check finds by itself. */
  readonly near?: readonly V[]
}

/** The laws of a bifunction, and what they say of it. */
export interface BifunctionReport extends LawReport {
  /** The strongest class against which nothing was found; `unknown` if even the weakest could not be tested. */
  readonly monotonicity: 'strongly-monotone' | 'monotone' | 'pseudomonotone' | 'neither' | 'unknown'
  /** The least β seen, which the true one cannot exceed; 0 unless the bifunction is strongly monotone. */
  readonly modulus: number
  /** The largest quotient seen, which the true L cannot be below; infinite if it has no bound, NaN if not tested. */
  readonly lipschitz: number
}

type Findings = Omit<BifunctionReport, keyof LawReport>

function classOf([pseudo, plain]: readonly LawResult[], modulus: number): Findings['monotonicity'] {
  if (pseudo.status === 'failed') return 'neither'
  if (plain.status === 'passed') return modulus > 0 ? 'strongly-monotone' : 'monotone'
  return pseudo.status === 'passed' ? 'pseudomonotone' : 'unknown'
}

/**
 * Tests the problem's bifunction on its set: that it is one, how monotone it is, and its Lipschitz constant. Besides
 * sampling, it searches near solutions and along the directions that the derivative singles out. A penalty counts as
 * part of f. Throws a `ProjectionError` if the set is empty.
 */
export function checkBifunction<V>(
  problem: Problem<V>,
  arbitrary: fc.Arbitrary<V>,
  options: NoInfer<BifunctionOptions<V>> = {},
): BifunctionReport {
  const wanted = 'a problem, such as variationalInequality(H, F, C) or equilibrium(H, f, C)'
  demand(isFunction(problem?.bifunction?.value), 'checkBifunction: problem', wanted)
  demand(!problem.own, 'checkBifunction: problem', "without players' own constraints, which no bifunction states")
  const { space: H, set, bifunction } = problem
  const settings = settingsOf('checkBifunction', H, arbitrary, options, ['require', 'modulus', 'lipschitz', 'near'])
  const { require: least = 'pseudomonotone', modulus: beta, lipschitz: L, near = [] } = options
  demand(classes.includes(least), 'checkBifunction: require', `one of ${classes.join(', ')}`)
  demand(beta === undefined || (beta > 0 && beta < Infinity), 'checkBifunction: modulus', 'a positive number')
  demand(L === undefined || (L >= 0 && L < Infinity), 'checkBifunction: lipschitz', 'a number that is 0 or more')
  const region = explore(set, arbitrary, settings)
  const magnitude = ({ x, y }: Pair<V>): number =>
    Math.abs(bifunction.value(x, y)) + H.norm(bifunction.subgradient(x, y))

  const operations = {
    'the subgradient': (x: V, y: V): void => void quietly(() => bifunction.subgradient(x, y)),
    'the value': (x: V, y: V): unknown => quietly(() => bifunction.value(x, y)),
  }
  let findings: Findings = { monotonicity: 'unknown', modulus: 0, lipschitz: Number.NaN }
  const report = afterPurity(purity(H, region.points, operations), settings, () => {
    const f = new Subject(problem, region, settings)
    const given = near.map((x) => region.inside(H.scale(1, x)))
    const starts = [given[0] ?? region.members[0], region.centre, ...region.members.slice(-1)]
    const foci = distinct(region, [
      ...endsOfRuns({ ...problem, maps: [] }, region, starts, 1e-10),
      ...given,
      region.members[0],
    ])
    const suspects = new Search(region, f, settings).run(foci)
    const basics = convexityLaws(f, foci, settings)
    const needed = beta === undefined ? classes.indexOf(least) + 1 : classes.length
    const { laws, modulus } = monotonicityLaws(f, suspects, { needed, claimed: beta }, settings)
    const { law, lipschitz } = lipschitzLaw(f, suspects, L, settings)
    const statement = 'f(x,y) and its subgradient are finite for x, y in C'
    const finite = finiteness(region, { statement, magnitude, suspects: f.undefinedAt }, settings)
    findings = { monotonicity: classOf(laws, modulus), modulus, lipschitz: law.cases > 0 ? lipschitz : Number.NaN }
    return [finite, ...basics, ...laws, law]
  })
  return { ...report, ...findings }
}
