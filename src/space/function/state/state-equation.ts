// A differential equation as a map from controls to states, and the costs that depend on both.
import {
  finiteVector,
  requireBetween,
  requireFunction,
  requireKnownKeys,
  requireLength,
} from '../../../argument/checks.js'
import { combineInto, haveSameEntries, type Vector } from '../../../linalg/vector.js'
import { type Chart, chartOf, requireChart } from '../../chart.js'
import { covector } from '../../coordinate-space.js'
import type { HilbertSpace } from '../../hilbert-space.js'
import { adjointPair, type LinearOperator } from '../../operator/linear-operator.js'
import { powerSpace } from '../../product.js'
import { isL2, type L2Space } from '../lebesgue.js'
import { breakdownText } from './march.js'
import { type AtInstant, Motion, type StateDefinition } from './motion.js'
import { stateWeights } from './steps.js'

export type { StateDefinition }

/** ∫ running(t, y, u) dt + final(y), where `final` takes the states at the end of the interval. */
export interface ControlCost {
  /** Its `gradient` lists the partial derivatives in the states, and then in the controls. */
  readonly running?: { readonly value: AtInstant<number>; readonly gradient: AtInstant<ArrayLike<number>> }
  readonly final?: {
    /** Of the states at the end. */
    readonly value: (y: number[]) => number
    /** Its partial derivatives. */
    readonly gradient: (y: number[]) => ArrayLike<number>
  }
}

/** The states as functions of a control. Where the equation has no solution on the whole interval, every number is NaN. */
export interface StateEquation<V> {
  /** Each state at the nodes. */
  readonly states: (u: V) => Vector[]
  /** The states at any time in the interval. */
  readonly statesAt: (u: V, t: number) => Vector
  /** The derivative of `states` at u, with its adjoint. That of a linear equation is the same for every u. */
  readonly derivative: (u: V) => LinearOperator<V, readonly Vector[]>
  /** A function of the control, with its gradient in the control's space, as `minimization` takes it. */
  readonly cost: (terms: ControlCost) => {
    /** The cost of a control. */
    readonly value: (u: V) => number
    /** By the adjoint. */
    readonly gradient: (u: V) => V
  }
  /** Names the state that has no solution, and the time; undefined if all have one. */
  readonly explain: (u: V) => string | undefined
}

/** The coordinates of a control are the values of its functions, one after another, all at the nodes of H. */
function controlsIn<V>(U: HilbertSpace<V>): { chart: Chart<V>; H: L2Space } {
  const chart = chartOf(U)
  const spaces = chart?.leaves.map(({ H }) => H) ?? []
  if (!chart || !spaces.every(isL2))
    throw new TypeError('stateEquation needs a space made by L2(…), or a product of such spaces, as its first argument')
  const [H] = spaces
  if (!spaces.every(({ nodes }) => haveSameEntries(nodes, H.nodes)))
    throw new RangeError('stateEquation: all the controls must have the same nodes')
  if (H.interval[0] === -Infinity) throw new RangeError('stateEquation: the interval must have a start')
  return { chart, H }
}

function costOf<V>(
  chart: Chart<V>,
  { quadrature, interval, dimension: n }: L2Space,
  motionOf: (u: V) => Motion,
  terms: ControlCost,
): ReturnType<StateEquation<V>['cost']> {
  requireKnownKeys('cost', terms, ['running', 'final'])
  const { running, final } = terms ?? {}
  if (!running && !final) throw new TypeError('cost needs { running }, { final } or both')
  for (const [name, term] of Object.entries({ running, final }))
    for (const key of term ? (['value', 'gradient'] as const) : []) requireFunction(`cost: ${name}.${key}`, term?.[key])
  const controls = chart.leaves.length
  const { weights } = quadrature
  const end = stateWeights(quadrature, interval[1])
  const value = (u: V): number => {
    const motion = motionOf(u)
    if (motion.breakdown) return Number.NaN
    let sum = 0
    for (let i = 0; running && i < n; i++) sum += weights[i] * motion.atNode(running.value, i)
    return final ? sum + final.value(motion.statesAt(interval[1])) : sum
  }
  const gradient = (u: V): V => {
    const motion = motionOf(u)
    const states = motion.states.length
    const direct = new Float64Array((states + controls) * n)
    for (let i = 0; running && i < n; i++) {
      const slopes = motion.atNode(running.gradient, i)
      requireLength('cost: running.gradient(t, y, u)', slopes, states + controls)
      for (let k = 0; k < slopes.length; k++) direct[k * n + i] = weights[i] * slopes[k]
    }
    if (final && end) {
      const slopes = requireLength('cost: final.gradient(y)', final.gradient(motion.statesAt(interval[1])), states)
      for (let a = 0; a < states; a++)
        for (const [j, weight] of end.weights.entries()) direct[a * n + end.first + j] += weight * slopes[a]
    }
    const through = motion.adjoint(direct)
    return chart.restore(chart.space.riesz(combineInto(through, 1, through, 1, direct.subarray(states * n))))
  }
  return { value, gradient }
}

/**
 * States that a differential equation, linear or not, gives to each control in U. That is an L² space, or a product of
 * them with the same nodes. A value or a gradient costs O(nodes), and the gradient is exact for the discretised cost.
 */
export function stateEquation<V>(U: HilbertSpace<V>, definition: StateDefinition): StateEquation<V> {
  const { chart, H } = controlsIn(U)
  requireKnownKeys('stateEquation', definition, ['initial', 'rate', 'jacobian'])
  const count = definition?.initial?.length
  if (!(count > 0)) throw new TypeError('stateEquation: initial must be a list, with a number for each state')
  const checked = {
    initial: finiteVector('stateEquation: initial', definition.initial, count),
    rate: requireFunction('stateEquation: rate', definition.rate),
    jacobian: requireFunction('stateEquation: jacobian', definition.jacobian),
  }
  const valuesOf = (u: V): Vector => chart.flatten(u, 'stateEquation: the control')
  let last: Motion | undefined
  const motionOf = (u: V): Motion => {
    const control = valuesOf(u)
    if (!last || !haveSameEntries(last.control, control)) last = new Motion(H.quadrature, checked, control)
    return last
  }
  return {
    states: (u) => motionOf(u).states.map((y) => y.slice()),
    statesAt: (u, t) => {
      requireBetween('statesAt: t', t, ...H.interval, '[]')
      return Float64Array.from(motionOf(u).statesAt(t))
    },
    derivative: (u) => {
      const [motion, Y] = [motionOf(u), powerSpace(H, count)]
      const { space, flatten, restore } = requireChart('stateEquation', Y)
      const slopesOf = (y: readonly Vector[]): Vector => covector(space, flatten(y, 'an element of the codomain'))
      return adjointPair<V, readonly Vector[]>(
        U,
        Y,
        (v) => restore(motion.tangent(valuesOf(v))),
        (y) => chart.restore(chart.space.riesz(motion.adjoint(slopesOf(y)))),
      )
    },
    cost: (terms) => costOf(chart, H, motionOf, terms),
    explain: (u) => {
      const { breakdown } = motionOf(u)
      return breakdown && breakdownText(`y[${breakdown.state}]`, breakdown)
    },
  }
}
