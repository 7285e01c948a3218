// The states of one control, from a caller's callbacks, and their derivatives in that control.
import { requireLength } from '../../../argument/checks.js'
import { dot, type Vector } from '../../../linalg/vector.js'
import type { Quadrature } from '../panel/quadrature.js'
import { StepFactors } from './factors.js'
import {
  type Breakdown,
  type Dynamics,
  type LinearDynamics,
  type Marching,
  solveAdjoint,
  solveLinear,
  solveNonlinear,
} from './march.js'
import { type Coupling, stateWeights } from './steps.js'

/** A function of the time, the states and the controls' values at that time. */
export type AtInstant<A> = (t: number, y: number[], u: number[]) => A

/** y′ = rate(t, y, u), with y = initial at the start of the interval. */
export interface StateDefinition {
  readonly initial: ArrayLike<number>
  readonly rate: AtInstant<ArrayLike<number>>
  /** A row for each rate: its partial derivatives in the states, and then in the controls. */
  readonly jacobian: AtInstant<ArrayLike<ArrayLike<number>>>
}

function cut(all: Vector, n: number): Vector[] {
  return Array.from({ length: all.length / n }, (_, a) => all.subarray(a * n, (a + 1) * n))
}

function entriesAt(functions: readonly Vector[], node: number): number[] {
  const list: number[] = new Array(functions.length)
  for (let a = 0; a < functions.length; a++) list[a] = functions[a][node]
  return list
}

function listed(y: Vector): number[] {
  const list: number[] = new Array(y.length)
  for (let a = 0; a < y.length; a++) list[a] = y[a]
  return list
}

type Rows = ArrayLike<ArrayLike<number>>

/** The slopes in the states, row by row. */
function writeSquare(rows: Rows, out: Vector): void {
  for (let a = 0, e = 0; a < rows.length; a++) for (let b = 0; b < rows.length; b++) out[e++] = rows[a][b]
}

function fullCoupling(states: number): Coupling {
  const slopes = Array.from({ length: states * states }, (_, e) => e)
  return { states, rows: slopes.map((e) => Math.floor(e / states)), columns: slopes.map((e) => e % states) }
}

/** Its vectors hold the values of each function at the nodes, one function after another. */
export class Motion {
  readonly states: readonly Vector[]
  readonly breakdown: Breakdown | undefined
  private readonly controls: readonly Vector[]
  private readonly n: number

  constructor(
    private readonly quadrature: Quadrature,
    private readonly definition: StateDefinition & { readonly initial: Vector },
    readonly control: Vector,
  ) {
    const { initial, rate } = definition
    this.n = quadrature.nodes.length
    this.controls = cut(control, this.n)
    const f: Dynamics = {
      ...fullCoupling(initial.length),
      rates: (i, y, out) => {
        const given = rate(quadrature.nodes[i], listed(y), entriesAt(this.controls, i))
        requireLength('stateEquation: rate(t, y, u)', given, out.length)
        for (let a = 0; a < out.length; a++) out[a] = given[a]
      },
      slopes: (i, y, out) => writeSquare(this.jacobian(i, listed(y)), out),
    }
    const states = new Float64Array(initial.length * this.n)
    this.breakdown = this.solved((marching) => solveNonlinear(marching, f, initial, states))
    this.states = cut(states, this.n)
  }

  statesAt(t: number): number[] {
    const row = stateWeights(this.quadrature, t)
    return this.states.map((y, a) => (row ? dot(row.weights, y.subarray(row.first)) : this.definition.initial[a]))
  }

  atNode<A>(f: AtInstant<A>, i: number): A {
    return f(this.quadrature.nodes[i], entriesAt(this.states, i), entriesAt(this.controls, i))
  }

  /** How the states change along a direction of the control. */
  tangent(direction: Vector): Vector {
    const { n } = this
    const [states, controls] = [this.states.length, this.controls.length]
    const [given, changes] = [new Float64Array(states * (n + 1)), new Float64Array(states * n)]
    if (this.breakdown) return changes.fill(Number.NaN)
    // The march asks for the slopes at a node before it reads what is given there.
    const J = this.linearised((i, rows) => {
      for (let a = 0; a < states; a++)
        for (let c = 0; c < controls; c++) given[a * n + i] += rows[a][states + c] * direction[c * n + i]
    })
    this.solved((marching) => solveLinear(marching, J, given, changes))
    return changes
  }

  /** The partial derivatives in the control of a function that has these in the states. */
  adjoint(inStates: Vector): Vector {
    const { n } = this
    const [states, controls] = [this.states.length, this.controls.length]
    const [costates, slopes] = [new Float64Array(states * (n + 1)), new Float64Array(controls * n)]
    if (this.breakdown) return slopes.fill(Number.NaN)
    const inControls = new Float64Array(states * controls * n)
    const J = this.linearised((i, rows) => {
      for (let a = 0, k = i; a < states; a++)
        for (let c = 0; c < controls; c++, k += n) inControls[k] = rows[a][states + c]
    })
    this.solved((marching) => solveAdjoint(marching, J, inStates, costates))
    for (let a = 0, k = 0; a < states; a++)
      for (let c = 0; c < controls; c++)
        for (let i = 0; i < n; i++) slopes[c * n + i] += inControls[k++] * costates[a * n + i]
    return slopes
  }

  private solved(solve: (marching: Marching) => Breakdown | undefined): Breakdown | undefined {
    const factors = new StepFactors()
    try {
      return solve({ quadrature: this.quadrature, factors })
    } finally {
      factors.release()
    }
  }

  private jacobian(i: number, y: number[]): Rows {
    const [states, width] = [y.length, y.length + this.controls.length]
    const rows = this.definition.jacobian(this.quadrature.nodes[i], y, entriesAt(this.controls, i))
    if (rows?.length !== states)
      throw new RangeError(`stateEquation: jacobian(t, y, u) must have ${states} rows, one for each state`)
    for (let a = 0; a < states; a++) requireLength('stateEquation: each row of jacobian(t, y, u)', rows[a], width)
    return rows
  }

  /** `visit` sees the whole Jacobian at each node, once, so that the caller's function is called no more than that. */
  private linearised(visit: (node: number, rows: Rows) => void): LinearDynamics {
    const slopes = (i: number, out: Vector): void => {
      const rows = this.jacobian(i, entriesAt(this.states, i))
      visit(i, rows)
      writeSquare(rows, out)
    }
    return { ...fullCoupling(this.states.length), slopes }
  }
}
