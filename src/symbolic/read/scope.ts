// The names that formulas can use.
import type { Matrix } from '../../linalg/matrix.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import { type Domain, pointOfNode } from '../../space/function/domain.js'
import type { L2Space } from '../../space/function/lebesgue.js'
import { once } from '../../space/memo.js'
import { type Path, refuse, shortNumber } from '../fault.js'
import { add, flatPosition, load } from '../graph/algebra.js'
import { constant, type Expr, type Input, index, input, X, Y } from '../graph/graph.js'
import { entriesOf } from '../graph/tables.js'
import type { Setting } from './builtin/functions.js'
import { GridMesh } from './mesh/grid-mesh.js'
import type { Mesh } from './mesh/mesh.js'
import { PanelMesh } from './mesh/panel-mesh.js'
import { countOf, nameAt } from './model/axis.js'
import { Indices } from './model/indices.js'
import { declared, entryCount, layOut, layOutFunctions, requireName, type Variable } from './names.js'
import { parseFormula, type Syntax } from './text/syntax.js'
import { functionValue, numberValue, type Value, vectorValue } from './values.js'

/** A formula; a number stands for itself. */
export type Formula = string | number

/** What a name can stand for: a formula, a list of formulas, or a matrix. */
export type Definition = Formula | ArrayLike<Formula> | readonly ArrayLike<Formula>[] | Matrix

/** The names that a formula may use besides the unknown. */
export interface FormulaOptions {
  /** Names for the coordinates. */
  readonly variables?: readonly string[]
  /** Named numbers, lists, matrices and formulas. A key such as `f(u, v)` defines a function. */
  readonly where?: Readonly<Record<string, Definition>>
  /** @internal The space of each unknown function. L² on an interval and a rectangle stand for themselves. */
  readonly base?: Domain
  /** @internal Names for the unknown numbers that follow the functions. */
  readonly numbers?: readonly string[]
  /** @internal Of `rand` and `randn`. */
  readonly seed?: number
  /** @internal */
  readonly indices?: Indices
  /** @internal The indices of those keys of `where` that do not show them. */
  readonly over?: ReadonlyMap<string, readonly string[]>
  /** @internal */
  readonly changes?: readonly Change[]
}

/** A new value for one entry of a name, such as `capacity[north]`. */
export interface Change {
  readonly name: string
  readonly entry: string
  readonly value: Formula
}

export interface Named {
  readonly definition: Definition
  readonly parameters?: readonly string[]
  /** The names of its indices. */
  readonly over?: readonly string[]
  readonly path: Path
}

const constants: ReadonlyMap<string, number> = new Map(
  Object.entries({
    pi: Math.PI,
    PI: Math.PI,
    π: Math.PI,
    e: Math.E,
    phi: (1 + Math.sqrt(5)) / 2,
    φ: (1 + Math.sqrt(5)) / 2,
    inf: Infinity,
    Inf: Infinity,
  }),
)

/** Whether a caller's value is of a type that can be a definition. */
export const isDefinition = (value: unknown): boolean =>
  value !== null && ['string', 'number', 'object'].includes(typeof value)

export function isMatrix(definition: Definition): definition is Matrix {
  return typeof definition === 'object' && 'kind' in definition
}

function meshOf(H: CoordinateSpace, holdsFunctions: boolean): Mesh | undefined {
  if ('quadrature' in H) return new PanelMesh(H as L2Space)
  return holdsFunctions || 'sides' in H ? new GridMesh(H as Domain) : undefined
}

/** The names of one problem. Without a space it has constants alone. */
export class Scope implements Setting {
  readonly variables = new Map<string, Variable>()
  readonly indices: Indices
  readonly changes: readonly Change[]
  readonly named = new Map<string, Named>()
  /** The values of names that mean the same wherever they stand. */
  readonly values = new Map<string, Value>()
  readonly mesh?: Mesh
  readonly seed: number
  /** Those given by `supply`. */
  readonly supplied = new Map<string, () => Value>()
  private readonly layout = once(() => [...this.variables.values()])
  private readonly trees = new Map<string, Syntax>()
  /** How much has been read, against the limit. */
  steps = 0

  constructor(
    readonly H: CoordinateSpace | undefined,
    {
      variables = [],
      numbers,
      base,
      where = {},
      indices = new Indices(),
      over,
      changes = [],
      seed = 1,
    }: FormulaOptions,
    /** The names of the inputs, x first. */
    readonly unknowns: readonly string[] = H ? ['x'] : [],
  ) {
    this.indices = indices
    this.changes = changes
    this.seed = seed
    const mesh = H && meshOf(base ?? H, base !== undefined)
    this.mesh = mesh
    const layout = mesh
      ? layOutFunctions({ variables, numbers }, indices, mesh.size)
      : layOut(H ? variables : [], indices)
    if (H && layout.length > 0) this.nameCoordinates(layout, H.dimension)
    for (const key of Object.keys(where)) this.define(key, where[key], ['where', key], over?.get(key))
    for (const { name } of indices.axes) this.requireUnused(name, ['indices', name])
  }

