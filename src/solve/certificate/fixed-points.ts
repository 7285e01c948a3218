// A map's fixed points are the solutions of x − Sx = 0, so each map is weighed as that problem.

import type { Vector } from '../../linalg/vector.js'
import type { Forms, View } from '../linearise/coordinates.js'
import { halfDigits } from '../linearise/rounding.js'
import { weighNormalMap } from './by-normal-map.js'
import { type NormalMap, normalMap } from './normal-map/normal-map.js'
import type { Standard, Verdict } from './verdict.js'

/** Far out, an unknown's last digit swallows a move as large as the one that the map makes at the start. */
function swallows<V>({ oracle: { space: H, start }, flat }: Forms<V>, x: V, map: (x: V) => V): boolean {
  const partsOf = (v: V): Vector => flat()?.to(v).map(Math.abs) ?? Float64Array.of(H.norm(v))
  const [sizes, starts, pulls] = [x, start, H.subtract(map(start), start)].map(partsOf)
  return pulls.some((pull, j) => pull > 0 && halfDigits * sizes[j] > starts[j] + pull)
}

/** The solution is isolated if the problem or any of its maps isolates it. */
function withMap<V>(forms: Forms<V>, x: V, map: (x: V) => V, before: Verdict<V>, standard: Standard): Verdict<V> {
  const mapOf = <W>({ oracle: { space }, to, from }: View<V, W>): NormalMap<W> => {
    const F = (w: W): W => space.subtract(w, to(map(from(w))))
    const point = to(x)
    return normalMap({ space, F, resolvent: (z) => z }, point, F(point), 1)
  }
  const { objection, rows, error } = weighNormalMap(forms, mapOf, standard)
  if (error === null && !objection && swallows(forms, x, map)) return { ...before, objection: 'drift' }
  const errors = [before.error, error].filter((each) => each !== null)
  return {
    ...before,
    objection: objection && (objection === 'drift' ? objection : 'fixed-point'),
    rows: Math.max(before.rows, rows),
    error: errors.length > 0 ? Math.min(...errors) : null,
  }
}

/** The verdict on x, once each map has had its say. */
export function withMapsWeighed<V>(forms: Forms<V>, x: V, own: Verdict<V>, standard: Standard): Verdict<V> {
  return forms.oracle.maps.reduce(
    (before, { map }) => (before.objection ? before : withMap(forms, x, map, before, standard)),
    own,
  )
}
