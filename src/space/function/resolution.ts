// Warns of a solution that its nodes plainly fail to capture, judged from its own values.
import { largest, type Vector, weightedDot } from '../../linalg/vector.js'
import { chartOf } from '../chart.js'
import { type HilbertSpace, sizeOf } from '../hilbert-space.js'
import { coordinateName, functionBlocks } from '../meaning.js'
import { type Domain, isSobolev, normOfValues, sidesOf, weightsOfValues } from './domain.js'
import type { FunctionSpace } from './function-space.js'
import { isL2, type L2Space } from './lebesgue.js'
import { squaresBeyondPanels } from './panel/beyond.js'
import { fewestForTail, tailErrors, totalError } from './panel/tails.js'
import { leastWeight } from './panel/weight.js'

/** `solved` promises each unknown to this many times the tolerance, so a smaller error is no news. */
const promised = 100
/** Nor, however fine the tolerance, is one that is usual for the kind of mesh. */
const usualErrors = { highOrder: 1e-6, lowOrder: 1e-3, sobolev: 1e-2 }
/** A function that is this small a share of the whole solution may be rounding, which is rough on any mesh. */
const noise = 1e-14

function kindOf(H: Domain): keyof typeof usualErrors {
  if (!isL2(H)) return 'sobolev'
  return H.quadrature.ruleOf(H.quadrature.panels - 1).nodes.length < fewestForTail ? 'lowOrder' : 'highOrder'
}

/** The relative error beyond which a mesh earns a warning. */
export function plainError(H: Domain, tolerance: number): number {
  return Math.max(promised * tolerance, usualErrors[kindOf(H)])
}

/** The error of joining the nodes by lines along a side: a quarter of that of joining every other one. */
function chordError({ nodes }: FunctionSpace, weights: Vector, x: Vector, stride = 1): number {
  const misses = x.map((value, k) => {
    const i = Math.floor(k / stride) % nodes.length
    const share = (nodes[i] - nodes[i - 1]) / (nodes[i + 1] - nodes[i - 1])
    return (value - (1 - share) * x[k - stride] - share * x[k + stride]) / 4 || 0
  })
  return Math.sqrt(weightedDot(weights, misses, misses))
}

/** The error that the values of x suggest, against their own norm. */
function roughnessOf(H: Domain, x: Vector): number {
  const sides = sidesOf(H)
  const error =
    isL2(H) && kindOf(H) === 'highOrder'
      ? totalError(tailErrors(H, x))
      : Math.hypot(...sides.map((side, axis) => chordError(side, weightsOfValues(H), x, sides[axis + 1]?.dimension)))
  return error / normOfValues(H, x)
}

/** A warning if x has a part that counts where the space has no panels, or where its weight has underflowed. */
export function cutOffWarning(H: L2Space, x: Vector, tolerance: number): string | undefined {
  const { weights, quadrature } = H
  const allowed = (Math.max(promised * tolerance, usualErrors.highOrder) * sizeOf(H, x)) ** 2
  const side = squaresBeyondPanels(H, x).findIndex((square) => square > allowed)
  if (side >= 0) {
    const end = Number(quadrature.edges[side * quadrature.panels].toPrecision(3))
    return (
      `The solution has not died away at t = ${end}, where the nodes end, so it may not be square-integrable. If it is, ` +
      'give a breakpoint further out, or refine automatically.'
    )
  }
  const least = leastWeight(largest(weights))
  return weights.reduce((sum, weight, i) => (weight > least ? sum : sum + weight * x[i] * x[i]), 0) > allowed
    ? 'The solution is so large where the weight underflows that its norm cannot be trusted. Shorten the interval.'
    : undefined
}

/** The largest value of x, where each counts less as the weight of the space falls. */
function peakOf({ weights, quadratureWeights }: L2Space, x: Vector): number {
  const densities = weights.map((weight, i) => weight / quadratureWeights[i])
  const densest = largest(densities)
  return largest(x.map((value, i) => value * Math.sqrt(densities[i] / densest)))
}

function otherRemedy(base: Domain): string {
  if (!isL2(base)) return ''
  return `${base.core ? 'give the scale on which it varies, ' : ''}put breakpoints at its kinks, `
}

/** A warning if x, or a function that is part of it, is plainly too rough for the nodes. */
export function resolutionWarning<V>(
  H: HilbertSpace<V>,
  x: V,
  tolerance: number,
  subject = 'The solution',
): string | undefined {
  const chart = chartOf(H)
  const blocks = chart ? functionBlocks(chart.space) : []
  if (!chart || blocks.length === 0) return undefined
  const flat = chart.flatten(x)
  const whole = sizeOf(chart.space, flat)
  const functions = blocks.flatMap(({ from, to, space }) =>
    isL2(space) || isSobolev(space) ? [{ from, base: space, values: flat.subarray(from, to) }] : [],
  )
  const cutOff = functions.map(({ base, values }) => isL2(base) && cutOffWarning(base, values, tolerance)).find(Boolean)
  if (cutOff) return cutOff
  const rough = functions.flatMap(({ from, base, values }) => {
    const isLone = values.length === flat.length
    if (!isLone && !(base.norm(values) > noise * whole)) return []
    // A lone function in L² with small values may be what is left of 0. Its norm cannot tell: that has the unit of t in it.
    const credit = isLone && isL2(base) ? Math.min(1, peakOf(base, values)) : 1
    const error = roughnessOf(base, values)
    const name = coordinateName(chart.space, from).replace(/\([^()]*\)$/, '')
    return credit * error > plainError(base, tolerance) ? [{ name, error, base }] : []
  })
  if (rough.length === 0) return undefined
  const { base, error } = rough.reduce((worst, each) => (each.error > worst.error ? each : worst))
  const where = blocks.length > 1 ? ` in ${rough.map(({ name }) => name).join(', ')}` : ''
  return (
    `${subject} is under-resolved${where}: with ${base.dimension} nodes its discretisation error may be ` +
    `${error.toExponential(0)} or more. Use more nodes, ${otherRemedy(base)}or refine automatically ` +
    '(nodes: auto in a problem file, solveRefined in the library).'
  )
}
