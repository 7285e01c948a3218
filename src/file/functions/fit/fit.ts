// Fits the mesh of a file to its formulas. No refinement finds what no node of its first meshes has touched.

import { unlessRefused } from '../../../space/function/domain.js'
import type { FunctionSpace } from '../../../space/function/function-space.js'
import { isL2, L2OnInterval, type L2Space } from '../../../space/function/lebesgue.js'
import { gapOf } from '../../../space/function/panel/quadrature.js'
import { catchFault, excerpt, refuse, shortNumber, warn } from '../../../symbolic/fault.js'
import type { LoadedProblem } from '../../loaded.js'
import type { StatedDomain } from '../domain.js'
import { type Datum, dataOn, type Range } from './datum.js'
import { type Hidden, hiddenFeatures, scaleOf } from './features.js'

type Options = NonNullable<StatedDomain['options']>
type Missed = Hidden & { readonly datum: Datum }

/** On an unbounded interval, the panels of scale 1 serve data that change on the scales from the first to the second. */
const [leastServed, mostServed] = [0.1, 1000]
/** Away from a feature, each panel ends this many times as far from it as it begins. That leaves about 8 digits. */
const widening = 4
/** The most breakpoints that are added, each of which costs a panel. */
const mostAdded = 256
/** The nodes that a breakpoint may cost the first two meshes of a refinement. */
const nodesPerBreakpoint = 128

function restated(domain: StatedDomain, options: Options): StatedDomain {
  const base = unlessRefused(() =>
    L2OnInterval({ ...options, nodes: options.nodes === 'auto' ? undefined : options.nodes }),
  )
  return base ? { ...domain, base, options } : domain
}

/** An unbounded interval with no scale and no weight takes the shortest scale of its data and states, as a power of 10. */
function withScale(domain: StatedDomain, data: readonly Datum[], posed: LoadedProblem | undefined): StatedDomain {
  const { base, options } = domain
  if (!isL2(base) || !base.core || !options || options.scale !== undefined || options.weight) return domain
  const { centre } = base.core
  const sides = base.interval.filter((end) => !Number.isFinite(end)).map(Math.sign)
  const ofData = data.flatMap((datum) => sides.flatMap((side) => scaleOf(datum, centre, side) ?? []))
  const ofStates = posed?.functions?.stateScales(posed.start).filter((time) => time > 0) ?? []
  const scale = 10 ** Math.round(Math.log10(Math.min(...ofData, ...ofStates)))
  // A state that seems slow may only be one that never settles.
  const isServed = scale >= leastServed && (scale <= mostServed || ofData.length === 0)
  return isServed ? domain : restated(domain, { ...options, scale })
}

function missedBy({ nodes, interval: [a, b] }: FunctionSpace, data: readonly Datum[]): Missed[] {
  const span: Range = [a > -Infinity ? a : nodes[0], b < Infinity ? b : nodes[nodes.length - 1]]
  return data.flatMap((datum) => {
    const hidden = hiddenFeatures(datum, nodes, span)
    return hidden && (hidden.stretches.length > 0 || !hidden.isAll) ? [{ ...hidden, datum }] : []
  })
}

/** The ends of each stretch, and edges that widen from there until the panels of H take over. */
function breakpointsFor({ quadrature: { edges }, interval: [a, b] }: L2Space, missed: readonly Missed[]): number[] {
  const stretches = missed
    .flatMap((each) => each.stretches)
    .sort((one, other) => one[1] - one[0] - (other[1] - other[0]))
  const taken: Range[] = []
  for (const [from, to] of stretches) {
    // The parts of a formula show the same feature as the whole.
    const isKnown = ([start, end]: Range): boolean => start < to && from < end && to - from < widening * (end - start)
    if (!taken.some(isKnown)) taken.push([from, to])
  }
  return taken.flatMap(([from, to]) => {
    const k = gapOf(edges, from)
    const points = [from, to]
    for (let gap = to - from; gap < edges[k + 1] - edges[k]; gap *= widening) points.push(from - gap, to + gap)
    return points.filter((t) => a < t && t < b)
  })
}

/** L² with panels at the features, unless the file gives the count of its nodes. */
function withBreakpoints(domain: StatedDomain, missed: readonly Missed[], maxNodes = Infinity): StatedDomain {
  const { base, options } = domain
  if (!isL2(base) || !options || typeof options.nodes === 'number' || missed.length === 0) return domain
  const added = breakpointsFor(base, missed)
  if (added.length > Math.min(mostAdded, maxNodes / nodesPerBreakpoint) || missed.some(({ isAll }) => !isAll))
    return domain
  // A mesh that is never refined must lose none of its panels to the new ones.
  const kept = domain.isAuto ? Array.from(options.breakpoints ?? []) : base.quadrature.edges.subarray(1, -1)
  return restated(domain, { ...options, breakpoints: [...kept, ...added] })
}

function warnOf({ datum, stretches }: Missed, remedy: string): void {
  const { origin } = datum.formula
  const [from, to] = stretches[0] ?? []
  const place =
    stretches.length > 0 ? ` near t = ${shortNumber(from)}, within about ${(to - from).toExponential(0)}` : ''
  const subject = origin ? excerpt(origin.text()) : 'a formula'
  warn(`no node sees what ${subject} does${place}, so the answer may be wholly wrong; ${remedy}`, origin?.path)
}

/** Poses a file on the mesh that it states, and once more on a better one if its formulas call for that. */
export function posedToFit(stated: StatedDomain, pose: (domain: StatedDomain) => LoadedProblem): LoadedProblem {
  if ('sides' in stated.base) return pose(stated)
  // A mesh that misses the data may even have the file refused.
  const first = catchFault(() => pose(stated))
  const data = dataOn(stated.base.nodes)
  const loaded = first._tag === 'Right' ? first.right : undefined
  const scaled = withScale(stated, data, loaded)
  const missed = missedBy(scaled.base as FunctionSpace, data)
  const fitted = withBreakpoints(scaled, missed, loaded?.functions?.maxNodes)
  // A list of values at the nodes fits no other count of them.
  const second = fitted === stated ? first : catchFault(() => pose(fitted))
  const posed = second._tag === 'Right' ? second : first
  if (posed._tag === 'Left') return refuse(posed.left.message, posed.left.path)
  if (missed.length > 0 && (fitted === scaled || posed === first))
    warnOf(missed[0], isL2(stated.base) ? 'put breakpoints around it' : 'give more nodes')
  return posed.right
}
