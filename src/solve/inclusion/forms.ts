// An inclusion is solved and judged in a form that has an operator, and at most one resolvent.

import { linearBifunction } from '../../problem/bifunction.js'
import { asPenalty, type OperatorResolvent } from '../../problem/inclusion.js'
import { type OpenProblem, openProblem } from '../../problem/open-problem.js'
import { type Problem, variationalInequality } from '../../problem/problem.js'
import { finish } from '../../program/affine-inequality.js'
import { sizeOf } from '../../space/hilbert-space.js'
import { tupleSpace } from '../../space/product.js'
import { plainWorkspace } from '../../space/workspace.js'
import type { Standard } from '../certificate/verdict.js'
import type { Judge, JudgeOf } from '../judge.js'
import { innerRun } from '../run/inner-run.js'
import { naturalStep, quietStep, widestStep } from './steps.js'

/** The problem in a space W, with the way there and back. */
export interface Form<V, W> {
  readonly judge: Judge<W>
  /** The point that stands for x, and a cheaper one to start from. */
  readonly lift: (x: V) => W
  readonly begin: (x: V) => W
  readonly lower: (w: W) => V
  /** Is told of the point that `auto` has reached, which then needs no lifting. */
  readonly reached?: (w: W) => void
  readonly residual: (x: V) => number
  /** The step at which the certificate sees the resolvents, unless it finds its own. */
  readonly step?: number
}

/** Without F, the solutions are the zeros of x − Jx at any step, and the longest hides the least. */
export function withOneResolvent<V>(
  oracle: OpenProblem<V>,
  [longest]: readonly number[],
  standard: Standard,
  judgeOf: JudgeOf,
): Form<V, V> {
  const { space: H, problem, start, resolvent, work, f } = oracle
  const step = problem.inclusion?.hasOperator ? undefined : quietStep(oracle, longest)
  const parts = step
    ? { penalty: undefined, bifunction: linearBifunction(H, (x) => H.subtract(x, resolvent(x, step))) }
    : { penalty: { ...asPenalty(resolvent), longestStep: longest < widestStep ? longest : undefined } }
  const restated = openProblem({ ...problem, ...parts, inclusion: undefined }, work, start, f.tally)
  const judge = judgeOf(restated, standard)
  const same = (x: V): V => x
  return { judge, lift: same, begin: same, lower: same, residual: judge.residual, step }
}

type Pair<V> = readonly [x: V, w: V]

/** At a step of this many times γ, Moreau's identity has lost as many digits as can be spared. */
const longestRatio = 1e3
/** The resolvent of the sum is a strongly monotone problem. One that takes more than this has no solution. */
const mostEvaluations = 20_000

/**
 * The primal–dual inclusion 0 ∈ Fx + w/γ + Ax and 0 ∈ (B⁻¹(w/γ) − x)/γ, in which w/γ is the element of Bx that balances
 * the rest. The step γ gives w the units of x. With an `anchor`, (x − anchor)/γ is added to F.
 */
function primalDual<V>(oracle: OpenProblem<V>, gamma: number, longestOfA: number, anchor?: V): Problem<Pair<V>> {
  const { space: H, problem, operator, resolvents, maps, work } = oracle
  const [ofA, ofB] = resolvents
  const F = ([x, w]: Pair<V>): Pair<V> => [
    H.combine(1, operator(x), 1 / gamma, anchor === undefined ? w : H.add(w, H.subtract(x, anchor))),
    H.scale(-1 / gamma, x),
  ]
  const resolvent: OperatorResolvent<Pair<V>> = ([x, w], lambda) => {
    const ratio = lambda / gamma
    const z = H.scale(1 / ratio, w)
    return [ofA(x, lambda), H.scale(ratio, H.subtract(z, ofB(z, gamma / ratio)))]
  }
  const penalty = { ...asPenalty(resolvent), longestStep: Math.min(longestOfA, longestRatio * gamma) }
  const pair = { ...variationalInequality(tupleSpace<[V, V]>(H, H), F), penalty }
  if (anchor !== undefined) return pair
  const G = problem.selection?.operator
  return {
    ...pair,
    maps: maps.map(({ map, beta }) => ({ map: ([x, w]) => [map(x), w], beta })),
    selection: G && { operator: ([x]) => [work.adopt('the value of G', G(work.detach(x))), H.zero] },
  }
}

export function withTwoResolvents<V>(
  oracle: OpenProblem<V>,
  longest: readonly number[],
  standard: Standard,
  judgeOf: JudgeOf,
): Form<V, Pair<V>> {
  const { tolerance } = standard
  const { space: H, start } = oracle
  const gamma = naturalStep(oracle, longest)
  // F is counted where it is called, so the pair's calls have a tally of their own.
  const open = (anchor?: V): OpenProblem<Pair<V>> => {
    const pair = primalDual(oracle, gamma, longest[0], anchor)
    return openProblem(pair, plainWorkspace(pair.space), [start, H.zero])
  }
  let known: { readonly x: V; readonly image: Pair<V> } | undefined
  /** The resolvent of the whole sum at x, which is x just when that is a solution, and its w. */
  const imageOf = (x: V): Pair<V> => {
    if (known && H.equals(x, known.x)) return known.image
    const from: Pair<V> = [x, known?.image[1] ?? H.zero]
    const { x: last, finding } = finish(innerRun(judgeOf(open(x), { tolerance }), from, { tolerance, mostEvaluations }))
    known = { x, image: finding?.witness ?? last }
    return known.image
  }
  return {
    judge: judgeOf(open(), standard),
    lift: (x) => [x, imageOf(x)[1]],
    begin: (x) => [x, H.zero],
    lower: ([x]) => x,
    reached: (pair) => {
      known = { x: pair[0], image: pair }
    },
    residual: (x) => H.distance(x, imageOf(x)[0]) / sizeOf(H, x),
    step: gamma,
  }
}
