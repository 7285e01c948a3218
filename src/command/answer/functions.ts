// The part of an answer that is particular to a space of functions.
import type { Functions, LoadedProblem } from '../../file/loaded.js'
import type { Vector } from '../../linalg/vector.js'
import type { Table } from '../../report/table.js'
import { coordinateNames, pointOfNode, sidesOf } from '../../space/function/domain.js'
import { entryNames, membersOf } from './quantities.js'

/** As in `128 nodes` or `63×63 nodes`. */
export function nodeCount({ base }: Functions): string {
  const counts = sidesOf(base).map(({ dimension }) => dimension.toLocaleString('en-US'))
  return `${counts.join('×')} node${base.dimension === 1 ? '' : 's'}`
}

/** Those of the inner product in L², and otherwise those of an integral. */
const weightsOf = ({ base }: Functions): Vector => base.metric.weights ?? base.quadratureWeights

export function functionData(functions: Functions, x: Vector): object {
  const nodes = sidesOf(functions.base).map((side) => side.nodes)
  const graphs = functions.graphs(x)
  const numbers = functions.numbers(x)
  return {
    nodes: nodes.length === 1 ? nodes[0] : nodes,
    weights: weightsOf(functions),
    // A lone function is `solution` itself.
    functions:
      graphs.length + numbers.length > 1
        ? Object.fromEntries(graphs.map(({ name, values }) => [name, values]))
        : undefined,
    numbers:
      numbers.length > 0
        ? Object.fromEntries(numbers.map(({ name, axes, values }) => [name, axes.length > 0 ? values : values[0]]))
        : undefined,
  }
}

type NodeColumn = readonly [title: string, at: (node: number) => number]

/** A row for each node. A function is a column, and so is a number, the same in every row. */
export function nodeTable({ reported }: LoadedProblem, functions: Functions, x: Vector): Table {
  const { base } = functions
  const ofFunction = ({ name, values }: { name: string; values: Vector }): NodeColumn => [name, (i) => values[i]]
  const others = [...functions.numbers(x), ...(reported?.(x) ?? [])].flatMap((quantity) =>
    quantity.at
      ? membersOf(quantity).map(ofFunction)
      : entryNames(quantity).map((name, k): NodeColumn => [name, () => quantity.values[k]]),
  )
  const columns = [
    ...coordinateNames(base).map((name, axis): NodeColumn => [name, (i) => pointOfNode(base, i)[axis]]),
    ...functions.graphs(x).map(ofFunction),
    ofFunction({ name: 'weight', values: weightsOf(functions) }),
    ...others,
  ]
  return {
    columns: columns.map(([title]) => ({ title })),
    rows: Array.from({ length: base.dimension }, (_, i) => columns.map(([, at]) => at(i))),
  }
}
