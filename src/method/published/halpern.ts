// Halpern's iteration for fixed points.
import { requireKnownKeys } from '../../argument/checks.js'
import { type Composed, fromParts } from '../parts/compose.js'
import { halpernStep } from '../parts/outer-steps.js'
import { farthestRelaxation, fixedPointStep, roomToRelax } from '../parts/relaxation.js'
import { givenStep } from '../parts/step-rules.js'
import type { Sequence } from '../sequence.js'

/** One nonexpansive map is taken whole. The theorem covers others only once they are relaxed. */
const mapStep = fixedPointStep((oracle, { y }) => {
  const room = roomToRelax(oracle)
  return farthestRelaxation(oracle, y, oracle.maps.length === 1 && room === 1 ? 1 : room / 2)
})

/**
 * Halpern (1967): x⁺ = αₖx₀ + (1 − αₖ)Sx, which converges in norm to the fixed point nearest the start. S is as in `mann`:
 * a forward–backward step, and then the problem's map.
 */
export function halpern(
  options: {
    /** The λₖ of the forward–backward step. Left out, it is found by backtracking. */
    readonly step?: Sequence
    /** αₖ, tending to 0 with an infinite sum. By default 1/(k + 2). */
    readonly alpha?: Sequence
  } = {},
): Composed {
  requireKnownKeys('halpern', options, ['step', 'alpha'])
  const name = 'halpern'
  return fromParts(name, givenStep(name, options.step), mapStep, halpernStep(name, options.alpha))
}
