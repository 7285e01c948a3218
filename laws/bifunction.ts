// The check of a problem's bifunction, and the class that it finds.
import type fc from 'fast-check'
import type { Problem } from '../src/index.js'
import { cocoercivityLaw } from './bifunction/cocoercivity.js'
import { convexityLaws } from './bifunction/convexity.js'
import { lipschitzLaw } from './bifunction/lipschitz.js'
import { classes, monotonicityLaws } from './bifunction/monotonicity.js'
import { Subject } from './bifunction/subject.js'
import { quietly } from './runner/calls.js'
import { finiteness } from './runner/finiteness.js'
import { demand, demandOneOf, demandPositive, isFunction, type LawOptions, settingsOf } from './runner/options.js'
import { afterPurity, purity } from './runner/purity.js'
import type { LawReport, LawResult } from './runner/report.js'
import type { Pair } from './search/geometry.js'
import { distinct, endsOfRuns } from './search/places.js'
import { explore, type Region } from './search/region.js'
import { openSearch } from './search/search.js'
import { findSuspects } from './search/suspects.js'

/** What to hold a bifunction to. */
export interface BifunctionOptions<V> extends LawOptions {
  /** The class that `ok` needs; `pseudomonotone` by default. The stronger ones are tested all the same. */
  readonly require?: 'pseudomonotone' | 'monotone' | 'strongly-monotone'
  /** Requires strong monotonicity with this β. */
  readonly modulus?: number
  /** Requires the Lipschitz condition with this L. */
  readonly lipschitz?: number
  /** Requires of an operator that it be cocoercive with this β. */
  readonly cocoercivity?: number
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
  /** Whether nothing was found against quasimonotonicity, which `neither` may still have. Absent if not tested. */
  readonly quasimonotone?: boolean
  /**
   * Of an operator: the least ⟨Fx − Fy, x − y⟩/‖Fx − Fy‖² seen, which the true β cannot exceed. It is 0 unless F is
   * cocoercive, and infinite if F is constant.
   */
  readonly cocoercivity?: number
}

type Findings = Omit<BifunctionReport, keyof LawReport>

function classOf(pseudo: LawResult, plain: LawResult, modulus: number): Findings['monotonicity'] {
  if (pseudo.status === 'failed') return 'neither'
  if (plain.status === 'passed') return modulus > 0 ? 'strongly-monotone' : 'monotone'
  return pseudo.status === 'passed' ? 'pseudomonotone' : 'unknown'
}

/** Well within the shortest chord that a search lays around a solution. */
const runTolerance = 1e-10

/** The points around which to search closely: where runs end, those that the caller gave, and the one nearest 0. */
function fociOf<V>(problem: Problem<V>, region: Region<V>, near: readonly V[]): V[] {
  const { H, inside, members, centre } = region
  const given = near.map((x) => inside(H.scale(1, x)))
  const starts = [given[0] ?? members[0], centre, ...members.slice(-1)]
  const ends = endsOfRuns({ ...problem, maps: [] }, region, starts, { tolerance: runTolerance })
  return distinct(region, [...ends, ...given, members[0]])
}

/**
 * Tests the problem's bifunction on its set: that it is one, how monotone it is, and its Lipschitz constant. Besides
 * sampling, it searches near solutions, at corners, where F touches zero, and along the directions that the derivative
 * singles out. A penalty counts as part of f. Throws a `ProjectionError` if the set is empty.
 */
export function checkBifunction<V>(
  problem: Problem<V>,
  arbitrary: fc.Arbitrary<V>,
  options: NoInfer<Omit<BifunctionOptions<V>, 'require'>> & {
    readonly require?: BifunctionOptions<V>['require'] | 'quasimonotone' | 'cocoercive'
  } = {},
): BifunctionReport {
  const wanted = 'a problem, such as variationalInequality(H, F, C) or equilibrium(H, f, C)'
  demand(isFunction(problem?.bifunction?.value), 'checkBifunction: problem', wanted)
  demand(!problem.own, 'checkBifunction: problem', "without players' own constraints, which no bifunction states")
  const { space: H, set, bifunction } = problem
  const own = ['require', 'modulus', 'lipschitz', 'cocoercivity', 'near']
  const settings = settingsOf('checkBifunction', H, arbitrary, options, own)
  const { require: wantedClass = 'pseudomonotone', modulus: beta, lipschitz: L, cocoercivity, near = [] } = options
  demandOneOf('checkBifunction: require', wantedClass, [...classes, 'cocoercive'])
  const needsCocoercivity = wantedClass === 'cocoercive' || cocoercivity !== undefined
  const least = beta !== undefined ? 'strongly-monotone' : wantedClass === 'cocoercive' ? 'monotone' : wantedClass
  const isOperator = bifunction.structure?.kind === 'linear'
  demand(isOperator || !needsCocoercivity, 'checkBifunction: problem', 'a variational inequality, to be cocoercive')
  demandPositive('checkBifunction: cocoercivity', cocoercivity)
  demandPositive('checkBifunction: modulus', beta)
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
    // The resolvents of an inclusion have no values, and `checkResolvent` is for them.
    const f = new Subject(problem.inclusion ? { ...problem, penalty: undefined } : problem, region, settings)
    const foci = fociOf(problem, region, near)
    const finds = findSuspects(openSearch(region, f, settings), foci)
    const basics = convexityLaws(f, foci, settings)
    const { quasi, pseudo, plain, strong, modulus } = monotonicityLaws(f, finds, { least, claimed: beta }, settings)
    const steep = lipschitzLaw(f, finds.suspects, L, settings)
    const claim = { claimed: cocoercivity, required: needsCocoercivity }
    const firm = isOperator ? cocoercivityLaw(f, finds, steep, claim, settings) : undefined
    const statement = 'f(x,y) and its subgradient are finite for x, y in C'
    const finite = finiteness(region, { statement, magnitude, suspects: f.undefinedAt }, settings)
    findings = {
      monotonicity: classOf(pseudo, plain, modulus),
      modulus,
      lipschitz: steep.law.cases > 0 ? steep.lipschitz : Number.NaN,
      ...(quasi.status !== 'untested' && { quasimonotone: quasi.status === 'passed' }),
      ...(firm && firm.law.status !== 'untested' && { cocoercivity: firm.cocoercivity }),
    }
    return [finite, ...basics, pseudo, plain, strong, steep.law, quasi, ...(firm ? [firm.law] : [])]
  })
  return { ...report, ...findings }
}
