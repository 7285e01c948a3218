// Monotone inclusions. An operator is known by its resolvent, as a penalty is by its proximal map, and takes its place.
import { requireFunction, requireKnownKeys } from '../argument/checks.js'
import type { ElementLike, HilbertSpace } from '../space/hilbert-space.js'
import type { OperatorLike } from '../space/operator/operator.js'
import { requireSpace } from '../space/same-space.js'
import type { Workspace } from '../space/workspace.js'
import type { Penalty } from './penalty.js'
import { type Problem, variationalInequality } from './problem.js'

/** (z, λ) ↦ (I + λA)⁻¹z */
export type OperatorResolvent<V> = (z: V, lambda: number) => V

export interface InclusionTerms<V> {
  readonly resolvents: readonly OperatorResolvent<V>[]
  readonly hasOperator: boolean
}

/** The operator need not be a subdifferential, so there is no function whose values could be had. */
export function asPenalty<V>(resolvent: OperatorResolvent<V>): Penalty<V> {
  return { value: () => Number.NaN, prox: resolvent }
}

function noJointResolvent(): never {
  throw new RangeError(
    'the method needs the resolvent of A + B, but only those of A and of B are known; use auto or douglas-rachford, or oracle.resolvents in a method of your own',
  )
}

/**
 * Find x with 0 ∈ F(x) + B(x), or with 0 ∈ F(x) + A(x) + B(x). F is the `operator`, which is monotone and may be left
 * out. A and B are maximal monotone, and given by their `resolvents` (z, λ) ↦ (I + λA)⁻¹z.
 */
export function monotoneInclusion<V>(
  H: HilbertSpace<V>,
  terms: {
    readonly operator?: NoInfer<OperatorLike<V>>
    readonly resolvents: readonly NoInfer<(z: V, lambda: number) => V | ElementLike<V>>[]
  },
): Problem<V> {
  requireSpace('monotoneInclusion: H', H)
  requireKnownKeys('monotoneInclusion', terms, ['operator', 'resolvents'])
  const given = terms?.resolvents
  if (!Array.isArray(given) || given.length < 1 || given.length > 2)
    throw new RangeError('monotoneInclusion: resolvents must be a list of one or two functions (z, λ) ↦ (I + λA)⁻¹z')
  const resolvents = given.map(
    (J, i): OperatorResolvent<V> => requireFunction(`monotoneInclusion: resolvents[${i}]`, J),
  )
  const { operator = (): V => H.zero } = terms
  const inclusion = { resolvents, hasOperator: terms.operator !== undefined }
  const open = (work: Workspace<V>): OperatorResolvent<V> => openResolvents({ inclusion }, work)[0]
  return {
    ...variationalInequality(H, requireFunction('monotoneInclusion: operator', operator)),
    penalty: resolvents.length === 1 ? { ...asPenalty(resolvents[0]), open } : asPenalty<V>(noJointResolvent),
    inclusion,
  }
}

/** The resolvents as one run calls them, on copies of its vectors. */
export function openResolvents<V>(
  { inclusion }: Pick<Problem<V>, 'inclusion'>,
  work: Workspace<V>,
): OperatorResolvent<V>[] {
  return (inclusion?.resolvents ?? []).map(
    (J, i) => (z, lambda) => work.adopt(`the value of resolvents[${i}]`, J(work.detach(z), lambda)),
  )
}
