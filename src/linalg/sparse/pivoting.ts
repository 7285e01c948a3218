// Multifrontal factors with threshold pivoting. A strict threshold is stable, but delays pivots and so adds fill. So it
// starts loose, and is tightened only when refinement shows the need.
import type { SparseMatrix } from '../matrix.js'
import { mostDoubles } from '../portable/common.js'
import { factored, noRoom, Room } from '../portable/multifrontal.js'
import type { Plan } from '../portable/plan.js'
import type { RoughFactors } from '../refinement.js'
import type { Vector } from '../vector.js'
import { Frontal, noPivoting, rememberedPlan } from './frontal.js'

/** The first delays only the pivots that are zero. The last is nearly partial pivoting. */
const thresholds = [0, 1e-3, 0.5]
/** Room for delayed pivots that is always worth having, in doubles. */
const leastExtra = 2 ** 16
/** The room grows by this factor whenever it runs out, and starts that much larger under a stricter threshold. */
const roomGrowth = 4
/** The first room is at most this many doubles, and all of a factorisation at most this many bytes: 3 GB. */
const [mostFirstExtra, mostRoomBytes] = [mostDoubles / 16, 12 * mostDoubles]
/** A Newton matrix often changes its pattern with the active set, so a slow ordering seldom pays. */
const expectedUses = 3

/** Takes more room for delayed pivots until the factors fit. Returns them, or why there are none. */
function factorWithin(plan: Plan, values: Vector, level: number): Frontal | number {
  const first = Math.min((level === 0 ? 1 : roomGrowth) * (plan.factorSize + leastExtra), mostFirstExtra)
  for (let extra = first; new Room(plan, extra).bytes < mostRoomBytes; extra *= roomGrowth) {
    const frontal = new Frontal(plan, extra)
    frontal.values.view.set(values)
    frontal.d.view.fill(0)
    const mayBeLdl = level === 0 && extra === first && frontal.isSymmetric
    if (mayBeLdl && frontal.factor(true, noPivoting) === factored) return frontal
    const outcome = frontal.factor(false, thresholds[level])
    if (outcome === factored) return frontal
    frontal.release()
    if (outcome !== noRoom) return outcome
  }
  return noRoom
}

export type SparseFactors = Required<RoughFactors> & Pick<Plan, 'work'>

/** Undefined if K is singular, or the factors would be too large, or take more multiplications than `mostWork`. */
export function pivotedFactors(K: SparseMatrix, mostWork = Infinity): SparseFactors | undefined {
  const plan = rememberedPlan(K, expectedUses)
  if (!plan || plan.work > mostWork) return undefined
  let level = 0
  // Growth under a loose threshold can cancel a pivot to zero, so only the strictest shows that K is singular.
  const next = (values: Vector): Frontal | undefined => {
    while (level < thresholds.length) {
      const found = factorWithin(plan, values, level++)
      if (found === noRoom) level = thresholds.length
      if (found instanceof Frontal) return found
    }
    return undefined
  }
  const first = next(K.values)
  if (!first) return undefined
  let frontal = first
  return {
    work: plan.work,
    solve: ({ view }) => frontal.solve(view),
    tighten: () => {
      const tighter = next(frontal.values.view)
      if (!tighter) return false
      frontal.release()
      frontal = tighter
      return true
    },
    release: () => frontal.release(),
  }
}
