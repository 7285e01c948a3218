// The test behind `solved`. docs/statuses.md states it.

import type { Vector } from '../../linalg/vector.js'
import type { OpenProblem } from '../../problem/open-problem.js'
import type { PrimalDual } from '../../program/affine-inequality.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import { sizeOf } from '../../space/hilbert-space.js'
import { functionBlocks } from '../../space/meaning.js'
import { once } from '../../space/memo.js'
import { coordinatesOf, type Explicit, explicitOf, type OnCoordinates } from '../linearise/coordinates.js'
import { halfDigits } from '../linearise/rounding.js'
import { evenedByEffect, weighByValues } from './by-values.js'
import { isFalseGradient } from './convexity.js'
import { balancesFaintRows } from './faint-forces.js'
import { normalMap } from './normal-map.js'
import { Screen, type Screened } from './screen/screen.js'
import { type Ground, noVerdict, type Objection, radiusOf, type Setting, type Verdict } from './verdict.js'
import { dearJacobian, weighByProducts, weighExplicitly, weighImplicitly } from './weigh.js'

export type { Ground, Objection }

/** The test that every `solved` point has passed. */
export interface Certificate {
  readonly ok: boolean
  /** The largest relative residual found: that of the prox step, of a fixed-point map, or of a row against its terms. */
  readonly residual: number
  /** The λ of the prox residual. */
  readonly step: number
  /** The first test that failed. */
  readonly objection?: Objection
  /** The part of the problem that objects, if it is the selection or a split condition. */
  readonly unmet?: 'selection' | 'split'
  /** The estimated error of the worst unknown, against its own size; null where none can be had. */
  readonly errorEstimate?: number | null
}

export interface Ruling extends Omit<Certificate, 'objection' | 'unmet'> {
  readonly objection?: Ground
}

/** A certificate, and what else was learnt on the way. */
export interface Finding<V> {
  readonly certificate: Ruling
  /** Where Newton's method leads from the point. */
  readonly witness?: V
  /** Of the explicit conditions: those of the bounds, then those of the rows. */
  readonly multipliers?: Vector
  /** For each coordinate, how far it is from settled, against its own size. */
  readonly unsettled?: Vector
  /** It rests on values of f alone. */
  readonly isOnKink?: boolean
}

export interface Judged<V> extends Finding<V> {
  readonly x: V
}

export const unjudged: Finding<never> = {
  certificate: { ok: false, residual: Infinity, step: 0, objection: 'undefined', errorEstimate: null },
}

type Weighed<V> = Verdict<V> & Pick<Finding<V>, 'multipliers' | 'isOnKink'>

/** A point just projected passes its set's own test with digits to spare. */
const membership = 1e-10
/** The normal map's λF may be this many times the size of the point, beyond which it would drown the point. */
const normalThrow = 100

/** Judges the points of one run. */
export class Certifier<V> {
  readonly screen: Screen<V>
  /** The problem on coordinates and as explicit conditions, which `auto` shares. Null where it has no such form. */
  readonly flat: () => OnCoordinates<V> | null
  readonly explicit: () => Explicit<V> | null

  constructor(
    private readonly oracle: OpenProblem<V>,
    private readonly tolerance: number,
    private readonly leftover: number = 0,
  ) {
    this.screen = new Screen(oracle, tolerance)
    this.flat = once(() => coordinatesOf(oracle) ?? null)
    this.explicit = once(() => {
      const flat = this.flat()
      return (flat && explicitOf(flat)) ?? null
    })
  }

  /** The prox residual and the fixed-point residuals alone, which are cheap. */
  residual(x: V): number {
    const screened = this.screen.measure(x)
    const residual = screened ? Math.max(screened.found.length, this.mapResidual(x)) / screened.site.size : Infinity
    return residual >= 0 ? residual : Infinity
  }

