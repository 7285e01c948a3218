// The indices of a model. Each is a node of the graph, so a formula in which one is left free stands for all its values.
import { cached } from '../../../space/memo.js'
import { excerpt, type Path, refuse, suggestion } from '../../fault.js'
import { type Expr, type Index, index, type Node } from '../../graph/graph.js'
import { plainName } from '../text/spelling.js'
import type { Axis } from './axis.js'

const positionsOf = cached(({ labels }: Axis) => new Map(labels?.map((label, k) => [plainName(label), k])))

/** Where a label stands in an index, from 0. */
export function positionIn(axis: Axis, label: string): number | undefined {
  return positionsOf(axis).get(plainName(label))
}

export class Indices {
  constructor(readonly axes: readonly Axis[] = []) {}

  get(name: string): Axis | undefined {
    return this.axes.find((axis) => axis.name === name)
  }

  named(names: readonly string[], path: Path): Axis[] {
    const known = this.axes.map(({ name }) => name)
    const advice = (name: string): string =>
      known.length > 0 ? suggestion(name, known, 'the indices') : 'declare it under indices in a problem file'
    return names
      .map(plainName)
      .map((name) => this.get(name) ?? refuse(`"${excerpt(name)}" is not an index; ${advice(name)}`, path))
  }

  nodeOf(axis: Axis): Index {
    return index(axis.size, `axis ${this.axes.indexOf(axis)}`)
  }

  axisOf(node: Node): Axis | undefined {
    return node.kind === 'index' ? this.axes.find((axis) => this.nodeOf(axis) === node) : undefined
  }

  /** Those that are left free, in the order of their declaration. */
  freeIn(expressions: readonly Expr[]): Axis[] {
    return this.axes.filter((axis) => {
      const node = this.nodeOf(axis)
      return expressions.some((e) => e.indices.includes(node))
    })
  }

  /** Where a label stands, from 0: in the index of this size, or else in the one of which its others are subsets. */
  positionOf(label: string, size?: number): number | undefined {
    const all = this.axes.filter((axis) => positionIn(axis, label) !== undefined)
    const isPartOf = (part: Axis, whole: Axis): boolean =>
      part.size < whole.size && !!part.labels?.every((each) => positionIn(whole, each) !== undefined)
    const fitting = all.filter((axis) => (size ? axis.size === size : !all.some((other) => isPartOf(axis, other))))
    const holders = fitting.length > 0 ? fitting : all
    const [first] = holders.map((axis) => positionIn(axis, label))
    const other = holders.find((axis) => positionIn(axis, label) !== first)
    if (other) {
      refuse(
        `the label ${excerpt(label)} has one place in ${holders[0].name} and another in ${other.name}; compare it with an index, or use it on a name that is declared with its indices`,
      )
    }
    return first
  }
}
