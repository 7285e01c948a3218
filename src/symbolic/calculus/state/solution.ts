// States as formulas: one kernel of all that their rates read. By the implicit function theorem its derivative is a
// linear state equation, so that it can be differentiated again.
import type { Vector } from '../../../linalg/vector.js'
import { StepFactors } from '../../../space/function/state/factors.js'
import { solveNonlinear } from '../../../space/function/state/march.js'
import { load } from '../../graph/algebra.js'
import { generate, type Program } from '../../graph/generate.js'
import {
  type Constant,
  constant,
  type Derivative,
  type Expr,
  input,
  isConstant,
  isMoving,
  type Mapped,
  type Node,
  reachable,
  type Table,
  X,
  Y,
  Z,
} from '../../graph/graph.js'
import { listOf, mapTable, replaceNodes, sumOf, tableOf } from '../../graph/tables.js'
import { loadSlopes } from '../derivative.js'
import { Coefficients } from './coefficients.js'
import { linearSolver } from './linear.js'
import { kernelOf, remembering, type StateName, type System, times } from './system.js'
import { numberParts, numbersIn, type TimeGrid } from './time-grid.js'

export interface State extends StateName {
  /** What stands for the state in the rates: a load from an input Z of its own. */
  readonly mark: Expr
  readonly rate: Expr
  readonly initial: Expr
}

/** The nonzero slopes of the rates in the entries of one input. */
interface Slopes {
  readonly rows: number[]
  readonly columns: number[]
  readonly entries: Expr[]
}

/** The rates at one node, with the states as the input X and all else that they read as Y. */
interface LocalRates {
  readonly rates: readonly Expr[]
  readonly reads: readonly Expr[]
  readonly inStates: Slopes
  readonly inReads: Slopes
}

export const isMarked = (node: Node): boolean => (node.inputs & Z) !== 0
const entryOf = (e: Expr): number => (e.args[1] as Constant).value

function slopesOf(rates: readonly Expr[], bit: number): Slopes {
  const all = rates.flatMap((rate, row) =>
    loadSlopes(rate, input(bit, 1)).flatMap(([at, slope]) => (isConstant(slope, 0) ? [] : [{ row, at, slope }])),
  )
  return {
    rows: all.map(({ row }) => row),
    columns: all.map(({ at }) => entryOf(at)),
    entries: all.map(({ slope }) => slope),
  }
}

function localRates(states: readonly State[]): LocalRates {
  const stated = states.map(({ rate }) => rate)
  const calls = reachable(stated, (node) => isMarked(node) && node.kind === 'call')
  const operands = new Set([...stated, ...calls.flatMap(({ args }) => args as Expr[])])
  const reads = [...operands].filter((e) => !isMarked(e) && e.kind !== 'constant')
  const local = new Map<Node, Expr>([
    ...states.map(({ mark }, a) => [mark, load(input(X, states.length), constant(a))] as const),
    ...reads.map((e, c) => [e, load(input(Y, reads.length), constant(c))] as const),
  ])
  const rates = replaceNodes(
    stated,
    (node) => isMarked(node) || local.has(node),
    (node) => local.get(node),
  )
  return { rates, reads, inStates: slopesOf(rates, X), inReads: slopesOf(rates, Y) }
}

/** Local formulas, at these states and coefficients. */
function at(formulas: readonly Expr[], y: readonly Expr[], p: readonly Expr[]): Expr[] {
  return replaceNodes(formulas, isMoving, (node) =>
    node.kind === 'load' ? (node.inputs === X ? y : p)[entryOf(node)] : undefined,
  )
}

/** The source holds the initial values, and then the coefficients. */
function derivativeAt(system: System, local: LocalRates, coefficients: Coefficients, result: Mapped): Derivative {
  const { grid, states } = system
  const { inStates, inReads, reads } = local
  const [y, p] = [grid.functionsIn(result, states), coefficients.in(result.args[0])]
  const [J, B] = [at(inStates.entries, y, p), at(inReads.entries, y, p)]
  const { forward, backward } = linearSolver(system, J)
  return {
    apply: (direction) => {
      const forcing = times(states, B, inReads.rows, inReads.columns, coefficients.along(direction))
      return forward(forcing, numbersIn(direction, states, 0))
    },
    transposed: (adjoint) => {
      const back = backward(grid.functionsIn(adjoint, states))
      const slopes = times(reads.length, B, inReads.columns, inReads.rows, grid.functionsIn(back, states))
      return coefficients.adjoint(numberParts(numbersIn(back, states, states * grid.node.size), 0), slopes)
    },
  }
}

function nonlinearStates(system: System, local: LocalRates, initial: readonly Expr[], hasKinks: boolean): Table {
  const { grid, states, rows, columns } = system
  const marching = { quadrature: grid.quadrature, factors: new StepFactors() }
  const coefficients = new Coefficients(grid.node, local.reads, states)
  const [rates, slopes] = [local.rates, local.inStates.entries].map((all) => generate(sumOf(listOf(all))))
  const p = new Float64Array(local.reads.length)
  const solve = remembering((source, out) => {
    const atNode =
      (program: Program) =>
      (node: number, y: Vector, values: Vector): void => {
        coefficients.read(source, node, p)
        program(y, values, p)
      }
    const f = { states, rows, columns, rates: atNode(rates), slopes: atNode(slopes) }
    return solveNonlinear(marching, f, source.subarray(0, states), out)
  })
  const derivative = (result: Mapped): Derivative => derivativeAt(system, local, coefficients, result)
  const kernel = { ...kernelOf(system, states * grid.node.size, solve, hasKinks), derivative }
  return mapTable(kernel, coefficients.source(numberParts(initial, 0)))
}

/** A state once it is solved. */
export interface Solution {
  /** At each node. */
  readonly values: Table
  readonly rate: Expr
  readonly at: (time: number) => Expr
}

/** The rates may hold the marks of these states, each at the present node alone, and no other input Z. */
export function solveStates(grid: TimeGrid, states: readonly State[], hasKinks: boolean): Solution[] {
  const local = localRates(states)
  const { rows, columns, entries } = local.inStates
  const system = { grid, names: states, states: states.length, rows, columns }
  const initial = states.map((state) => state.initial)
  const zeros = states.map(() => constant(0))
  const all = entries.some((slope) => slope.inputs & X)
    ? nonlinearStates(system, local, initial, hasKinks)
    : linearSolver(system, at(entries, zeros, local.reads)).forward(at(local.rates, zeros, local.reads), initial)
  const tables = grid.functionsIn(all, states.length).map((body) => tableOf({ length: grid.node.size, body }))
  const y = tables.map((table) => load(table, grid.node))
  return at(local.rates, y, local.reads).map((rate, a) => ({
    values: tables[a],
    rate,
    at: (time) => grid.valueAt(tables[a], initial[a], time),
  }))
}
