// Mann's iteration for fixed points.
import { requireKnownKeys } from '../../argument/checks.js'
import { type Composed, fromParts } from '../parts/compose.js'
import { farthestRelaxation, fixedPointStep, roomToRelax } from '../parts/relaxation.js'
import { givenStep } from '../parts/step-rules.js'
import { type Sequence, sequenceBetween } from '../sequence.js'

/**
 * Mann (1953): x⁺ = (1 − βₖ)x + βₖSx, which converges weakly to a fixed point. S is the problem's map that moves x most.
 * A forward–backward step goes first, which leaves x in place unless the problem has a set or a cocoercive F. In a problem
 * without maps, that step is S.
 */
export function mann(
  options: {
    /** The λₖ of the forward–backward step. Left out, it is found by backtracking. */
    readonly step?: Sequence
    /** βₖ, away from 0 and below 1 − β for the problem's β-demicontractive maps. By default half of that. */
    readonly beta?: Sequence
  } = {},
): Composed {
  requireKnownKeys('mann', options, ['step', 'beta'])
  const name = 'mann'
  const { step, beta } = options
  const betaAt = beta === undefined ? undefined : sequenceBetween(`${name}: beta`, beta, 0, 1, '[]')
  const mapStep = fixedPointStep((oracle, { w, y }, k) => {
    const { space: H, maps } = oracle
    const weight = betaAt?.(k) ?? roomToRelax(oracle) / 2
    return maps.length > 0 ? farthestRelaxation(oracle, y, weight) : H.combine(1 - weight, w, weight, y)
  })
  return fromParts(name, givenStep(name, step), mapStep)
}
