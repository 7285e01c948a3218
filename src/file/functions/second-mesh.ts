// A solution can be smooth where a kernel, or what a report integrates, is not. So those integrals are taken on a second mesh too.
import type { Vector } from '../../linalg/vector.js'
import { unlessRefused } from '../../space/function/domain.js'
import { L2OnInterval, type L2Space } from '../../space/function/lebesgue.js'
import { plainError } from '../../space/function/resolution.js'
import { compileValues, later } from '../../symbolic/compile/compile.js'
import { excerpt } from '../../symbolic/fault.js'
import type { Expr } from '../../symbolic/graph/graph.js'
import type { Mesh } from '../../symbolic/read/mesh/mesh.js'
import { mostNodesForRows, PanelMesh } from '../../symbolic/read/mesh/panel-mesh.js'
import type { Integral, LoadedProblem } from '../loaded.js'
import { carried } from './carried.js'

/** By their place in the file: all the integrals if one has a kernel, and otherwise those under `report`. */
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