  /** With a `hint`, the point of the explicit conditions that x came from, no projection is needed. */
  certify(x: V, hint?: PrimalDual): Finding<V> {
    const { oracle, tolerance } = this
    const { space: H, problem, work } = oracle
    const [size, mapResidual] = [sizeOf(H, x), this.mapResidual(x)]
    const screened = hint ? undefined : this.screen.measure(x)
    if (!(hint || screened) || !Number.isFinite(mapResidual)) return unjudged
    const proxResidual = (screened?.found.length ?? 0) / size
    const finding = ({ objection, rows, error, isOpen: _, ...rest }: Weighed<V>): Finding<V> => {
      const residual = Math.max(proxResidual, mapResidual / size, rows < Infinity || hint ? rows : 0)
      const figures = { residual: residual >= 0 ? residual : Infinity, step: screened?.found.step ?? 0 }
      return {
        ...rest,
        certificate: {
          ok: !objection,
          ...figures,
          ...(objection && { objection }),
          errorEstimate: objection ? null : error,
        },
      }
    }
    if (screened && !(proxResidual <= tolerance))
      return finding({ ...noVerdict, unsettled: this.gaps(x, screened.found.y) })
    if (mapResidual > tolerance * size) return finding({ ...noVerdict, objection: 'fixed-point' })
    if (screened && !problem.set.contains(work.detach(x), (membership * size) / (H.norm(x) || 1)))
      return finding({ ...noVerdict, objection: 'outside' })
    if (!screened?.found.restsOnValues && this.hasFalseGradient(x))
      return finding({ ...noVerdict, objection: 'not-convex' })
    const own = screened ? this.weigh(screened) : this.byConditions((hint as PrimalDual).x, hint)
    return finding(
      oracle.maps.reduce((verdict, { map }) => (verdict.objection ? verdict : this.withMap(verdict, map, x)), own),
    )
  }

  /** Whether x is as good as `inside`, its projection, which has passed: in each unknown, or else by the conditions themselves. */
  standsFor(x: V, inside: V): boolean {
    const [flat, gaps] = [this.flat(), this.gaps(x, inside)]
    if (!flat || !gaps || functionBlocks(flat.oracle.problem.space as CoordinateSpace).length > 0) return true
    const isNear = (gap: number): boolean => gap <= radiusOf(this.tolerance) / 2
    if (gaps.every(isNear)) return true
    const point = this.explicit()?.to(x)
    const verdict = point ? this.byConditions(point) : noVerdict
    // Where x itself cannot be weighed, nothing measures an unknown that belongs at 0.
    return verdict === noVerdict
      ? flat.to(inside).every((entry, j) => entry === 0 || isNear(gaps[j]))
      : !verdict.objection
  }

  /** The hint for the witness of a finding, on the face of the hint that led to it. */
  hintAt(witness: V, { sides }: PrimalDual, { multipliers }: Finding<V>): PrimalDual | undefined {
    const x = this.explicit()?.to(witness)
    return x && multipliers && { x, y: multipliers.slice(x.length), sides }
  }

  private mapResidual(x: V): number {
    const { space: H, maps } = this.oracle
    return maps.reduce((worst, { map }) => Math.max(worst, H.distance(x, map(x))), 0)
  }

  private gaps(x: V, y: V): Vector | undefined {
    const [here, there] = [x, y].map((point) => this.flat()?.to(point))
    return (
      there &&
      here?.map((entry, j) => Math.abs(entry - there[j]) / (Math.max(Math.abs(entry), Math.abs(there[j])) || 1))
    )
  }

  private weigh(screened: Screened<V>): Weighed<V> {
    const { x } = screened.site
    const explicit = this.explicit()
    const onKink = screened.found.restsOnValues && !explicit?.isLifted && this.byValues(x)
    if (onKink) return { ...onKink, isOnKink: true }
    if (!explicit) return this.byNormalMap(screened, weighImplicitly)
    const point = explicit.to(x)
    const { field, conditions } = explicit.optimality
    const cost = field.kind === 'callback' && field.recent() ? 0 : field.cost(point, field.rows(point))
    const quick =
      cost > dearJacobian ? this.byNormalMap(screened, (...given) => weighByProducts(...given, cost)) : noVerdict
    if (!quick.isOpen) return quick
    const verdict = cost < Infinity ? this.byConditions(point) : quick
    const isUntold = verdict === noVerdict ? !conditions.curves || cost === Infinity : false
    return isUntold || (verdict.objection && !explicit.optimality.isSmoothAt(point))
      ? this.byNormalMap(screened, weighImplicitly)
      : verdict
  }

  private byConditions(point: Vector, hint?: PrimalDual): Weighed<V> {
    const { optimality, oracle, H, from } = this.explicit() as Explicit<V>
    const station = optimality.at(point)
    if (!station) return noVerdict
    // A run's own copy of a space knows nothing of functions.
    const setting = { ...this.settingOf(oracle), ...(optimality.field.mesh && { space: H }) }
    const verdict = weighExplicitly(optimality, station, setting, hint)
    return verdict === noVerdict ? noVerdict : { ...verdict, witness: verdict.witness && from(verdict.witness) }
  }

