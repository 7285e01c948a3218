// The output of `solve --json` as a start: read, matched to the unknowns, and moved to another mesh.
import { UsageError } from '../../command/errors.js'
import { amended, type Functions, type LoadedProblem } from '../../file/loaded.js'
import { chained } from '../../linalg/blocks.js'
import type { Vector } from '../../linalg/vector.js'
import { formatCount, formatNumber } from '../../report/numbers.js'
import { isPinned, sidesOf } from '../../space/function/domain.js'
import { gapOf } from '../../space/function/panel/quadrature.js'
import { excerpt } from '../../symbolic/fault.js'

/** What a start needs of the output of `solve --json`. */
export interface EarlierAnswer {
  readonly path: string
  readonly solution: readonly number[]
  readonly variables?: readonly string[]
  /** Along each side. */
  readonly nodes?: readonly (readonly number[])[]
}

function parseJson(text: string): Readonly<Record<string, unknown>> {
  if (text.trim() === '') throw new Error('it is empty')
  try {
    return JSON.parse(text) ?? {}
  } catch {
    throw new Error('it is not JSON; give the output of solve --json or, for a table of numbers, "{file: NAME}"')
  }
}

export function parseAnswer(path: string, text: string): EarlierAnswer {
  const { solution, variables, nodes, rows } = parseJson(text)
  if (!Array.isArray(solution)) {
    throw new Error(`it has ${rows ? 'rows, not one answer' : 'no "solution"'}; give the output of solve --json`)
  }
  const bad = solution.findIndex((value) => !Number.isFinite(value))
  if (bad >= 0) throw new Error(`entry ${bad + 1} of its "solution" is not a finite number`)
  if (nodes !== undefined && nodes !== null) return { path, solution, nodes: sidesIn(nodes, solution.length) }
  if (variables === undefined || variables === null) return { path, solution }
  const areNames =
    Array.isArray(variables) && variables.length > 0 && variables.every((name) => typeof name === 'string')
  if (areNames && variables.length === solution.length) return { path, solution, variables }
  throw new Error('its "variables" must be names, one for each entry of its "solution"')
}

function sidesIn(nodes: unknown, length: number): number[][] {
  const sides = Array.isArray(nodes) && Array.isArray(nodes[0]) ? nodes : [nodes]
  const isSide = (side: unknown): boolean =>
    Array.isArray(side) && side.length > 0 && side.every((t, i) => Number.isFinite(t) && !(t <= side[i - 1]))
  if (sides.every(isSide) && sides.reduce((count, side) => count * side.length, 1) <= length) return sides
  throw new Error('its "nodes" must be rising numbers, one for each value of a function in its "solution"')
}

function mismatch({ path }: EarlierAnswer, reason: string): never {
  throw new UsageError(`--start: ${path} does not fit the problem: ${reason}`)
}

function matchedByName(answer: EarlierAnswer, given: readonly string[], wanted: readonly string[]): Vector {
  const values = new Map(given.map((name, i) => [name, answer.solution[i]]))
  const start = Float64Array.from(
    wanted,
    (name) => values.get(name) ?? mismatch(answer, `it has no value for ${excerpt(name)}`),
  )
  if (given.length === wanted.length) return start
  const known = new Set(wanted)
  const extra = given.find((name) => !known.delete(name)) ?? ''
  return mismatch(answer, `it has a value too many, for ${excerpt(extra)}`)
}

/** No rule leaves more room at an end than this many times the gap between its outermost nodes. */
const mostRoom = 1.5

function requireSameSide(answer: EarlierAnswer, nodes: readonly number[], [a, b]: readonly number[]): void {
  const last = nodes.length - 1
  const fits = (room: number, gap: number): boolean => room === Infinity || (room >= 0 && !(room > mostRoom * gap))
  if (fits(nodes[0] - a, nodes[1] - nodes[0]) && fits(b - nodes[last], nodes[last] - nodes[last - 1])) return
  const [from, to, left, right] = [nodes[0], nodes[last], a, b].map((t) => formatNumber(t))
  mismatch(answer, `its nodes run from ${from} to ${to}, but the interval is [${left}, ${right}]`)
}

/** Straight between the nodes, which keeps a function within its bounds, and level beyond them. */
function between(sides: readonly Vector[], point: readonly number[], at: (k: number) => number): number {
  const [nodes, ...others] = sides
  if (!nodes) return at(0)
  const stride = others.reduce((count, { length }) => count * length, 1)
  const valueAt = (k: number): number => between(others, point.slice(1), (rest) => at(k * stride + rest))
  const k = gapOf(nodes, point[0])
  const share = Math.min(1, (point[0] - nodes[k]) / (nodes[k + 1] - nodes[k]))
  return share > 0 ? valueAt(k) + share * (valueAt(k + 1) - valueAt(k)) : valueAt(k)
}

function interpolated(
  answer: EarlierAnswer,
  nodes: readonly (readonly number[])[],
  { base, graphs }: Functions,
  start: Vector,
): Vector {
  const [{ solution }, sides] = [answer, sidesOf(base)]
  if (nodes.length !== sides.length) mismatch(answer, 'one is on an interval, and the other on a rectangle')
  for (const [axis, { interval }] of sides.entries()) requireSameSide(answer, nodes[axis], interval)
  const count = graphs(start).filter(({ role }) => role === 'unknown').length
  const size = nodes.reduce((all, { length }) => all * length, 1)
  if (solution.length - count * size !== start.length - count * base.dimension)
    mismatch(
      answer,
      `its ${formatCount(solution.length, 'value')} on ${formatCount(size, 'node')} are not those of the unknowns`,
    )
  const grid = nodes.map((side) => Float64Array.from(side))
  // A function in H¹₀ falls to 0 beyond its outermost nodes.
  const fade = (point: readonly number[]): number =>
    sides.reduce((share, side, axis) => {
      const [[a, b], t, given] = [side.interval, point[axis], nodes[axis]]
      return share * Math.min(1, (t - a) / (given[0] - a), (b - t) / (b - given[given.length - 1]))
    }, 1)
  const functions = Array.from({ length: count }, (_, f) =>
    base.sample(
      (...point: number[]) => (isPinned(base) ? fade(point) : 1) * between(grid, point, (k) => solution[f * size + k]),
    ),
  )
  return chained([...functions, Float64Array.from(solution.slice(count * size))])
}

function startFor({ functions, start, variables: wanted }: LoadedProblem, answer: EarlierAnswer): Vector {
  const { solution, variables, nodes } = answer
  if (functions && nodes) return interpolated(answer, nodes, functions, start)
  if (functions) mismatch(answer, 'it has no "nodes", and the unknown is a function')
  if (nodes) mismatch(answer, 'it holds a function, and the unknown is not one')
  if (variables && wanted) return matchedByName(answer, variables, wanted)
  if (solution.length === start.length) return Float64Array.from(solution)
  return mismatch(answer, `it has ${formatCount(solution.length, 'value')} for ${formatCount(start.length, 'unknown')}`)
}

export function startingFromAnswer(loaded: LoadedProblem, answer: EarlierAnswer): LoadedProblem {
  return amended(loaded, (posed) => ({ start: startFor(posed, answer) }))
}
