// The test behind `solved`, from its cheapest part to its dearest. docs/statuses.md states it.

import type { Vector } from '../../linalg/vector.js'
import type { PrimalDual } from '../../program/primal-dual/kkt.js'
import { sizeOf } from '../../space/hilbert-space.js'
import type { Explicit, Forms } from '../linearise/coordinates.js'
import { against } from '../linearise/terms.js'
import { weighByConditions } from './by-conditions.js'
import { hasFalseGradient } from './convexity.js'
import { type Finding, findingOf, unjudged } from './finding.js'
import { withMapsWeighed } from './fixed-points.js'
import { Screen } from './screen/screen.js'
import { noVerdict, type Standard, type Verdict } from './verdict.js'
import { weigh } from './weigh.js'

/** Judges the points of one run. */
export interface Certifier<V> extends Forms<V> {
  /** The prox residual and the fixed-point residuals alone, which are cheap. */
  readonly residual: (x: V) => number
  /** With a `hint`, the point of the explicit conditions that x came from, no projection is needed. */
  readonly certify: (x: V, hint?: PrimalDual) => Finding<V>
}

/** A point just projected passes its set's own test with digits to spare. */
const membership = 1e-10

/** For each coordinate, the distance between x and y against the larger of the two. */
export function gapsBetween<V>({ flat }: Forms<V>, x: V, y: V): Vector | undefined {
  const [here, there] = [x, y].map((point) => flat()?.to(point))
  const gapAt = (entry: number, other: number): number =>
    against(entry - other, Math.max(Math.abs(entry), Math.abs(other)))
  return there && here?.map((entry, j) => gapAt(entry, there[j]))
}

export function certifierOf<V>(forms: Forms<V>, standard: Standard): Certifier<V> {
  const { oracle } = forms
  const { space: H, problem, work, maps } = oracle
  const { tolerance } = standard
  const screen = new Screen(oracle, tolerance)
  const mapResidual = (x: V): number => maps.reduce((worst, { map }) => Math.max(worst, H.distance(x, map(x))), 0)

  function residual(x: V): number {
    const screened = screen.measure(x)
    const share = screened ? Math.max(screened.found.length, mapResidual(x)) / screened.site.size : Infinity
    return share >= 0 ? share : Infinity
  }

  function certify(x: V, hint?: PrimalDual): Finding<V> {
    const size = sizeOf(H, x)
    const ofMaps = mapResidual(x) / size
    const screened = hint ? undefined : screen.measure(x)
    if (!(hint || screened) || !Number.isFinite(ofMaps)) return unjudged
    const ofProx = (screened?.found.length ?? 0) / size
    const finding = (verdict: Verdict<V>): Finding<V> =>
      findingOf(
        verdict,
        Math.max(ofProx, ofMaps, verdict.rows < Infinity || hint ? verdict.rows : 0),
        screened?.found.step,
      )

    if (screened && !(ofProx <= tolerance))
      return finding({ ...noVerdict, unsettled: gapsBetween(forms, x, screened.found.y) })
    if (ofMaps > tolerance) return finding({ ...noVerdict, objection: 'fixed-point' })
    if (screened && !problem.set.contains(work.detach(x), (membership * size) / (H.norm(x) || 1)))
      return finding({ ...noVerdict, objection: 'outside' })
    if (!screened?.found.restsOnValues && hasFalseGradient(forms, x))
      return finding({ ...noVerdict, objection: 'not-convex' })
    const own = screened
      ? weigh(forms, screened, standard)
      : weighByConditions(forms.explicit() as Explicit<V>, (hint as PrimalDual).x, standard, hint)
    return finding(withMapsWeighed(forms, x, own, standard))
  }

  return { ...forms, residual, certify }
}

/** The hint for the witness of a finding, on the face of the hint that led to it. */
export function hintAt<V>(
  { explicit }: Forms<V>,
  { witness, multipliers }: Finding<V>,
  hint?: PrimalDual,
): PrimalDual | undefined {
  const x = hint && witness !== undefined ? explicit()?.to(witness) : undefined
  return hint && x && multipliers && { x, y: multipliers.slice(x.length), sides: hint.sides }
}
