// Weighs a point of a problem whose set or penalty is known only by its projection: by a matrix if one is cheap, or by Krylov steps.

import { minus, type Vector } from '../../linalg/vector.js'
import { operatorOf } from '../../problem/bifunction.js'
import type { Forms, View } from '../linearise/coordinates.js'
import { Differences } from '../linearise/differences.js'
import { dearJacobian } from '../linearise/field.js'
import { krylovLimit } from '../linearise/gmres.js'
import { lastDigits } from '../linearise/rounding.js'
import { against } from '../linearise/terms.js'
import { weighByMatrix } from './matrix/by-matrix.js'
import { weighByKrylov } from './normal-map/by-krylov.js'
import { balancesFaintRows } from './normal-map/faint-forces.js'
import { coordinateFrame, normFrame } from './normal-map/frame.js'
import { type NormalMap, normalMap } from './normal-map/normal-map.js'
import type { Site } from './screen/residual.js'
import type { Screened } from './screen/screen.js'
import { noVerdict, radiusOf, restored, type Setting, type Standard, settingOf, type Verdict } from './verdict.js'

/** The Jacobian of a normal map takes an evaluation and a projection for each unknown. */
export const fewUnknowns: number = dearJacobian / 2
/** Its λF may be this many times the size of the point, beyond which it would drown the point. */
const normalThrow = 100

function byMatrix(map: NormalMap<Vector>, setting: Setting<Vector>): Verdict<Vector> {
  const [x, point] = [map.x, map.point.slice()]
  const residual = (z: Vector): Vector => map.residual(z).slice()
  const value = residual(point)
  const jacobian = new Differences(residual).at(point, value)
  if (!jacobian) return noVerdict
  const verdict = weighByMatrix({ count: x.length, point, value, jacobian, residual }, setting, true)
  const witness = verdict.witness && map.locate(verdict.witness)
  if (!witness || verdict.objection) return { ...verdict, witness }
  // The sizes so far were those of z, which a large force on a bound inflates. On the bound, x must be there too.
  const gaps = minus(x, witness)
  const isPressed = (j: number): boolean =>
    Math.abs(point[j] - x[j]) > Math.abs(x[j]) && Math.abs(witness[j]) > Math.abs(gaps[j])
  const error = gaps.reduce(
    (worst, gap, j) => (isPressed(j) ? Math.max(worst, against(gap, Math.abs(witness[j]))) : worst),
    0,
  )
  return error <= radiusOf(setting.tolerance) / 2
    ? { ...verdict, witness }
    : { ...verdict, witness, objection: 'residual' }
}

/**
 * On coordinates if there are any, since they tell the unknowns apart. With a `budget`, which is what an explicit Jacobian
 * would cost instead, only Krylov steps are taken.
 */
export function weighNormalMap<V>(
  { oracle, flat }: Forms<V>,
  mapOf: <W>(view: View<V, W>) => NormalMap<W>,
  standard: Standard,
  budget?: number,
): Verdict<V> {
  const { tolerance } = standard
  const own = flat()
  if (!own) {
    const map = mapOf<V>({ oracle, to: (x) => x, from: (x) => x })
    return weighByKrylov(normFrame(map, settingOf(oracle, standard)), tolerance, krylovLimit(undefined, budget))
  }
  const [map, setting] = [mapOf(own), settingOf(own.oracle, standard)]
  const byProducts = (): Verdict<Vector> =>
    weighByKrylov(coordinateFrame(map, setting), tolerance, krylovLimit(own.H.dimension, budget))
  if (budget !== undefined) return restored(byProducts(), own.from)
  const ways = [(): Verdict<Vector> => byMatrix(map, setting), byProducts]
  const [first, second] = own.H.dimension < fewUnknowns ? ways : ways.reverse()
  const verdict = first()
  const other = verdict.isOpen ? second() : verdict
  return restored(other.isOpen ? verdict : other, own.from)
}

function weighAtStep<V>(
  forms: Forms<V>,
  site: Site<V>,
  lambda: number,
  standard: Standard,
  budget?: number,
): Verdict<V> {
  const mapOf = <W>({ oracle, to }: View<V, W>): NormalMap<W> => {
    const { space, f, resolvent, problem, work } = oracle
    const [x, Fx] = [site.x, site.Fx].map((v) => work.detach(to(v)))

    const offered = operatorOf(problem.bifunction).derivative
    const derivative = offered && ((at: W, v: W): W => offered(work.detach(at), work.detach(v)))
    return normalMap({ space, F: (y) => f.nearest(y, Fx), derivative, resolvent }, x, Fx, lambda)
  }
  const verdict = weighNormalMap(forms, mapOf, standard, budget)
  const flat = forms.oracle.problem.penalty && !verdict.objection ? forms.flat() : undefined
  const isBalanced = !flat || balancesFaintRows(flat.oracle, flat.to(site.x), lambda, standard.tolerance)
  return isBalanced ? verdict : { ...verdict, objection: 'residual' }
}

/** The point's own size bounds the step, so that its unit has no say. Only a solution at 0, which has none, is given one. */
export function weighByNormalMap<V>(
  forms: Forms<V>,
  { site, found }: Screened<V>,
  standard: Standard,
  budget?: number,
): Verdict<V> {
  const H = forms.oracle.space
  const size = H.norm(site.x)
  const [own, given] = [size || site.size, site.size].map((each) =>
    Math.min(found.step, (normalThrow * each) / site.force),
  )
  const verdict = weighAtStep(forms, site, own, standard, budget)
  if (!verdict.objection || own === given) return verdict
  const zero = Math.max(radiusOf(standard.tolerance) * size, lastDigits * given * site.force)
  return H.norm(verdict.witness ?? site.x) <= zero ? weighAtStep(forms, site, given, standard, budget) : verdict
}
