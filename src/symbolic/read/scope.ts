// The names that formulas can use.
import type { Matrix } from '../../linalg/matrix.js'
import type { CoordinateSpace } from '../../space/coordinate-space.js'
import type { L2Space } from '../../space/function/lebesgue.js'
import { excerpt, type Path, refuse } from '../fault.js'
import { add, load } from '../graph/algebra.js'
import { constant, data, index, input, X, Y } from '../graph/graph.js'
import { type Entries, entriesOf } from '../graph/tables.js'
import type { Setting } from './functions.js'
import { Mesh } from './integral.js'
import { plainName } from './spelling.js'
import { parseFormula, type Syntax } from './syntax.js'
import { numberValue, type Value, vectorValue } from './values.js'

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
}

export interface Named {
  readonly definition: Definition
  readonly parameters?: readonly string[]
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

const reserved = [
  'mod',
  'to',
  'in',
  'and',
  'xor',
  'or',
  'not',
  'true',
  'false',
  'null',
  'undefined',
  'NaN',
  'Infinity',
  'end',
]

function requireName(text: string, path: Path): string {
  const name = plainName(text)
  if (!/^[a-zA-Z_À-ÖØ-öø-ʯͰ-Ͽ][\wÀ-ÖØ-öø-ʯͰ-Ͽ]*$/.test(name)) {
    refuse(
      `"${excerpt(text)}" cannot be a name: use Latin or Greek letters, digits and _, starting with a letter`,
      path,
    )
  }
  return reserved.includes(name)
    ? refuse(`"${name}" is a word of the formula language; choose another name`, path)
    : name
}

export function isMatrix(definition: Definition): definition is Matrix {
  return typeof definition === 'object' && 'kind' in definition
}

/** The names of one problem. Without a space it has constants alone. */
export class Scope implements Setting {
  readonly variables = new Map<string, number>()
  readonly named = new Map<string, Named>()
  /** The values of names that mean the same wherever they stand. */
  readonly values = new Map<string, Value>()
  readonly mesh?: Mesh
  readonly measure?: Entries
  private readonly trees = new Map<string, Syntax>()
  /** How much has been read, against the limit. */
  steps = 0

  constructor(
    readonly H: CoordinateSpace | undefined,
    { variables = [], where = {} }: FormulaOptions,
    /** The names of the inputs, x first. */
    readonly unknowns: readonly string[] = H ? ['x'] : [],
  ) {
    if (H && 'quadrature' in H) {
      this.mesh = new Mesh(H as L2Space)
      this.measure = entriesOf(data((H as L2Space).quadratureWeights))
    }
    if (H && variables.length > 0) this.nameCoordinates(variables, H.dimension)
    for (const key of Object.keys(where)) this.define(key, where[key])
  }

  private nameCoordinates(variables: readonly string[], dimension: number): void {
    if (this.mesh) refuse('in L² the unknown is the function x, and there are no variables to name', ['variables'])
    if (variables.length !== dimension) {
      refuse(`there are ${variables.length} variables, but the space has dimension ${dimension}`, ['variables'])
    }
    for (const [k, text] of variables.entries()) {
      const name = requireName(text, ['variables', k])
      if (this.variables.has(name)) refuse(`"${name}" is named twice`, ['variables', k])
      if (this.unknowns.length > 1 && this.unknowns.includes(name)) {
        refuse(`x and y are the two points of a bifunction; give this variable another name`, ['variables', k])
      }
      this.variables.set(name, k)
    }
  }

  private define(key: string, definition: Definition): void {
    const path = ['where', key]
    const [, head = key, list] = /^([^(]*)\((.*)\)\s*$/.exec(key) ?? []
    const name = requireName(head, path)
    const parameters = list?.split(',').map((parameter) => requireName(parameter, path))
    const isUnknown = this.H && this.variables.size === 0 && this.unknowns.includes(name)
    if (this.variables.has(name) || isUnknown || (this.mesh && name === 't')) {
      refuse(`"${name}" is ${name === 't' && this.mesh ? 'the time' : 'an unknown'} already; choose another name`, path)
    }
    if (this.named.has(name)) refuse(`"${name}" is defined twice`, path)
    if (definition === null || !['string', 'number', 'object'].includes(typeof definition)) {
      refuse('this must be a number, a formula, a list or a matrix', path)
    }
    // In L² every formula is a function of t, whether or not its key says so.
    this.named.set(name, {
      definition,
      path,
      parameters: this.mesh && `${parameters}` === 't' ? undefined : parameters,
    })
  }

  /** What a name that is not under `where` stands for. */
  given(name: string): Value | undefined {
    const { H, mesh } = this
    const length = H?.dimension ?? 1
    const coordinate = this.variables.get(name)
    if (coordinate !== undefined) return numberValue(load(input(X, length), constant(coordinate)))
    if (this.unknowns.includes(name)) {
      const unknown = input(name === this.unknowns[0] ? X : Y, length)
      return H ? vectorValue(entriesOf(unknown), mesh !== undefined) : numberValue(load(unknown, constant(0)))
    }
    if (mesh && name === 't') return vectorValue({ length, body: mesh.node() }, true)
    if (H && !mesh && name === 'i') return vectorValue({ length, body: add(index(length), constant(1)) }, true)
    if (H && !mesh && name === 'n') return numberValue(constant(length))
    const value = constants.get(name)
    return value === undefined ? undefined : numberValue(constant(value))
  }

  parsed(text: string): Syntax {
    const tree = this.trees.get(text) ?? parseFormula(text, (name) => this.hasName(name))
    this.trees.set(text, tree)
    return tree
  }

  private hasName(name: string): boolean {
    if (this.variables.has(name) || this.named.has(name) || this.unknowns.includes(name)) return true
    return [...this.named.values()].some(({ parameters }) => parameters?.includes(name))
  }

  knownNames(): string[] {
    const own = this.mesh ? ['t'] : this.H ? ['i', 'n'] : []
    return [...new Set([...this.variables.keys(), ...this.named.keys(), ...this.unknowns, ...own, 'pi', 'e'])]
  }
}
