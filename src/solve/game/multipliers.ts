// The multipliers that suit given choices best.

import { chained } from '../../linalg/blocks.js'
import { assemble, forEachEntry, multiply, noEntries } from '../../linalg/matrix.js'
import { stackRows } from '../../linalg/matrix-algebra.js'
import { largest, type Vector } from '../../linalg/vector.js'
import type { OwnRows } from '../../problem/game/own-rows.js'
import type { Priced } from '../../problem/game/priced.js'
import { openProblem } from '../../problem/open-problem.js'
import { AffineInequality, finish } from '../../program/affine-inequality.js'
import { describe } from '../../set/description/conditions.js'
import { type CoordinateSpace, covector } from '../../space/coordinate-space.js'
import { plainWorkspace } from '../../space/workspace.js'
import { balanceOf, damped } from '../linearise/optimality.js'
import { termsOf } from '../linearise/terms.js'

/**
 * x with its multipliers: those with which the constraints that bind, each to within the share `radius` of its terms,
 * best balance F. They come from projecting −F on the cone of the moves that each player may make while the others stay.
 */
export function withMultipliers({ shared, lift }: Priced, own: OwnRows, x: Vector, radius: number): Vector {
  const H = shared.space as CoordinateSpace
  const [z, n] = [lift(x), H.dimension]
  const unpriced = chained([z, new Float64Array(own.count)])
  // Callbacks need be defined only in the shared set.
  if (!shared.set.contains(z, radius)) return unpriced
  const force = covector(H, openProblem(shared, plainWorkspace(H), z).operator(z))
  const { linear, curves, hidden } = describe(shared.set)
  const [B, outward] = [own.ownSlopes(x), hidden?.(z, force) ?? []]
  const first = assemble(own.count + outward.length, n, (put) => {
    forEachEntry(B, put)
    for (const [k, normal] of outward.entries()) for (let j = 0; j < n; j++) put(own.count + k, j, normal[j])
  })
  const normals = stackRows(n, [first, ...(curves ? [curves.jacobian(z)] : []), linear.A])
  const excess = chained([own.values(x), new Float64Array(outward.length), curves?.values(z) ?? new Float64Array(0)])
  if (![force, excess, normals.values].every((values) => Number.isFinite(largest(values)))) return unpriced

  const [levels, terms] = [chained([excess, multiply(linear.A, z)]), termsOf(normals, z)]
  // The others' choices are terms of an own constraint too.
  const further = own.values(x.map((entry, j) => (1 + radius * (j % 2 === 0 ? 1 : 1 / 2)) * entry))
  for (const [k, value] of further.entries()) terms[k] += Math.abs(value - excess[k]) / radius || 0
  const sideOf = (side: number, limits: Vector, at: Vector, sizes: Vector): Vector =>
    limits.map((limit, k) => (side * (limit - at[k]) <= radius * Math.abs(sizes[k]) ? 0 : side * Infinity))
  const least = excess.map((g, k) => (k < own.count && own.isEquation(k) ? g : -Infinity))
  const low = sideOf(-1, chained([least, linear.rowLower]), levels, terms)
  const high = sideOf(1, chained([excess.map((g, k) => (least[k] === g ? g : 0)), linear.rowUpper]), levels, terms)
  const [zero, flat] = [new Float64Array(normals.rows), noEntries(n, n)]
  const balance = balanceOf({ x: z, force, normals, levels: zero }, zero, flat, { low: zero, high: zero })
  const [lower, upper] = [sideOf(-1, linear.lower, z, balance.sizes), sideOf(1, linear.upper, z, balance.sizes)]
  const cone = { lower, upper, A: normals, rowLower: low, rowUpper: high }
  const { point } = finish(new AffineInequality(damped(flat, balance, 1), cone).solve(force, { x: H.zero }))
  return point ? chained([z, point.y.subarray(0, own.count)]) : unpriced
}
