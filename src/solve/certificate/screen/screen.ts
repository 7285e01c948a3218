// The first and cheap part of the certificate: whether the prox residual meets the tolerance.

import type { OpenProblem } from '../../../problem/open-problem.js'
import { sizeOf } from '../../../space/hilbert-space.js'
import { longestThrow, stepLimit } from '../../linearise/step-limits.js'
import { jumpsToward, residualAtJump } from './kinks.js'
import { proxResidual, type Residual, type Site } from './residual.js'

/** Another point of F(x) is worth going on from if it leaves less than this share of the residual. */
const progress = 0.9

/** A point with the element of F that suits it best, and its prox residual there. */
export interface Screened<V> {
  readonly site: Site<V>
  readonly found: Residual<V>
}

/** F's slope is measured over this many times the tolerance, but within the range where differences are of use. */
const [probeTolerances, shortestProbe, longestProbe] = [16, 1e-11, 0.05]
/** The share of F's change that may stay in one place before it is a jump. Kinks of a bifunction often come together. */
const [operatorJump, bifunctionJump] = [0.6, 0.02]
/** Alternating projections gain most in their first rounds. */
const mostSelections = 20

export class Screen<V> {
  private longestThrow: number | undefined

  constructor(
    private readonly oracle: OpenProblem<V>,
    private readonly tolerance: number,
  ) {}

  /** Undefined where F is. */
  measure(x: V): Screened<V> | undefined {
    const first = this.siteAt(x, this.oracle.operator(x))
    if (!Number.isFinite(first.force + first.size)) return undefined
    const site = this.oracle.problem.bifunction.structure?.kind === 'multivalued' ? this.bestSelection(first) : first
    const found = this.residualAt(site)
    return { site, found: found.length <= this.tolerance * site.size ? found : this.pastKink(site, found) }
  }

  private siteAt(x: V, Fx: V): Site<V> {
    const { oracle, tolerance } = this
    this.longestThrow ??= longestThrow(oracle.problem, tolerance)
    const size = sizeOf(oracle.space, x)
    const force = oracle.force(x, Fx)
    const probe = size * Math.min(longestProbe, Math.max(shortestProbe, probeTolerances * tolerance))
    return {
      x,
      Fx,
      size,
      force,
      probe,
      longestStep: Math.min(stepLimit(oracle.problem), (this.longestThrow * size) / (force || 1)),
    }
  }

  private residualAt(site: Site<V>): Residual<V> {
    const { oracle } = this
    const { structure } = oracle.problem.bifunction
    const found = proxResidual(oracle, site)
    if (!found.secant || structure?.F.affine || (structure && found.length > this.tolerance * site.size)) return found
    const { toward, beyond } = found.secant
    return jumpsToward(oracle, site, toward, beyond, structure ? operatorJump : bifunctionJump)
      ? residualAtJump(oracle, site, toward, beyond)
      : found
  }

  /**
   * Beside a kink with flat ground beyond it, as for max(0, x), every probe overshoots, and the residual comes out as long
   * as the probe. Such an x passes if a point half the tolerance further on does.
   */
  private pastKink(site: Site<V>, found: Residual<V>): Residual<V> {
    const { space: H, f } = this.oracle
    if (!found.secant || !(found.length <= 2 * site.probe)) return found
    const half = (this.tolerance * site.size) / 2
    const share = Math.min(1, half / H.distance(site.x, found.secant.toward))
    const x = H.combine(1 - share, site.x, share, found.secant.toward)
    const { length } = this.residualAt(this.siteAt(x, f.nearest(x, site.Fx)))
    return length <= half ? { ...found, length: half + length } : found
  }

  /** Any point of a multivalued F(x) will do, so alternate between F(x) and the normal cone for a better one. */
  private bestSelection(first: Site<V>): Site<V> {
    const { space: H, f } = this.oracle
    let [site, found] = [first, this.residualAt(first)]
    for (let round = 0; round < mostSelections && found.length > this.tolerance * site.size; round++) {
      const { x, Fx } = site
      const other = this.siteAt(x, f.nearest(x, H.combine(1, Fx, -1 / found.step, H.subtract(x, found.y))))
      const better = this.residualAt(other)
      if (!(better.length < progress * found.length)) break
      ;[site, found] = [other, better]
    }
    return site
  }
}
