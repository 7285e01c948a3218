// What reading a problem file gives.
import type { Vector } from '../linalg/vector.js'
import type { Problem } from '../problem/problem.js'
import type { CoordinateSpace } from '../space/coordinate-space.js'
import type { Domain } from '../space/function/domain.js'
import type { L2Options, L2Space } from '../space/index.js'
import type { Axis } from '../symbolic/read/model/axis.js'
import type { SolverDefaults } from './format/solver-section.js'

/** Why a problem file was refused. */
export interface ProblemError {
  /** Ready to print: the file, the line, the key, what is wrong and what would be right. */
  readonly message: string
  /** The keys that lead to the fault; positions in lists count from 0. */
  readonly path: readonly (string | number)[]
  /** Counted from 1. */
  readonly line?: number
}

/** How to read a problem file. */
export interface ReadOptions {
  /** The name that messages give the file. */
  readonly fileName?: string
  /** Reads a matrix file, given its path as the problem file has it. Without it, `{ file }` is refused. */
  readonly readFile?: (path: string) => string | Uint8Array
  /** Values in place of those under `where`. Text is read as a number, a list or a formula. */
  readonly where?: Readonly<Record<string, string | number>>
  /** In place of the key `start`, and written as it would be there. */
  readonly start?: string
  /** Accept an objective or a cost that is not pseudoconvex. A solution is then only a stationary point. */
  readonly stationary?: boolean
  /** In place of the key `seed`. */
  readonly seed?: number
  /** A formula with one value, which becomes `measure`. It may use the names under `report`. */
  readonly measure?: string
}

/** @internal A variable or a reported value, with an entry for each combination of its indices, the last fastest. */
export interface Quantity {
  readonly name: string
  readonly axes: readonly Axis[]
  readonly values: Vector
  /** Whether it is made from an integral over the nodes. */
  readonly isIntegral?: boolean
  /** Only of a function, whose `values` run through the nodes last: the same at other points, if its formula allows. */
  readonly at?: (points: readonly (readonly number[])[]) => Vector | undefined
}

/** @internal An unknown function or a state, at a solution. */
export interface Graph {
  readonly name: string
  readonly role: 'unknown' | 'state'
  /** At the nodes. */
  readonly values: Vector
  /** The bounds at the nodes, which may be infinite. Left out where there are none. */
  readonly bounds?: { readonly lower: Vector; readonly upper: Vector }
  /** The value at any point of the domain. It is within the bounds. */
  readonly at: (...point: number[]) => number
}

/** @internal An integral of the file, at the nodes. A number counts as a constant function. */
export interface Integral {
  readonly text: string
  readonly values: (x: Vector) => Vector
  /** The same of the integrand's absolute value. */
  readonly gross: (x: Vector) => Vector
}

/** @internal The unknowns are functions of `base`, end to end, and then any numbers. */
export interface Functions {
  readonly base: Domain
  readonly graphs: (x: Vector) => readonly Graph[]
  readonly numbers: (x: Vector) => readonly Quantity[]
  /** What a mesh must resolve besides the unknowns: the states, and the integrals that are shown. */
  readonly derived: (x: Vector) => readonly (Vector | number)[]
  /** For each state, about the time in which it changes at x. */
  readonly stateScales: (x: Vector) => readonly number[]
  /** Those that a second mesh should confirm, by their place in the file. */
  readonly integrals: () => ReadonlyMap<string, Integral>
  /** What this mesh may have missed at x. */
  readonly warnings: (x: Vector, tolerance: number) => readonly string[]
  /** Whether the file says `nodes: auto`. */
  readonly isAuto: boolean
  readonly maxNodes?: number
  /** The same file on another mesh. */
  readonly on: (base: Domain) => LoadedProblem
}

/** A player of a game. */
export interface LoadedPlayer {
  readonly name: string
  /** The coordinates that the player chooses, counted from 0. */
  readonly controls: readonly number[]
  /** Whether the file gives a cost or a payoff. */
  readonly kind: 'cost' | 'payoff'
  /** That cost or payoff. */
  readonly value: (x: Vector) => number
}

/** A problem file, ready for `solve(problem, { start })`. */
export interface LoadedProblem {
  /** The key that states the problem. `conditions` and `equations` count as `operator`, and `maximize` as `minimize`. */
  readonly kind: 'operator' | 'bifunction' | 'minimize' | 'players' | 'fixedPoints'
  readonly space: CoordinateSpace
  readonly problem: Problem<Vector>
  readonly start: Vector
  /** @internal The point before the start, from the command line. */
  readonly previous?: Vector
  /** The known solution under `exact`. */
  readonly exact?: Vector
  /** The formula of the option `measure`. */
  readonly measure?: (x: Vector) => number
  readonly name?: string
  readonly description?: string
  readonly variables?: readonly string[]
  readonly solver: SolverDefaults
  /** The names under `where` that stand for numbers. */
  readonly constants: Readonly<Record<string, number>>
  /** The function under `minimize` or `maximize`, with its penalty. */
  readonly objective?: (x: Vector) => number
  readonly players?: readonly LoadedPlayer[]
  /** What the file says that may not be what was meant, each with its place. */
  readonly warnings?: readonly string[]
  /** The values under `report`. One with indices is a vector, in which the last index runs fastest. */
  readonly report?: (x: Vector) => Readonly<Record<string, number | Vector>>
  /** What a reader of the solution x should know, such as that it is only a stationary point. */
  readonly remarks?: (x: Vector) => readonly string[]
  /** @internal The same values as `report`, with their indices. In L² one may have a value for each node. */
  readonly reported?: (x: Vector) => readonly Quantity[]
  /** @internal An element cut into the file's variables. Present if any of them has indices. */
  readonly byVariable?: (x: Vector) => readonly Quantity[]
  /** @internal Present in every space of functions. */
  readonly functions?: Functions
  /** Present when the space is L² on an interval. */
  readonly L2?: {
    readonly options: Omit<L2Options, 'nodes'> & { readonly nodes?: number | 'auto' }
    /** Where to stop refining, if an integral of the file costs O(n²). */
    readonly maxNodes?: number
    /** The same file on another discretisation. Throws a RangeError if the file's data do not fit it. */
    readonly on: (H: L2Space) => LoadedProblem
  }
  /** Says which part of which formula is not finite at x, and why; undefined if all are finite. */
  readonly explain: (x: Vector) => string | undefined
}

/** @internal The same file with some members replaced, on every mesh that it is posed on. */
export function amended(
  loaded: LoadedProblem,
  change: (posed: LoadedProblem) => Partial<LoadedProblem>,
): LoadedProblem {
  const { functions } = loaded
  return {
    ...loaded,
    ...change(loaded),
    functions: functions && { ...functions, on: (base) => amended(functions.on(base), change) },
  }
}
