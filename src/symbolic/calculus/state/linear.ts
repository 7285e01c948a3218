// The linear state equation y′ = Jy + g, and its adjoint. Their derivatives, in J too, are equations of the same two kinds.
import { StepFactors } from '../../../space/function/state/factors.js'
import { solveAdjoint, solveLinear } from '../../../space/function/state/march.js'
import { add, call } from '../../graph/algebra.js'
import type { Derivative, Expr, Kernel, Mapped, Table } from '../../graph/graph.js'
import { linearKernel } from '../../graph/kernels.js'
import { mapTable } from '../../graph/tables.js'
import { Coefficients } from './coefficients.js'
import { kernelOf, remembering, type Solve, type System, times } from './system.js'
import { numberParts, numbersIn } from './time-grid.js'

type Functions = readonly Expr[]

interface LinearSolver {
  /** The states. */
  readonly forward: (g: Functions, initial: readonly Expr[]) => Table
  /** Its transpose: from slopes in the states to those in g, and then those in the initial values. */
  readonly backward: (h: Functions) => Table
}

const sums = (a: Functions, b: Functions): Expr[] => a.map((each, k) => add(each, b[k]))

/** The slopes in the entries of J, from the costates p and the states y. */
function outer({ rows, columns }: System, p: Functions, y: Functions): Expr[] {
  return rows.map((a, e) => call('chain', p[a], y[columns[e]]))
}

function forwardDerivative(system: System, J: Coefficients, result: Mapped): Derivative {
  const { grid, states, rows, columns } = system
  const { forward, backward } = linearSolver(system, J.in(result.args[0]))
  const [y, length] = [grid.functionsIn(result, states), result.length]
  return {
    apply: (direction) => {
      const g = sums(grid.functionsIn(direction, states), times(states, J.along(direction), rows, columns, y))
      return forward(g, numbersIn(direction, states, length))
    },
    transposed: (adjoint) => {
      const back = backward(grid.functionsIn(adjoint, states))
      const p = grid.functionsIn(back, states)
      return J.adjoint([...grid.parts(p), ...numberParts(numbersIn(back, states, length), length)], outer(system, p, y))
    },
  }
}

function backwardDerivative(system: System, J: Coefficients, result: Mapped): Derivative {
  const { grid, states, rows, columns } = system
  const { forward, backward } = linearSolver(system, J.in(result.args[0]))
  const p = grid.functionsIn(result, states)
  return {
    apply: (direction) =>
      backward(sums(grid.functionsIn(direction, states), times(states, J.along(direction), columns, rows, p))),
    transposed: (adjoint) => {
      const initial = numbersIn(adjoint, states, states * grid.node.size)
      const y = grid.functionsIn(forward(grid.functionsIn(adjoint, states), initial), states)
      return J.adjoint(grid.parts(y), outer(system, p, y))
    },
  }
}

/** `slopes` are the entries of J. */
export function linearSolver(system: System, slopes: Functions): LinearSolver {
  const { grid, states, rows, columns } = system
  const length = states * grid.node.size
  const [ahead, back] = [length + states, length].map((reserved) => new Coefficients(grid.node, slopes, reserved))
  const kernel = (
    solver: typeof solveLinear,
    J: Coefficients,
    size: number,
    derivative: typeof forwardDerivative,
  ): Kernel => {
    const marching = { quadrature: grid.quadrature, factors: new StepFactors() }
    const solve: Solve = (source, out) =>
      solver(marching, { states, rows, columns, slopes: (node, at) => J.read(source, node, at) }, source, out)
    if (J.areFixed) return kernelOf(system, size, solve)
    return { ...kernelOf(system, size, remembering(solve)), derivative: (result) => derivative(system, J, result) }
  }
  const pair = [
    kernel(solveLinear, ahead, length, forwardDerivative),
    kernel(solveAdjoint, back, length + states, backwardDerivative),
  ] as const
  const forward = ahead.areFixed ? linearKernel(...pair) : pair[0]
  const backward = forward.transposed?.() ?? pair[1]
  return {
    forward: (g, initial) => mapTable(forward, ahead.source([...grid.parts(g), ...numberParts(initial, length)])),
    backward: (h) => mapTable(backward, back.source(grid.parts(h))),
  }
}