  private settingOf<W>({ space, start }: OpenProblem<W>): Setting<W> {
    return { space, start, tolerance: this.tolerance, leftover: this.leftover }
  }

  /** Undefined if the kink was only a matter of units. */
  private byValues(x: V): Verdict<V> | undefined {
    const flat = this.flat()
    const evened = flat && evenedByEffect(flat.oracle, flat.to(x))
    if (!evened) return weighByValues(this.oracle, x, this.tolerance)
    const verdict = weighByValues(evened, flat.to(x).slice(), this.tolerance)
    return verdict && { ...verdict, witness: verdict.witness && flat.from(verdict.witness) }
  }

  private byNormalMap({ site, found }: Screened<V>, weigh: typeof weighImplicitly): Verdict<V> {
    const lambda = Math.min(found.step, (normalThrow * site.size) / site.force)
    const verdict = this.inBestForm((oracle, to) => {
      const { space, f, resolvent, problem, work } = oracle
      const [x, Fx] = [site.x, site.Fx].map((v) => work.detach(to(v)))
      const { structure, operator } = problem.bifunction
      const offered = (structure?.F ?? operator)?.derivative
      const derivative = offered && ((at: typeof x, v: typeof x) => offered(work.detach(at), work.detach(v)))
      const map = normalMap({ space, F: (y) => f.nearest(y, Fx), derivative, resolvent }, x, Fx, lambda)
      return weigh(map, x, this.settingOf(oracle))
    })
    const flat = this.oracle.problem.penalty && !verdict.objection ? this.flat() : null
    const isBalanced = !flat || balancesFaintRows(flat.oracle, flat.to(site.x), lambda, this.tolerance)
    return isBalanced ? verdict : { ...verdict, objection: 'residual' }
  }

  /** A map's fixed points are the solutions of x − Sx = 0, so it is weighed as that problem. */
  private withMap(before: Weighed<V>, map: (x: V) => V, point: V): Weighed<V> {
    const { objection, rows, error } = this.inBestForm((oracle, to, from) => {
      const { space } = oracle
      const F = (x: ReturnType<typeof to>): ReturnType<typeof to> => space.subtract(x, to(map(from(x))))
      const x = to(point)
      return weighImplicitly(normalMap({ space, F, resolvent: (z) => z }, x, F(x), 1), x, this.settingOf(oracle))
    })
    if (error === null && !objection && this.swallows(point, map)) return { ...before, objection: 'drift' }
    const errors = [before.error, error].filter((each) => each !== null)
    return {
      ...before,
      objection: objection && (objection === 'drift' ? objection : 'fixed-point'),
      rows: Math.max(before.rows, rows),
      error: errors.length > 0 ? Math.min(...errors) : null,
    }
  }

  /** Far out, an unknown's last digit swallows a move as large as the one that the map makes at the start. */
  private swallows(x: V, map: (x: V) => V): boolean {
    const { space: H, start } = this.oracle
    const partsOf = (v: V): Vector => this.flat()?.to(v).map(Math.abs) ?? Float64Array.of(H.norm(v))
    const [sizes, starts, pulls] = [x, start, H.subtract(map(start), start)].map(partsOf)
    return pulls.some((pull, j) => pull > 0 && halfDigits * sizes[j] > starts[j] + pull)
  }

  /** Weighs on coordinates if there are any, since they tell the unknowns apart. */
  private inBestForm(weigh: <W>(oracle: OpenProblem<W>, to: (x: V) => W, from: (w: W) => V) => Verdict<W>): Verdict<V> {
    const flat = this.flat()
    if (!flat)
      return weigh(
        this.oracle,
        (x) => x,
        (x) => x,
      )
    const verdict = weigh(flat.oracle, flat.to, flat.from)
    return { ...verdict, witness: verdict.witness && flat.from(verdict.witness) }
  }

  private hasFalseGradient(x: V): boolean {
    const [flat, explicit] = [this.flat(), this.explicit()]
    const { structure } = this.oracle.problem.bifunction
    if (!flat || explicit?.isLifted || (structure && structure.kind !== 'smooth')) return false
    const point = flat.to(x)
    return isFalseGradient(flat.oracle, point, flat.oracle.operator(point), explicit?.optimality.conditions.linear)
  }
}
