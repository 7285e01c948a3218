// Starting from a point that was found before.
import type { LoadedProblem } from '../file/index.js'
import type { Vector } from '../linalg/vector.js'
import { formatCount, formatNumber } from '../report/numbers.js'
import type { L2Space } from '../space/index.js'
import { excerpt } from '../symbolic/fault.js'
import { UsageError } from './output.js'

/** What a start needs of the output of `solve --json`. */
export interface EarlierAnswer {
  readonly path: string
  readonly solution: readonly number[]
  readonly variables?: readonly string[]
  readonly nodes?: readonly number[]
}

/** The same file with another start, on every mesh that it is posed on. */
export function startingAt(loaded: LoadedProblem, startOf: (posed: LoadedProblem) => Vector): LoadedProblem {
  const { L2 } = loaded
  return { ...loaded, start: startOf(loaded), L2: L2 && { ...L2, on: (H) => startingAt(L2.on(H), startOf) } }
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
  const beside = <T>(
    key: string,
    list: unknown,
    wanted: string,
    holds: (item: T, i: number, all: T[]) => boolean,
  ): T[] | undefined => {
    if (list === undefined || list === null) return undefined
    if (Array.isArray(list) && list.length === solution.length && list.length > 0 && list.every(holds)) return list
    throw new Error(`its "${key}" must be ${wanted}, one for each entry of its "solution"`)
  }
  return {
    path,
    solution,
    variables: beside<string>('variables', variables, 'names', (name) => typeof name === 'string'),
    nodes: beside<number>('nodes', nodes, 'rising numbers', (t, i, all) => Number.isFinite(t) && !(t <= all[i - 1])),
  }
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

/** Straight between the nodes, which keeps a function within its bounds, and level beyond them. */
function interpolated(answer: EarlierAnswer, nodes: readonly number[], H: L2Space): Vector {
  const [{ solution }, [a, b], last] = [answer, H.interval, nodes.length - 1]
  // Every rule leaves less room at an end than between its outermost nodes.
  const [before, after] = [nodes[0] - a, b - nodes[last]]
  if (before < 0 || after < 0 || before > nodes[1] - nodes[0] || after > nodes[last] - nodes[last - 1]) {
    const [from, to, left, right] = [nodes[0], nodes[last], a, b].map((t) => formatNumber(t))
    mismatch(answer, `its nodes run from ${from} to ${to}, but the interval is [${left}, ${right}]`)
  }
  let k = 0
  return H.nodes.map((t) => {
    while (k < last && nodes[k + 1] <= t) k++
    if (k === last || t <= nodes[k]) return solution[k]
    return solution[k] + ((t - nodes[k]) / (nodes[k + 1] - nodes[k])) * (solution[k + 1] - solution[k])
  })
}

export function startingFromAnswer(loaded: LoadedProblem, answer: EarlierAnswer): LoadedProblem {
  const { solution, variables, nodes } = answer
  return startingAt(loaded, ({ L2, space, variables: wanted }) => {
    if (L2 && nodes) return interpolated(answer, nodes, space as L2Space)
    if (L2) mismatch(answer, 'it has no "nodes", and the unknown is a function')
    if (nodes) mismatch(answer, 'it holds a function, and the unknown is not one')
    if (variables && wanted) return matchedByName(answer, variables, wanted)
    if (solution.length === space.dimension) return Float64Array.from(solution)
    return mismatch(
      answer,
      `it has ${formatCount(solution.length, 'value')} for ${formatCount(space.dimension, 'unknown')}`,
    )
  })
}
