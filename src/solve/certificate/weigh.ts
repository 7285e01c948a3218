// Chooses how a point that has passed the screen is weighed: by the strongest evidence that can be had.
import type { Forms } from '../linearise/coordinates.js'
import { dearJacobian } from '../linearise/field.js'
import { weighByConditions } from './by-conditions.js'
import { weighByNormalMap } from './by-normal-map.js'
import { weighByValues } from './by-values.js'
import type { Screened } from './screen/screen.js'
import { noVerdict, type Standard, type Verdict } from './verdict.js'

export function weigh<V>(forms: Forms<V>, screened: Screened<V>, standard: Standard): Verdict<V> {
  const { x } = screened.site
  const explicit = forms.explicit()
  const onKink = screened.found.restsOnValues && !explicit?.isLifted && weighByValues(forms, x, standard.tolerance)
  if (onKink) return { ...onKink, isOnKink: true }
  if (!explicit) return weighByNormalMap(forms, screened, standard)
  const { optimality } = explicit
  const { field, conditions } = optimality
  const point = explicit.to(x)
  const cost = field.kind === 'callback' && field.recent() ? 0 : field.cost(point, field.rows(point))
  const quick = cost > dearJacobian ? weighByNormalMap(forms, screened, standard, cost) : noVerdict
  if (!quick.isOpen) return quick
  const verdict = cost < Infinity ? weighByConditions(explicit, point, standard) : quick
  // At a kink or an apex of a curved constraint there need be no multipliers, and only the projection can tell.
  const isUntold = (verdict === noVerdict && !conditions.curves) || (verdict.objection && !optimality.isSmoothAt(point))
  return isUntold ? weighByNormalMap(forms, screened, standard) : verdict
}
