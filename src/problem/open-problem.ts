// Makes a run's oracle from a problem.
import { type ConvexSet, openSet } from '../set/convex-set.js'
import type { Resolvent } from '../set/projection/cut.js'
import { wholeSpace } from '../set/whole-space.js'
import { once } from '../space/memo.js'
import { bindOperator, type Operator } from '../space/operator/operator.js'
import type { Workspace } from '../space/workspace.js'
import { Evaluator } from './evaluator.js'
import { openResolvents } from './inclusion.js'
import type { Oracle, OracleWith } from './oracle.js'
import type { Problem } from './problem.js'
import { openPenaltyProx } from './prox/penalty-prox.js'
import { confineToHalfSpace, linearProx, type Prox, proxOver } from './prox/prox.js'
import { openSplits } from './split.js'

/** A penalty's slope is taken over this share of x. */
const stretch = 0.01

/** The oracle as the library's own code sees it. */
export interface OpenProblem<V> extends OracleWith<V> {
  readonly problem: Problem<V>
  readonly work: Workspace<V>
  readonly f: Evaluator<V>
  readonly prox: Prox<V>
  /** The oracle of the variational inequality with F(x) ∈ ∂₂f(x,x), whose solutions solve the problem. */
  readonly linearised: () => OracleWith<V>
  /** The size of the forces at x: of F, and of the penalty's slope. */
  readonly force: (x: V, Fx: V) => number
  /** Frees the run's vectors that are not under `live`. */
  readonly recycle: (live: unknown) => void
}

export function openProblem<V>(
  problem: Problem<V>,
  work: Workspace<V>,
  start: V,
  tally = { count: 0 },
): OpenProblem<V> {
  const H = work.space
  const { set, penalty, bifunction } = problem
  const f = new Evaluator(bifunction, work, tally)
  const project = openSet(set, work)
  const resolventOver = (over: ConvexSet<V>, onto: (x: V) => V): Resolvent<V> =>
    penalty ? openPenaltyProx(penalty, over, work) : (z) => ({ y: onto(z) })
  const resolvent = resolventOver(set, project)
  const prox = once(() => proxOver(set, problem, work, f, resolvent))
  const freeProx = once(() => {
    const everywhere = wholeSpace(problem.space)
    return proxOver(
      everywhere,
      problem,
      work,
      f,
      resolventOver(everywhere, (x) => x),
    )
  })
  const linearMismatch: Oracle<V>['mismatch'] = ({ at, y }) => {
    const Fa = f.operator(at)
    return H.subtract(Fa, f.nearest(y, Fa))
  }
  const linearValue = (x: V, y: V): number => H.inner(f.operator(x), H.subtract(y, x))
  const generalValue = (x: V, y: V): number => {
    tally.count++
    return f.value(x, y)
  }
  const kind = bifunction.structure?.kind
  const generalMismatch: Oracle<V>['mismatch'] = ({ at, y, u }) =>
    H.subtract(kind === 'quadratic' && !penalty ? u : f.subgradient(at, y), f.operator(y))
  const oracle: OpenProblem<V> = {
    problem,
    work,
    f,
    start,
    previous: start,
    project,
    space: H,
    maps: problem.maps.map(({ map, beta }, j) => ({ map: bindOperator(work, `maps[${j}]`, map), beta })),
    resolvents: openResolvents(problem, work),
    splits: openSplits(problem, work),
    operator: (x) => f.operator(x),
    value: kind === 'linear' ? linearValue : generalValue,
    resolvent: penalty ? (z, lambda) => resolvent(z, lambda).y : project,
    prox: (a, c, lambda, epsilon) => prox()(a, c, lambda, epsilon),
    proxOnHalfSpace: (a, c, lambda, { normal, point }) =>
      confineToHalfSpace(H, (centre) => freeProx()(a, centre, lambda).y, c, normal, point),
    mismatch: kind === 'linear' || kind === 'multivalued' ? linearMismatch : generalMismatch,
    linearised: once(() => ({
      ...oracle,
      value: linearValue,
      prox: linearProx(H, f, resolvent),
      mismatch: linearMismatch,
    })),
    force: (x, Fx) => {
      if (!penalty) return H.norm(Fx)
      const rise = penalty.value(work.detach(H.scale(1 + stretch, x))) - penalty.value(work.detach(x))
      const slope = Math.abs(rise) / (stretch * H.norm(x))
      return H.norm(Fx) + (Number.isFinite(slope) ? slope : 0)
    },
    recycle: (live) => {
      f.forget()
      work.recycle(live)
    },
  }
  return oracle
}

/** The problem behind an oracle, unless a caller built the oracle by hand. */
export function problemOf<V>(oracle: Oracle<V>): Problem<V> | undefined {
  return (oracle as Partial<OpenProblem<V>>).problem
}

/** The value at x of a caller's map, which must not see the vectors that a run reuses. */
export function valueOfMap<V>(oracle: Oracle<V>, name: string, map: Operator<V>, x: V): V {
  const { work } = oracle as Partial<OpenProblem<V>>
  return work ? bindOperator(work, name, map)(x) : map(x)
}
