import type { OpenProblem } from '../../problem/open-problem.js'
import { sizeOf } from '../../space/hilbert-space.js'
import { boxThrow, longestThrow, roundingLevel } from '../scale.js'
import { fadesOutward, nearUnderflow, slidesOutward, underflows } from './drift.js'
import { isFalseGradient, jumpsToward, residualAtJump } from './kinks.js'
import { hidesSoftPart, proxResidual, type Residual, type Site } from './residual.js'
import { Trail } from './trail.js'

/** Why a point is not certified. */
export type Objection =
  'residual' | 'fixed-point' | 'outside' | 'undefined' | 'ill-conditioned' | 'drift' | 'not-convex'

/** The test that every `solved` point has passed. */
export interface Certificate {
  readonly ok: boolean
  /** The larger of the prox residual and the fixed-point residuals, divided by max(1, ‖x‖). */
  readonly residual: number
  /** The λ of the prox residual. */
  readonly step: number
  /** The first test that failed. */
  readonly objection?: Objection
}

export const unjudged: Certificate = { ok: false, residual: Infinity, step: 0, objection: 'undefined' }

/** How many times the tolerance the estimated distance to a solution may be. */
const hiddenAllowance = 100
/** No point is certified this many times further out than the start and its first step suggest. */
const farthestReach = 1e9

const kinkCaveat =
  'the solution is on a kink, where only values of f can confirm it: along smooth directions they resolve about 1e-6'

/** Judges the points of one run. */
export class Certifier<V> {
  readonly trail: Trail<V>
  private readonly longestThrow: number
  /** What the last certified point should be read with. */
  caveat: string | undefined
  private origin: { readonly x: V; readonly force: number; readonly pull: number } | undefined

  constructor(
    private readonly oracle: OpenProblem<V>,
    private readonly tolerance: number,
  ) {
    this.trail = new Trail(oracle)
    this.longestThrow = longestThrow(oracle.problem, tolerance)
  }

  /** Tells where the run began in C, and the force there, if they are at hand. */
  beganAt(x: V, force: number): void {
    const { work } = this.oracle
    this.origin = {
      x: work.detach(x),
      force: Number.isFinite(force) ? force : 0,
      pull: this.fixedPointResidual(x) || 0,
    }
  }

  certify(x: V): Certificate {
    const first = this.siteAt(x, this.oracle.operator(x))
    const mapResidual = this.fixedPointResidual(x)
    if (!Number.isFinite(first.force + first.size + mapResidual)) return unjudged
    const isMultivalued = this.oracle.problem.bifunction.structure?.kind === 'multivalued'
    const site = isMultivalued ? this.bestSelection(first) : first
    let found = this.residualAt(site)
    let objection = found.length <= this.tolerance * site.size ? this.doubt(site, found, mapResidual) : 'residual'
    const neighbour = objection === 'residual' ? this.pastKink(site, found) : undefined
    if (neighbour) [found, objection] = [neighbour.found, this.doubt(neighbour.site, neighbour.own, mapResidual)]
    const residual = Math.max(found.length, mapResidual) / site.size

    const { step } = found
    if (!objection) this.caveat = found.restsOnValues && this.tolerance < 1e-6 ? kinkCaveat : undefined
    return objection
      ? { ok: false, residual: residual >= 0 ? residual : Infinity, step, objection }
      : { ok: true, residual, step }
  }

  private siteAt(x: V, Fx: V): Site<V> {
    const size = sizeOf(this.oracle.space, x)
    const force = this.oracle.force(x, Fx)
    const probe = size * Math.min(0.05, Math.max(1e-11, 16 * this.tolerance))
    const longestStep = Math.min(1e300, (this.longestThrow * size) / (force || 1))
    return { x, Fx, size, force, probe, longestStep, isBox: this.longestThrow === boxThrow }
  }

