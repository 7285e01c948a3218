// Several functions of time in one table, one after another.
import type { Quadrature } from '../../../space/function/panel/quadrature.js'
import { stateWeights } from '../../../space/function/state/steps.js'
import { add, load, multiply } from '../../graph/algebra.js'
import { constant, data, type Expr, type Index, index, type Part, type Table } from '../../graph/graph.js'
import { sumOver } from '../../graph/tables.js'

export function numberParts(numbers: readonly Expr[], first: number): Part[] {
  return numbers.map((value, a) => ({ at: constant(first + a), value, over: [] }))
}

export function numbersIn(table: Table, count: number, first: number): Expr[] {
  return Array.from({ length: count }, (_, a) => load(table, constant(first + a)))
}

export class TimeGrid {
  readonly node: Index

  constructor(readonly quadrature: Quadrature) {
    this.node = index(quadrature.nodes.length)
  }

  parts(functions: readonly Expr[]): Part[] {
    return functions.map((value, a) => ({ at: this.place(a), value, over: [this.node] }))
  }

  /** The first `count` functions of a table. */
  functionsIn(table: Table, count: number): Expr[] {
    return Array.from({ length: count }, (_, a) => load(table, this.place(a)))
  }

  valueAt(state: Table, initial: Expr, time: number): Expr {
    const row = stateWeights(this.quadrature, time)
    if (!row) return initial
    const j = index(row.weights.length)
    return sumOver([j], multiply(load(data(row.weights), j), load(state, add(constant(row.first), j))))
  }

  private place(a: number): Expr {
    return add(constant(a * this.node.size), this.node)
  }
}
