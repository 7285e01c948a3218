// How much of a function a panel's polynomial fails to capture, judged from that polynomial's last terms.
import { dot, type Vector } from '../../../linalg/vector.js'
import { cached } from '../../memo.js'
import type { L2Space } from '../lebesgue.js'
import { type PanelRule, panelRule } from './rule.js'

/** A panel with fewer nodes has no coefficients that could be called its last. */
export const fewestForTail = 8

/** The rows that give, at each node, what is lost by a polynomial of two degrees less. */
const tailOf = cached((rule: PanelRule): Vector[] => {
  const lesser = panelRule(rule.nodes.length - 2, false)
  const down = Array.from(lesser.nodes, (t) => rule.valuesAt(t))
  return Array.from(rule.nodes, (t, i) => {
    const up = lesser.valuesAt(t)
    return rule.nodes.map((_, j) => down.reduce((rest, row, k) => rest - up[k] * row[j], Number(i === j)))
  })
})

/** For each panel, the squared norm of the last two terms of the polynomial that x is there. */
export function tailErrors({ quadrature, weights }: L2Space, x: Vector): Vector {
  return new Float64Array(quadrature.panels).map((_, k) => {
    const [rule, first, values] = [quadrature.ruleOf(k), quadrature.firstNodeOf(k), quadrature.onPanel(x, k)]
    if (values.length < fewestForTail) return 0
    return tailOf(rule).reduce((sum, row, i) => sum + weights[first + i] * dot(row, values) ** 2, 0)
  })
}

export function totalError(squares: Vector): number {
  return Math.sqrt(squares.reduce((sum, square) => sum + square, 0))
}