  private residualAt(site: Site<V>): Residual<V> {
    const { oracle } = this
    const { structure } = oracle.problem.bifunction
    const found = proxResidual(oracle, site)
    if (!found.secant || structure?.F.affine || (structure && found.length > this.tolerance * site.size)) return found
    const { toward, beyond } = found.secant
    // Kinks are to be expected of a general bifunction, often several together, so it is searched harder.
    return jumpsToward(oracle, site, toward, beyond, structure ? 0.6 : 0.02)
      ? residualAtJump(oracle, site, toward, beyond)
      : found
  }

  /**
   * Beside a kink with flat ground beyond it, as for max(0, x), every probe overshoots, and the residual comes out as long
   * as the probe. Such an x passes if a point half the tolerance further on does.
   */
  private pastKink(
    site: Site<V>,
    found: Residual<V>,
  ): { site: Site<V>; own: Residual<V>; found: Residual<V> } | undefined {
    const { space: H, f } = this.oracle
    if (!found.secant || !(found.length <= 2 * site.probe)) return undefined
    const half = (this.tolerance * site.size) / 2
    const share = Math.min(1, half / H.distance(site.x, found.secant.toward))
    const x = H.combine(1 - share, site.x, share, found.secant.toward)
    const next = this.siteAt(x, f.nearest(x, site.Fx))
    const own = this.residualAt(next)
    return own.length <= half ? { site: next, own, found: { ...found, length: half + own.length } } : undefined
  }

  /** Any point of a multivalued F(x) will do, so alternate between F(x) and the normal cone for a better one. */
  private bestSelection(first: Site<V>): Site<V> {
    const { space: H, f } = this.oracle
    let [site, found] = [first, this.residualAt(first)]
    for (let round = 0; round < 20 && found.length > this.tolerance * site.size; round++) {
      const { x, Fx } = site
      const other = this.siteAt(x, f.nearest(x, H.combine(1, Fx, -1 / found.step, H.subtract(x, found.y))))
      const better = this.residualAt(other)
      if (!(better.length < 0.9 * found.length)) break
      ;[site, found] = [other, better]
    }
    return site
  }

  private fixedPointResidual(x: V): number {
    const { space: H, maps } = this.oracle
    return maps.reduce((worst, { map }) => Math.max(worst, H.distance(x, map(x))), 0)
  }

  /** What is still wrong with a point whose prox residual meets the tolerance. */
  private doubt(site: Site<V>, found: Residual<V>, mapResidual: number): Objection | undefined {
    const { oracle, tolerance } = this
    const { space: H, problem, work } = oracle
    const { x, size } = site
    if (mapResidual > tolerance * size) return 'fixed-point'
    if (!problem.set.contains(work.detach(x), (1e-10 * size) / (H.norm(x) || 1))) return 'outside'
    if (!this.origin) {
      const start = oracle.project(oracle.start)
      this.beganAt(start, oracle.force(start, oracle.operator(start)))
    }
    const { x: origin, force, pull } = this.origin as NonNullable<typeof this.origin>
    const reach = Math.max(sizeOf(H, origin), found.step * force, pull)
    if (size > farthestReach * reach && (force > 0 || pull > 0)) return 'drift'
    if (site.force < nearUnderflow && force > 0 && underflows(oracle, x, origin, force)) return 'drift'
    if (found.length > Math.max(tolerance * reach, roundingLevel * size)) return 'ill-conditioned'
    if (mapResidual > Math.max(tolerance * Math.max(sizeOf(H, origin), 1e3 * pull), roundingLevel * size))
      return 'fixed-point'
    if (hidesSoftPart(oracle, site, found, hiddenAllowance * tolerance * size)) return 'ill-conditioned'
    if (isFalseGradient(oracle, site)) return 'not-convex'
    if (slidesOutward(oracle, site, found.step, origin) || this.trail.fadedBefore(x, found.step)) return 'drift'
    return found.secant && fadesOutward(oracle, site, found.step, origin) ? 'drift' : undefined
  }
}
