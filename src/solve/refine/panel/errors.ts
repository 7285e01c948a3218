// The errors of a solution in L², as squares for each panel. Each function counts against its own size.
import type { Vector } from '../../../linalg/vector.js'
import type { L2Space } from '../../../space/function/lebesgue.js'
import { squaresBeyondPanels } from '../../../space/function/panel/beyond.js'
import { gapOf } from '../../../space/function/panel/quadrature.js'
import { tailErrors, totalError } from '../../../space/function/panel/tails.js'
import { changeOfNumbers, type Part } from '../parts.js'
import type { Settled } from '../switch/settle.js'
import { canHalve, lengthAt } from './edges.js'

/** The gap between a panel's outer Gauss node and its edge is about this share of that node's weight. */
const outerGap = 0.4
/** Where a panel is too narrow to be halved, no finer mesh shows its error. That is taken as so many times its last terms. */
const stuckAllowance = 4

/**
 * The squared norm of what may hide between each panel's outer nodes and its edges. A kink there leaves both neighbours
 * smooth, but they fail to meet. At `jumps` they need not.
 */
function seamErrors({ quadrature, weights }: L2Space, x: Vector, jumps: ReadonlySet<number>): Vector {
  const errors = new Float64Array(quadrature.panels)
  for (let k = 1; k < quadrature.panels; k++) {
    if (jumps.has(quadrature.edges[k])) continue
    const square = outerGap * (quadrature.endValue(x, k - 1, 1) - quadrature.endValue(x, k, -1)) ** 2
    errors[k - 1] += square * weights[quadrature.firstNodeOf(k) - 1]
    errors[k] += square * weights[quadrature.firstNodeOf(k)]
  }
  return errors
}

/** For each panel of the coarse space, the squared distance between x there and y in the fine space. Beyond its panels, x is 0. */
function differences(coarse: L2Space, x: Vector, fine: L2Space, y: Vector): Vector {
  const squares = new Float64Array(coarse.quadrature.panels)
  const { edges } = coarse.quadrature
  fine.nodes.forEach((t, i) => {
    const before = t < edges[0] || t > edges[edges.length - 1] ? 0 : coarse.evaluate(x, t)
    squares[gapOf(edges, t)] += fine.weights[i] * (y[i] - before) ** 2
  })
  return squares
}

function relative(squares: Vector, { sizeFor }: Part): Vector {
  const size = sizeFor(totalError(squares))
  return squares.map((square) => square && square / size / size)
}

function sum(terms: readonly Vector[]): Vector {
  return terms.reduce((all, term) => all.map((value, k) => value + term[k]))
}

/** What the values on one mesh suggest. */
export function roughnessOf<V>({ stage: { space }, parts, switches }: Settled<V>, knots: ReadonlySet<number>): Vector {
  const jumps = new Set([...knots, ...switches])
  return sum(
    parts().functions.map((part) =>
      relative(sum([tailErrors(space, part.values), seamErrors(space, part.values, jumps)]), part),
    ),
  )
}

/** Derived functions with this relative roughness are no more than noise to a solver that fails. */
const plainRoughness = 1e-2

/** Whether a derived function is not finite or, after a run that failed, plainly too rough for the mesh. */
export function areDerivedLost<V>({ stage, parts, result }: Settled<V>): boolean {
  const { space, offsets, derived } = stage
  if (!derived) return false
  const share = result.status === 'solved' ? Infinity : plainRoughness
  return parts()
    .functions.slice(offsets.length)
    .some(
      ({ values }) =>
        !values.every(Number.isFinite) || totalError(tailErrors(space, values)) > share * space.norm(values),
    )
}

/** The farthest that a switch has moved, as a share of the interval. */
function changeOfSwitches<V>(coarse: Settled<V>, { switches, stage }: Settled<V>): number {
  return switches.reduce((most, time) => {
    const k = gapOf(coarse.switches, time)
    const move = Math.min(...[k, k + 1].map((near) => Math.abs(time - (coarse.switches[near] ?? Infinity))))
    return Math.max(most, Math.min(1, move / lengthAt(stage.space, time)))
  }, 0)
}

/** What a finer mesh shows. The error of the switches is nowhere in particular, and is spread evenly. */
export function errorsBetween<V>(coarse: Settled<V>, fine: Settled<V>, knots: ReadonlySet<number>): Vector {
  const { space } = coarse.stage
  const { edges, panels } = space.quadrature
  const jumps = new Set([...knots, ...(fine.switches.length > 0 ? coarse.switches : [])])
  const spread = changeOfSwitches(coarse, fine)
  const ofFunctions = fine.parts().functions.map((part, f) => {
    const { values } = coarse.parts().functions[f]
    const stuck = tailErrors(space, values).map((square, k) => (canHalve(edges, k) ? 0 : stuckAllowance ** 2 * square))
    const changes = differences(space, values, fine.stage.space, part.values)
    return relative(sum([changes, seamErrors(space, values, jumps), stuck]), part)
  })
  return sum([...ofFunctions, new Float64Array(panels).fill(spread ** 2 / panels)])
}

/** What it costs that the panels end: what those of `wide`, which reach further, change, and what even they leave out. */
export function cutOffError<V>(coarse: Settled<V>, wide: Settled<V>): number {
  const ofNumbers = changeOfNumbers(coarse.parts(), wide.parts())
  const { space, offsets } = wide.stage
  const ofUnknowns = wide
    .parts()
    .functions.slice(0, offsets.length)
    .map((part, f) => {
      const changes = differences(coarse.stage.space, coarse.parts().functions[f].values, space, part.values)
      return relative(Float64Array.from([...changes, ...squaresBeyondPanels(space, part.values)]), part)
    })
  return Math.hypot(ofNumbers, totalError(sum(ofUnknowns)))
}
