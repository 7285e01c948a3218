// What a mesh may have missed of a file's states and integrals.
import { absolute, dot, type Vector } from '../../linalg/vector.js'
import { unlessRefused } from '../../space/function/domain.js'
import { L2OnInterval, type L2Space } from '../../space/function/lebesgue.js'
import { beyondPanels } from '../../space/function/panel/beyond.js'
import { plainError, resolutionWarning } from '../../space/function/resolution.js'
import { compileValues, later } from '../../symbolic/compile/compile.js'
import { excerpt } from '../../symbolic/fault.js'
import type { Expr } from '../../symbolic/graph/graph.js'
import type { Mesh } from '../../symbolic/read/mesh/mesh.js'
import { mostNodesForRows, PanelMesh } from '../../symbolic/read/mesh/panel-mesh.js'
import type { Graph, Integral, LoadedProblem } from '../loaded.js'
import { carried } from './carried.js'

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

/**
 * A solution can be smooth where a kernel, or what a report integrates, is not. So these are taken on a second mesh too:
 * all the integrals if one has a kernel, and otherwise those under `report`.
 */
export function doubtfulIntegrals(mesh: Mesh): ReadonlyMap<string, Integral> {
  const stated = mesh instanceof PanelMesh ? mesh.integrals : []
  const compiled = (body: () => Expr): Integral['values'] => {
    const values = later(() => compileValues({ length: mesh.size, body: body() }))
    return (x) => values()(x)
  }
  return new Map(
    stated
      .filter(({ origin }) => mesh.hasKernel || origin.path?.[0] === 'report')
      .map(({ origin, value, gross }) => [
        `${origin.path} ${origin.text()}`,
        { text: origin.text(), values: compiled(() => value), gross: compiled(gross) },
      ]),
  )
}

/** The file on twice the nodes, or on half where that is dear. Undefined if its data or its breakpoints do not fit them. */
function onSecondMesh({ L2: stated, functions }: LoadedProblem): LoadedProblem | undefined {
  if (!stated || !functions) return undefined
  const { dimension } = functions.base
  const nodes = 2 * dimension <= mostNodesForRows ? 2 * dimension : Math.ceil(dimension / 2)
  return unlessRefused(() => stated.on(L2OnInterval({ ...stated.options, nodes })))
}

/** A warning for the integral that changes most on a second mesh, if any plainly does. */
export function roughIntegrals(loaded: LoadedProblem, x: Vector, tolerance: number): string[] {
  const { functions } = loaded
  const second = functions?.integrals().size ? onSecondMesh(loaded)?.functions : undefined
  if (!functions || !second) return []
  const [H, other] = [functions.base, second.base] as L2Space[]
  const again = second.integrals()
  const y = carried(functions, x, other)
  let worst = { text: '', share: plainError(H, tolerance) }
  for (const [place, { text, values, gross }] of functions.integrals()) {
    const there = again.get(place)?.values(y)
    if (!there) continue
    // An integrand that vanishes at the solution is all rounding, so it is measured against its size at 0 too.
    const size = Math.max(...[x, x.map(() => 0)].map((point) => H.norm(gross(point)) || 0))
    const share =
      H.distance(
        values(x),
        H.sample((t) => other.evaluate(there, t)),
      ) / size
    if (size > 0 && share > worst.share) worst = { text, share }
  }
  if (!worst.text) return []
  return [
    `The nodes do not resolve ${excerpt(worst.text)}: with ${other.dimension} in place of ${H.dimension} it changes by ` +
      `${worst.share.toExponential(0)} of its size, and what depends on it may change by far more. Use more nodes, or nodes: auto.`,
  ]
}
