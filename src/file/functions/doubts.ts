// What a mesh may have missed of a file's states and integrals.
import { absolute, dot, type Vector } from '../../linalg/vector.js'
import { beyondPanels } from '../../space/function/panel/beyond.js'
import { resolutionWarning } from '../../space/function/resolution.js'
import { compileValues } from '../../symbolic/compile/compile.js'
import { excerpt } from '../../symbolic/fault.js'
import type { Mesh } from '../../symbolic/read/mesh/mesh.js'
import { PanelMesh } from '../../symbolic/read/mesh/panel-mesh.js'
import type { Graph } from '../loaded.js'

/** A smaller share of an integral does not show in the digits that are printed. */
const unseenShare = 1e-8

export function roughStates({ H }: Mesh, graphs: readonly Graph[], tolerance: number): string[] {
  return graphs.flatMap(
    ({ name, role, values }) =>
      (role === 'state' && resolutionWarning(H, values, tolerance, `The state ${name}`)) || [],
  )
}

export function cutIntegrals(mesh: Mesh, x: Vector, tolerance: number): string[] {
  if (!(mesh instanceof PanelMesh)) return []
  const { H, size } = mesh
  return [...mesh.improper].flatMap(([body, origin]) => {
    const valuesAt = compileValues({ length: size, body })
    const f = valuesAt(x).slice()
    const [left, right] = beyondPanels(H, (i) => f[i])
    // An integrand that vanishes at the solution is all rounding, so it is measured against its size at 0 too.
    const sizes = [f, valuesAt(x.map(() => 0))].map((values) => dot(H.quadratureWeights, absolute(values)))
    if (!(left + right > Math.max(tolerance, unseenShare) * Math.max(...sizes.filter(Number.isFinite)))) return []
    const text = excerpt(origin?.text() ?? 'an integral')
    return `The integrand of ${text} has not died away where the nodes end, so the integral may be infinite, or cut short. An integral has no weight but what its formula has.`
  })
}
