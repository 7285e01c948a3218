// A part of a file's formulas that depends on t alone. Unlike the rest, it is known between the nodes too.
import type { Vector } from '../../../linalg/vector.js'
import { type Call, type Node, nodesSoFar, reachable } from '../../../symbolic/graph/graph.js'
import { applyOperation, type OperationName } from '../../../symbolic/graph/operations.js'

export type Range = readonly [least: number, most: number]

/** Where an operation may be least or greatest, as one argument runs through a range. Between these it is monotone. */
function turningPoints(name: OperationName, [least, most]: Range, [period]: Range = [1, 1]): number[] {
  if (least === most) return [least]
  const next = (step: number): number => step * (Math.floor(least / step) + 1)
  const inner =
    name === 'sin' || name === 'cos'
      ? [0, 1, 2, 3].map((quarter) => next(Math.PI / 2) + (quarter * Math.PI) / 2)
      : name === 'mod'
        ? [next(period), next(period) * (1 - Number.EPSILON)]
        : [0]
  return [least, most, ...inner.filter((point) => least < point && point < most)]
}

/** Values that are undefined are left out. */
function rangeOfCall(name: OperationName, args: readonly Range[]): Range {
  const corners = args.reduce<number[][]>(
    (all, arg) => all.flatMap((corner) => turningPoints(name, arg, args[1]).map((point) => [...corner, point])),
    [[]],
  )
  const values = corners.map((corner) => applyOperation(name, corner)).filter((value) => !Number.isNaN(value))
  return values.length > 0 ? [Math.min(...values), Math.max(...values)] : [Number.NaN, Number.NaN]
}

export class Datum {
  /** Its operations, each after its arguments. */
  private readonly steps: readonly Call[]

  constructor(readonly formula: Call) {
    this.steps = reachable([formula], (node) => node.kind === 'call') as Call[]
  }

  at(t: number): number {
    return this.fold(t, (value) => value, applyOperation)
  }

  /** By interval arithmetic, so it may be far too wide until the times are close. */
  over(from: number, to: number): Range {
    return this.fold<Range>([from, to], (value) => [value, value], rangeOfCall)
  }

  private fold<A>(time: A, ofNumber: (value: number) => A, apply: (name: OperationName, args: A[]) => A): A {
    const known = new Map<Node, A>()
    const of = (node: Node): A => (node.kind === 'constant' ? ofNumber(node.value) : (known.get(node) ?? time))
    for (const step of this.steps) known.set(step, apply(step.name, step.args.map(of)))
    return of(this.formula)
  }
}

/** Each datum is evaluated by itself, so all of them together may have only so many operations. */
const mostOperations = 2000

/** The data in all that has just been read on these nodes, each after its own parts. */
export function dataOn(nodes: Vector): Datum[] {
  const sizes = new Map<Node, number>()
  const data: Datum[] = []
  let operations = 0
  for (const node of nodesSoFar()) {
    const [table] = node.args
    if (node.kind === 'constant' || (node.kind === 'load' && table.kind === 'data' && table.values === nodes))
      sizes.set(node, 0)
    const parts = node.args.map((arg) => sizes.get(arg))
    // With two indices it is a kernel, in t and in a variable of integration.
    if (node.kind !== 'call' || node.indices.length !== 1 || !parts.every((part) => part !== undefined)) continue
    const size = parts.reduce((sum, part) => sum + part, 1)
    const isMultiple = node.name === 'negate' || (node.name === 'multiply' && node.args[0].kind === 'constant')
    const isShift =
      (node.name === 'add' || node.name === 'subtract') && node.args.some(({ kind }) => kind === 'constant')
    sizes.set(node, size)
    // What only scales or shifts another has the same features.
    if (isMultiple || isShift || operations + size > mostOperations) continue
    operations += size
    data.push(new Datum(node))
  }
  return data
}
