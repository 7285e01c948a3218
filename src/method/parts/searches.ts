// How a method that is given no step finds one.
import type { Oracle } from '../../problem/oracle.js'
import { type HilbertSpace, sizeOf } from '../../space/hilbert-space.js'
import type { Part, PartsState } from './part.js'
import { backtrack, longestMove, longestStep, mostTries, roomyShare } from './prediction.js'

export type StepRule = NonNullable<Part['stepRule']>

/** For a method whose every step nears the solutions, so that λ may change as often as it likes. */
export const backtracking: StepRule = (oracle, { w, nextLambda }) => backtrack(oracle, w, nextLambda)

/** The two points between which a method's proof uses the Lipschitz constant, and F at each. */
interface Secant<V> {
  readonly from: V
  readonly Ffrom: V
  readonly to: V
  readonly Fto: V
}

/** What `settle` carries from step to step. */
interface Settling {
  readonly lambda: number
  readonly nextLambda: number
  /** How often λ has been doubled. */
  readonly rises: number
}

export const unsettled: Settling = { lambda: 0, nextLambda: 0, rises: 0 }

/** Below √2 − 1, the least bound on λL among the methods that settle. */
const settlingStrain = 0.4
/** Their theorems are for a constant λ. It is constant in the end if it can rise only so often. */
const mostRises = 100
/** The rounding error of a step, as a share of its terms. */
const rounding = 64 * Number.EPSILON

/** λ times the constant of F that a secant shows. Differences below `noise` show nothing. */
type Strain = <V>(H: HilbertSpace<V>, secant: Secant<V>, lambda: number, noise: number) => number

const lipschitzStrain: Strain = (H, { from, Ffrom, to, Fto }, lambda, noise) => {
  const change = lambda * H.distance(Fto, Ffrom)
  return change === 0 ? 0 : change / (H.distance(to, from) + noise)
}

/** λ‖ΔF‖²/⟨ΔF, Δx⟩ */
const cocoerciveStrain: Strain = (H, { from, Ffrom, to, Fto }, lambda, noise) => {
  const [move, change] = [H.subtract(to, from), H.combine(lambda, Fto, -lambda, Ffrom)]
  const square = H.inner(change, change)
  return square === 0 ? 0 : square / (Math.max(0, H.inner(change, move)) + noise * H.norm(move))
}

/** Attempts the scheduled λ if there is one. Otherwise it halves λ until the strain is small, and doubles it where there is room. */
export function settle<V, Attempt extends Secant<V>>(
  oracle: Oracle<V>,
  { x, nextLambda, rises }: Omit<Settling, 'lambda'> & { readonly x: V },
  scheduled: number | undefined,
  attempt: (lambda: number) => Attempt,
  strainOf = lipschitzStrain,
): [Attempt, Settling] {
  if (scheduled !== undefined) return [attempt(scheduled), { lambda: scheduled, nextLambda: scheduled, rises }]
  const H = oracle.space
  for (let lambda = nextLambda || longestStep(oracle, x), tries = 0; ; lambda /= 2, tries++) {
    const tried = attempt(lambda)
    const reach = lambda * H.norm(tried.Ffrom)
    const noise = rounding * (H.norm(tried.from) + reach)
    const strain = strainOf(H, tried, lambda, noise)
    if (!(strain <= settlingStrain) && tries < mostTries) continue
    const mayRise = rises < mostRises && tries === 0 && strain < roomyShare * settlingStrain
    const hasRoom = mayRise && H.distance(tried.to, tried.from) > noise && reach < longestMove * sizeOf(H, x)
    return [tried, { lambda, nextLambda: hasRoom ? 2 * lambda : lambda, rises: rises + Number(hasRoom) }]
  }
}

/** For a step with no correction. The test costs F at y, which the state keeps since y is often the next w. */
export const cocoerciveBacktracking: StepRule = <V>(oracle: Oracle<V>, now: PartsState<V>) => {
  const { space: H, operator, resolvent } = oracle
  const { w, y, search } = now as PartsState<V> & { readonly search?: { readonly Fy: V; readonly rises: number } }
  const Fw = search && w === y ? search.Fy : operator(w)
  const attempt = (lambda: number): Secant<V> => {
    const to = resolvent(H.combine(1, w, -lambda, Fw), lambda)
    return { from: w, Ffrom: Fw, to, Fto: operator(to) }
  }
  const last = { x: w, nextLambda: now.nextLambda, rises: search?.rises ?? 0 }
  const [{ to, Fto }, { lambda, nextLambda, rises }] = settle(oracle, last, undefined, attempt, cocoerciveStrain)
  return { step: { at: w, y: to, u: Fw }, lambda, nextLambda, kept: { search: { Fy: Fto, rises } } }
}
