// A jump cannot be resolved by halving panels. So each switch of a bang-bang function is located, and becomes an edge.
import type { Vector } from '../../../linalg/vector.js'
import type { L2Space } from '../../../space/function/lebesgue.js'
import type { Found, Refinement, Runs } from '../refinement.js'
import { stepsInData } from './data-steps.js'
import { SwitchEquations } from './equations.js'
import { Forces, type SwitchSetting } from './forces.js'
import { type Located, locate } from './locate.js'
import { edgesFor, patternOf } from './pattern.js'
import { pulseCuts } from './pulses.js'

export interface Settled<V> extends Found<V, L2Space> {
  /** The edges at which a function switches, in rising order. Those at knots are left out. */
  readonly switches: Vector
  /** How far one may be from the zero of its switching function on this mesh, as a share of the interval. */
  readonly switchError: number
  /** Further edges that the mesh needs, lest it miss a pulse. */
  readonly cuts: () => readonly number[]
  /** Undefined where they cannot be told. */
  readonly forces?: Forces<V>
}

/** The solver may answer located switches with other levels, or other binding constraints, this many times. */
const mostRounds = 8

export function unsettled<V>(found: Found<V, L2Space>): Settled<V> {
  return { ...found, switches: new Float64Array(0), switchError: 0, cuts: () => [] }
}

function withSwitches<V>(
  found: Settled<V>,
  { equations, multipliers, error }: Located<V>,
  setting: SwitchSetting<V>,
): Settled<V> {
  const { edges } = found.stage.space.quadrature
  // With all values at their limits, the nodes leave the multipliers a range. The switches fix them.
  const exact = equations.forces.reported(found.x, equations.binding, multipliers)
  const constraints = found.result.constraints?.map((each, k) =>
    Number.isFinite(exact[k]) ? { ...each, multiplier: exact[k] } : each,
  )
  return {
    ...found,
    result: { ...found.result, constraints },
    switches: Float64Array.from(new Set(equations.switches.map(({ panel }) => edges[panel + 1]))).sort(),
    switchError: error,
    cuts: () => pulseCuts(equations, multipliers, setting),
  }
}

/**
 * Takes turns at locating the switches and at solving on their mesh, until neither changes what the other found. Steps
 * in the data are added to the knots.
 */
export function* settle<V>(
  first: Found<V, L2Space>,
  runs: Refinement<V, L2Space>,
  setting: SwitchSetting<V>,
): Runs<V, Settled<V>> {
  const { knots, stageOn } = setting
  let plain: Settled<V> | undefined
  for (let found = first, round = 0; round < mostRounds; round++) {
    const { stage, x, result } = found
    const forces = result.status === 'solved' || result.status === 'stalled' ? Forces.on(stage, runs) : undefined
    if (!forces) return unsettled(found)
    const binding = forces.bindingAt(x)
    const steps = plain ? [] : stepsInData(forces, x, binding, setting)
    if (steps.length > 0) {
      const stepped = stageOn(
        edgesFor({ controls: [], times: Float64Array.from(steps) }, stage.space.quadrature.edges, knots),
      )
      for (const step of steps) knots.add(step)
      found = yield* runs.solve(stepped, runs.guessFor(stepped))
      continue
    }
    const [here, pattern] = [{ ...unsettled(found), forces }, patternOf(forces, x, binding)]
    plain ??= here
    if (pattern.times.every((time) => knots.has(time))) {
      const cuts = (): number[] => {
        const equations = new SwitchEquations(forces, pattern, x, binding, knots)
        return pulseCuts(equations, equations.fittedMultipliers(), setting)
      }
      return { ...here, cuts }
    }
    const located = locate(forces, x, pattern, binding, setting)
    if (!located) break
    if (located.equations.forces === forces) return withSwitches(here, located, setting)
    found = yield* runs.solve(located.equations.forces.stage, located.equations.x)
  }
  return plain ?? unsettled(first)
}
