// Which laws a problem file is held to.
import type { Arbitrary } from 'fast-check'
import {
  type BifunctionReport,
  checkBifunction,
  checkDemicontractive,
  checkProjection,
  elements,
  type LawOptions,
  type LawResult,
} from '../../../laws/index.js'
import type { LoadedProblem } from '../../file/index.js'
import { largest, type Vector } from '../../linalg/vector.js'
import { linearBifunction } from '../../problem/bifunction.js'
import { type Problem, variationalInequality } from '../../problem/problem.js'
import { type ConvexSet, openSet } from '../../set/convex-set.js'
import { solve } from '../../solve/solve.js'
import { plainWorkspace } from '../../space/workspace.js'

type Sampling = Required<Pick<LawOptions, 'seed' | 'runs'>>

/** A law of one part of the problem. */
export interface Finding extends LawResult {
  readonly subject: string
}

export interface Examination {
  readonly laws: readonly Finding[]
  /** Of f. Absent when the file has only fixed-point maps. */
  readonly bifunction?: BifunctionReport
  /** Of F(x) ∈ ∂₂f(x,x), where that is not the same thing as f. */
  readonly operator?: BifunctionReport
  /** Of the upper level G. */
  readonly selection?: BifunctionReport
  /** The least β that each map seems to need. */
  readonly betas: readonly number[]
}

/** A set of one point leaves nothing to test, which is no fault. A map that has no fixed point is one. */
export function isFault({ required, status, name }: Finding): boolean {
  return required && (status === 'failed' || (status === 'untested' && name === 'demicontractivity'))
}

export function nameOf(subject: string): string {
  return subject.startsWith('map') ? subject : `the ${subject}`
}

const classLaws = [
  'quasimonotonicity',
  'pseudomonotonicity',
  'monotonicity',
  'strong monotonicity',
  'cocoercivity',
  'Lipschitz condition',
]

/** These follow from how the problem is built, so they are worth a row only if they fail. */
function isRoutine({ name }: LawResult, isLinear: boolean): boolean {
  const builtIn = ['purity', 'zero diagonal', 'subgradient inequality', 'idempotence', 'members stay', 'membership']
  return builtIn.includes(name) || (isLinear && name === 'convexity')
}

function findings(subject: string, laws: readonly LawResult[], isLinear = false): Finding[] {
  // Quasimonotonicity says something only of what is not pseudomonotone.
  const isWeak = laws.some(({ name, status }) => name === 'pseudomonotonicity' && status === 'failed')
  const isWorthARow = (law: LawResult): boolean =>
    law.name === 'quasimonotonicity' ? isWeak : law.status === 'failed' || !isRoutine(law, isLinear)
  return laws.filter(isWorthARow).map((law) => ({ subject, ...law }))
}

function bifunctionFindings(
  { kind }: LoadedProblem,
  problem: Problem<Vector>,
  points: Arbitrary<Vector>,
  options: Sampling & { readonly near: readonly Vector[] },
): Omit<Examination, 'betas'> {
  const { space, bifunction: f } = problem
  const bifunction = checkBifunction(problem, points, options)
  if (kind === 'operator') return { bifunction, laws: findings('operator', bifunction.laws, true) }
  const F = f.structure?.F ?? ((x: Vector): Vector => f.subgradient(x, x))
  const operator = checkBifunction({ ...problem, bifunction: linearBifunction(space, F) }, points, options)
  // A game is its variational inequality. Its bifunction can fail to be pseudomonotone even for two Cournot firms.
  const isGame = kind === 'players'
  const needing = (law: LawResult, isNeeded: boolean): LawResult =>
    classLaws.includes(law.name) ? { ...law, required: law.required && isNeeded } : law
  const ofBifunction = bifunction.laws.map((law) => needing(law, !isGame))
  const ofOperator = operator.laws.filter(({ name }) => classLaws.includes(name)).map((law) => needing(law, isGame))
  return { bifunction, operator, laws: [...findings('bifunction', ofBifunction), ...findings('operator', ofOperator)] }
}

/** The upper level must be strongly monotone, and the weaker classes then say nothing more. */
function selectionFindings({ laws }: BifunctionReport): Finding[] {
  return findings('selection', laws, true).filter(
    ({ name }) => !classLaws.includes(name) || /strong|Lipschitz/.test(name),
  )
}

/** Equations are tested within their set, and not with the map that stands for it. */
function statedParts({ set, maps, rootsIn }: Problem<Vector>): Pick<Problem<Vector>, 'set' | 'maps'> {
  return rootsIn ? { set: rootsIn, maps: maps.slice(Number(!rootsIn.isWholeSpace)) } : { set, maps }
}

/** A root does not depend on the signs of its equations, and the samples of a game disregard the players' own constraints. */
function asNeeded({ rootsIn, own }: Problem<Vector>, law: Finding): Finding {
  return own || (rootsIn && classLaws.includes(law.name)) ? { ...law, required: false } : law
}

/** The solution only tells where to look, so it is not sought for long. */
const iterationsToSolve = 500
/** Each projection onto a curved set is an iteration, so these laws get a share of the cases, and allow for its error. */
const ofProjections = { share: 1 / 4, tolerance: 1e-6 }

/** A polyhedron is convex by construction, but a constraint given by a formula may not be. */
function setFindings(set: ConvexSet<Vector>, points: Arbitrary<Vector>, { seed, runs }: Sampling): Finding[] {
  if (set.constraints || set.isWholeSpace) return []
  const { share, tolerance } = ofProjections
  return findings('set', checkProjection(set, points, { seed, runs: Math.ceil(share * runs), tolerance }).laws)
}

/** Throws a `ProjectionError` if the set is empty. */
export function examine(loaded: LoadedProblem, options: Sampling): Examination {
  const { space: H, start } = loaded
  const { set, maps } = statedParts(loaded.problem)
  // One warm-started projection serves all the points.
  const problem = {
    ...loaded.problem,
    own: undefined,
    selection: undefined,
    maps,
    set: { ...set, project: openSet(set, plainWorkspace(H)) },
  }
  const { status, solution } = solve(loaded.problem, { start, maxIterations: iterationsToSolve })
  const near = status === 'solved' ? [start, solution] : [start]
  const scale = Math.max(1, ...near.map(largest))
  const points = elements(H, { scale })
  const ofSet = setFindings(set, elements(H, { scale, kinds: ['constant', 'smooth', 'rough'] }), options)
  const main =
    loaded.kind === 'fixedPoints' ? { laws: [] } : bifunctionFindings(loaded, problem, points, { ...options, near })
  const ofMaps = maps.map((map) => checkDemicontractive(H, map, points, options))
  const G = loaded.problem.selection?.operator
  const upper = G && variationalInequality(H, G, problem.set)
  const selection = upper && checkBifunction(upper, points, { ...options, near, require: 'strongly-monotone' })
  return {
    ...main,
    selection,
    laws: [
      ...ofSet,
      ...main.laws.map((law) => asNeeded(loaded.problem, law)),
      ...(selection ? selectionFindings(selection) : []),
      ...ofMaps.flatMap(({ laws }, j) => findings(`map ${j + 1}`, laws)),
    ],
    betas: ofMaps.map(({ beta }) => beta),
  }
}