  private nameCoordinates(variables: readonly Variable[], dimension: number): void {
    const count = entryCount(variables)
    if (count !== dimension)
      refuse(
        this.mesh
          ? 'the space holds one function; for several, take a product of spaces'
          : `there are ${count} variables, but the space has dimension ${dimension}`,
        ['variables'],
      )
    for (const [k, variable] of variables.entries()) {
      const { name, axes, nodes } = variable
      const isNumber = this.mesh && !nodes
      const path = isNumber ? ['numbers', k - variables.findIndex((each) => !each.nodes)] : ['variables', k]
      if (this.variables.has(name)) refuse(`"${name}" is named twice`, path)
      if (this.mesh?.names.includes(name)) refuse(`"${name}" is a coordinate already; choose another name`, path)
      if (nodes && axes.length > 0 && this.mesh?.isSobolev)
        refuse('a function in H1 or H10 cannot have indices; give each one a name', path)
      if (this.unknowns.length > 1 && this.unknowns.includes(name)) {
        refuse(`x and y are the two points of a bifunction; give this variable another name`, path)
      }
      this.variables.set(name, variable)
    }
  }

  private requireUnused(name: string, path: Path): void {
    const isUnknown = this.H && this.variables.size === 0 && this.unknowns.includes(name)
    const isCoordinate = this.mesh?.names.includes(name)
    if (this.variables.has(name) || isUnknown || isCoordinate) {
      const role = !isCoordinate ? 'an unknown' : name === 't' ? 'the time' : 'a coordinate'
      refuse(`"${name}" is ${role} already; choose another name`, path)
    }
    if (this.named.has(name) || this.supplied.has(name)) refuse(`"${name}" is defined twice`, path)
  }

  /** `key` is a name, `f(u, v)` or `demand[market]`. */
  define(key: string, definition: Definition, path: Path, given?: readonly string[]): void {
    const { head: whole, over = given } = declared(key)
    const [, head = whole, list] = /^([^(]*)\((.*)\)\s*$/.exec(whole) ?? []
    const name = requireName(head, path)
    const parameters = list?.split(',').map((parameter) => requireName(parameter, path))
    this.requireUnused(name, path)
    if (!isDefinition(definition)) {
      refuse('this must be a number, a formula, a list or a matrix', path)
    }
    // In a space of functions every formula is a function of t, whether or not its key says so.
    this.named.set(name, {
      definition,
      path,
      over,
      parameters: `${parameters}` === `${this.mesh?.names}` ? undefined : parameters,
    })
  }

  /** Gives a name a value that no formula states, as a state has. */
  supply(name: string, path: Path, value: () => Value): void {
    this.requireUnused(name, path)
    this.supplied.set(name, value)
  }

  /** What a name that is not under `where` stands for. */
  given(name: string): Value | undefined {
    const { H, mesh } = this
    if (this.supplied.has(name)) return this.supplied.get(name)?.()
    const length = H?.dimension ?? 1
    const variable = this.variables.get(name)
    if (variable) return this.partOf(variable, X)
    if (this.unknowns.includes(name)) {
      const unknown = input(name === this.unknowns[0] ? X : Y, length)
      return H ? vectorValue(entriesOf(unknown), mesh?.size === length) : numberValue(load(unknown, constant(0)))
    }
    if (mesh?.names.includes(name)) return functionValue(mesh, mesh.point[mesh.names.indexOf(name)])
    if (H && !mesh && name === 'i') return vectorValue({ length, body: add(index(length), constant(1)) }, true)
    if (H && !mesh && name === 'n') return numberValue(constant(length))
    const value = constants.get(name)
    return value === undefined ? undefined : numberValue(constant(value))
  }

  /** The variable's part of the input x or y. In a function its indices are left free. */
  partOf({ first, axes, nodes }: Variable, bit: number): Value {
    const at = (k: Expr): Expr => load(input(bit, this.H?.dimension ?? 1), add(constant(first), k))
    if (nodes)
      return functionValue(
        { size: nodes },
        at(flatPosition([...axes.map((axis) => this.indices.nodeOf(axis)), index(nodes)])),
      )
    if (axes.length === 0) return numberValue(at(constant(0)))
    const length = countOf(axes)
    return { kind: 'vector', entries: { length, body: at(index(length)) }, axes }
  }

  /** Names an entry of an element. */
  nameOf(k: number): string {
    const variable = this.layout().findLast(({ first }) => first <= k)
    const { mesh } = this
    if (!variable && !mesh) return `x[${k + 1}]`
    const { name, axes, first, nodes } = variable ?? { name: 'x', axes: [], first: 0, nodes: mesh?.size }
    if (!mesh || !nodes) return nameAt(name, axes, k - first)
    const point = pointOfNode(mesh.H, (k - first) % nodes).map(shortNumber)
    return `${nameAt(name, axes, Math.floor((k - first) / nodes))}(${point.join(', ')})`
  }

  parsed(text: string): Syntax {
    const tree = this.trees.get(text) ?? parseFormula(text, (name) => this.hasName(name))
    this.trees.set(text, tree)
    return tree
  }

  /** Whether the problem has given this name to something. */
  declares(name: string): boolean {
    return [this.variables, this.named, this.supplied].some((names) => names.has(name)) || !!this.indices.get(name)
  }

  private hasName(name: string): boolean {
    const isParameter = ({ parameters }: Named): boolean => !!parameters?.includes(name)
    return this.declares(name) || this.unknowns.includes(name) || [...this.named.values()].some(isParameter)
  }

  knownNames(): string[] {
    const own = this.mesh?.names ?? (this.H ? ['i', 'n'] : [])
    const indices = this.indices.axes.map(({ name }) => name)
    return [
      ...new Set([
        ...this.variables.keys(),
        ...this.supplied.keys(),
        ...this.named.keys(),
        ...indices,
        ...this.unknowns,
        ...own,
        'pi',
        'e',
      ]),
    ]
  }
}

/** A scope that has a space. */
export type SpaceScope = Scope & { readonly H: CoordinateSpace }

export const unknownOf = ({ H }: SpaceScope, bit = X): Input => input(bit, H.dimension)
