// The description of an intersection, a product or a translation, from those of its sets.
import { blockAt, chained, startsOf } from '../../linalg/blocks.js'
import { assemble, forEachEntry, type Matrix, multiply } from '../../linalg/matrix.js'
import { stackRows } from '../../linalg/matrix-algebra.js'
import { minus, type Vector } from '../../linalg/vector.js'
import { type LinearConstraints, noConstraints } from '../../program/constraints.js'
import type { Curves, SmoothConstraints } from '../../program/smooth-constraints.js'
import { type Description, rowCount } from './description.js'

/** Something that concerns only the coordinates from `from` up to `to`. */
interface Placed<A> {
  readonly part: A
  readonly from: number
  readonly to: number
}

/** Parts that each concern all n coordinates. */
export function everywhere<A>(n: number, parts: readonly A[]): Placed<A>[] {
  return parts.map((part) => ({ part, from: 0, to: n }))
}

/** Parts that each concern the next block of coordinates. */
export function sideBySide<A>(parts: readonly A[], starts: readonly number[]): Placed<A>[] {
  return parts.map((part, p) => ({ part, from: starts[p], to: starts[p + 1] }))
}

function stacked(n: number, blocks: readonly Placed<Matrix>[]): Matrix {
  const matrices = blocks.map(({ part }) => part)
  if (matrices.every(({ columns }) => columns === n)) return stackRows(n, matrices)
  const tops = startsOf(matrices.map(({ rows }) => rows))
  return assemble(tops[blocks.length], n, (put) => {
    for (const [k, { part, from }] of blocks.entries()) forEachEntry(part, (i, j, v) => put(tops[k] + i, from + j, v))
  })
}

/** The tightest of the bounds, and all the rows in order. */
export function combineLinear(n: number, all: readonly Placed<LinearConstraints>[]): LinearConstraints {
  const { lower, upper } = noConstraints(n)
  for (const { part, from, to } of all) {
    for (let j = from; j < to; j++) {
      lower[j] = Math.max(lower[j], part.lower[j - from])
      upper[j] = Math.min(upper[j], part.upper[j - from])
    }
  }
  return {
    lower,
    upper,
    A: stacked(
      n,
      all.map((each) => ({ ...each, part: each.part.A })),
    ),
    rowLower: chained(all.map(({ part }) => part.rowLower)),
    rowUpper: chained(all.map(({ part }) => part.rowUpper)),
  }
}

export function combineCurves(n: number, all: readonly Placed<Curves>[]): Curves | undefined {
  if (all.length === 0) return undefined
  if (all.length === 1 && all[0].to - all[0].from === n) return all[0].part
  const starts = startsOf(all.map(({ part }) => part.count))
  return {
    count: starts[all.length],
    values: (x) => chained(all.map(({ part, from, to }) => part.values(x.subarray(from, to)))),
    jacobian: (x) =>
      stacked(
        n,
        all.map(({ part, from, to }) => ({ part: part.jacobian(x.subarray(from, to)), from, to })),
      ),
    hessian: (x, weights) => {
      const blocks: { readonly block: Matrix; readonly from: number }[] = []
      for (const [k, { part, from, to }] of all.entries()) {
        const own = weights.subarray(starts[k], starts[k + 1])
        if (own.every((weight) => weight === 0)) continue
        const block = part.hessian(x.subarray(from, to), own)
        if (!block) return undefined
        blocks.push({ block, from })
      }
      return assemble(n, n, (put) => {
        for (const { block, from } of blocks) forEachEntry(block, (i, j, value) => put(from + i, from + j, value))
      })
    },
  }
}

