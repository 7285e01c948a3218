// sum(e, j, from, to) and integral(e, s, from, to): the two forms that bind a variable.

import { run } from '../compile/generate.js'
import { refuse } from '../fault.js'
import { add, call, choose, gridOf, multiply } from '../graph/algebra.js'
import { constant, type Expr, index } from '../graph/graph.js'
import { bodyOf } from '../graph/tables.js'
import { limits } from '../limits.js'
import type { Mesh } from './integral.js'
import { requireInRange } from './range.js'
import { separatedSum } from './separate.js'
import { describe, eachEntry, isFixed, numberValue, type Value, vectorValue } from './values.js'

/** The value of the summand or the integrand, given that of the bound variable. */
export type Body = (variable: Value) => Value

function requireLimits(ends: readonly Value[]): void {
  if (!ends.every(isFixed)) refuse('a limit may not depend on the unknown')
}

function exprOf(value: Value, length?: number): Expr {
  if (value.kind === 'number') return value.expr
  if (value.kind === 'vector' && value.entries.length === (length ?? value.entries.length)) return bodyOf(value.entries)
  return refuse(`this needs a number or a function of t, but gets ${describe(value)}`)
}

export function boundSum(body: Body, ends: readonly Value[], level: number): Value {
  requireLimits(ends)
  const [lows, highs] = ends.map((end) => {
    requireInRange(exprOf(end))
    return run(gridOf(exprOf(end)))
  })
  if (!lows.every(Number.isInteger) || !highs.every(Number.isInteger))
    refuse('the limits of a sum must be whole numbers')
  const first = lows.reduce((a, b) => Math.min(a, b))
  const size = highs.reduce((a, b) => Math.max(a, b)) - first + 1
  if (size < 1) return numberValue(constant(0))
  if (size > limits.dimension) refuse(`a sum may have at most ${limits.dimension} terms`)
  const along = index(size, level)
  const j = add(along, constant(first))
  return eachEntry([body(numberValue(j)), ...ends], (term, from, to) => {
    if (from.kind === 'constant' && to.kind === 'constant') {
      requireInRange(term)
      return separatedSum(term, along)
    }
    const counts = multiply(call('atMost', from, j), call('atMost', j, to))
    requireInRange(choose(counts, term, constant(0)))
    return separatedSum(term, along, counts)
  })
}

/** Without a variable of its own, an integral runs over t. */
export function boundIntegral(mesh: Mesh, body: Body | Value, ends: readonly Value[], level: number): Value {
  requireLimits(ends)
  const { size } = mesh
  const along = index(size, level)
  let varies = ends.some((end) => end.kind === 'vector')
  const integrand = (s: Expr): Expr => {
    if (typeof body !== 'function') return mesh.valueAt(exprOf(body, size), index(size), s)
    const value = body(numberValue(s))
    varies ||= value.kind === 'vector'
    return exprOf(value, size)
  }
  const bounds = ends.map((end) => exprOf(end, size))
  const result = mesh.integral(integrand, along, bounds)
  return varies ? vectorValue({ length: size, body: result }, true) : numberValue(result)
}

/** f(time), for a function of t. */
export function evaluateAt(mesh: Mesh, f: Value, time: Value, origin: Parameters<Mesh['valueAt']>[3]): Value {
  if (!isFixed(time))
    refuse('the time at which a function is taken may not depend on the unknown; for a product write *')
  exprOf(time, mesh.size)
  return eachEntry([time], (t) => mesh.valueAt(exprOf(f, mesh.size), index(mesh.size), t, origin))
}