/** All the parts at once. `labelOf` says which of them a name comes from. */
export function combine(n: number, all: readonly Placed<Description>[], labelOf: (p: number) => string): Description {
  const linear = combineLinear(
    n,
    all.map((each) => ({ ...each, part: each.part.linear })),
  )
  const rowStarts = startsOf(all.map(({ part }) => part.linear.A.rows)).map((start) => n + start)
  const curveStarts = startsOf(all.map(({ part }) => part.curves?.count ?? 0)).map((start) => n + linear.A.rows + start)
  // A bound belongs to the first part that sets it.
  const [lowerOwners, upperOwners] = (['lower', 'upper'] as const).map((key) => {
    const owners = new Int32Array(n).fill(-1)
    for (const [p, { part, from, to }] of all.entries()) {
      for (let j = from; j < to; j++) if (owners[j] < 0 && part.linear[key][j - from] === linear[key][j]) owners[j] = p
    }
    return owners
  })
  const ownerOf = (j: number, side: number): number => (side < 0 ? lowerOwners : upperOwners)[j]
  const locate = (k: number, side: number): [p: number, entry: number] => {
    if (k < n) return [ownerOf(k, side), k - all[ownerOf(k, side)].from]
    const starts = k < curveStarts[0] ? rowStarts : curveStarts
    const p = blockAt(starts, k)
    const { part, from, to } = all[p]
    return [p, to - from + (starts === curveStarts ? part.linear.A.rows : 0) + k - starts[p]]
  }
  const multipliersOf = (p: number, multipliers: Vector): Vector => {
    const { part, from, to } = all[p]
    const own = new Float64Array(to - from + rowCount(part))
    for (let j = from; j < to; j++) {
      const isOwn = (side: number): boolean => !(side * multipliers[j] <= 0) && ownerOf(j, side) === p
      if (isOwn(-1) || isOwn(1)) own[j - from] = multipliers[j]
    }
    own.set(multipliers.subarray(rowStarts[p], rowStarts[p + 1]), to - from)
    own.set(multipliers.subarray(curveStarts[p], curveStarts[p + 1]), to - from + part.linear.A.rows)
    return own
  }
  const hidden: Description['hidden'] = (x, force) =>
    all.flatMap(({ part, from, to }) =>
      (part.hidden?.(x.slice(from, to), force.slice(from, to)) ?? []).map((normal) =>
        chained([new Float64Array(from), normal, new Float64Array(n - to)]),
      ),
    )
  return {
    linear,
    curves: combineCurves(
      n,
      all.flatMap(({ part: { curves }, from, to }) => (curves ? [{ part: curves, from, to }] : [])),
    ),
    nameOf: (k, side) => {
      const [p, entry] = locate(k, side)
      const name = all[p].part.nameOf(entry, side)
      return name && `${labelOf(p)}: ${name}`
    },
    report: (x, multipliers) =>
      all.flatMap(({ part, from, to }, p) =>
        part
          .report(x.subarray(from, to), multipliersOf(p, multipliers))
          .map((each) => ({ ...each, constraint: `${labelOf(p)}: ${each.constraint}` })),
      ),
    hidden: all.some(({ part }) => part.hidden) ? hidden : undefined,
    isOffered: all.some(({ part }) => part.isOffered),
  }
}

export function shiftLinear(
  { lower, upper, A, rowLower, rowUpper }: LinearConstraints,
  shift: Vector,
): LinearConstraints {
  const rowShift = multiply(A, shift)
  const moved = (bounds: Vector, by: Vector): Vector => bounds.map((bound, i) => bound + by[i])
  return {
    lower: moved(lower, shift),
    upper: moved(upper, shift),
    A,
    rowLower: moved(rowLower, rowShift),
    rowUpper: moved(rowUpper, rowShift),
  }
}

export function shiftConstraints({ linear, curves }: SmoothConstraints, shift: Vector): SmoothConstraints {
  return {
    linear: shiftLinear(linear, shift),
    curves: curves && {
      count: curves.count,
      values: (x) => curves.values(minus(x, shift)),
      jacobian: (x) => curves.jacobian(minus(x, shift)),
      hessian: (x, weights) => curves.hessian(minus(x, shift), weights),
    },
  }
}

/** The constraints keep the names that they had before the move. */
export function translate(description: Description, shift: Vector): Description {
  const { nameOf, report, hidden, isOffered } = description
  return {
    ...shiftConstraints(description, shift),
    nameOf,
    report: (x, multipliers) => report(minus(x, shift), multipliers),
    hidden: hidden && ((x, force) => hidden(minus(x, shift), force)),
    isOffered,
  }
}
