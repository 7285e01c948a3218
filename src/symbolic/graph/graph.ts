/**
 * Formulas become a graph of scalar expressions and tables. An expression may mention indices, and then stands for one
 * number for each of their values; a table is an array that expressions load from. Equal nodes are one object, so a
 * subformula is computed once however often it is used.
 */
import type { Matrix } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import { type Path, refuse, tooDeep } from '../fault.js'
import { limits } from '../limits.js'
import type { OperationName } from './operations.js'

interface Facts {
  /** Greater than the ids of all the nodes below. */
  readonly id: number
  readonly args: readonly Node[]
  /** The inputs that it depends on, as a set of bits. */
  readonly inputs: number
  /** Its degree as a polynomial in the inputs, or Infinity. */
  readonly degree: number
  /** Finite at every moderate input. */
  readonly isTotal: boolean
  /** It has a `position` whose range is yet to be checked. */
  readonly isUnchecked: boolean
  readonly depth: number
  /** Tables of one stage need only tables of earlier stages. */
  readonly stage: number
  /** Those that are free in it. A table has none. */
  readonly indices: readonly Index[]
}

/** The part of a user's formula that an operation came from. */
export interface Origin {
  readonly text: () => string
  readonly path?: Path
  /** Of a `position` that only stands for a check: what to say of the value that fails it. */
  readonly complaint?: (value: number) => string
}

export const textOf = (origin: Origin | undefined): string => origin?.text() ?? 'the formula'

export type Constant = Facts & { readonly kind: 'constant'; readonly value: number }
/** Runs from 0 to size − 1. */
export type Index = Facts & { readonly kind: 'index'; readonly size: number; readonly key: string }
export type Load = Omit<Facts, 'args'> & { readonly kind: 'load'; readonly args: readonly [Table, Expr] }
export type Call = Omit<Facts, 'args'> & {
  readonly kind: 'call'
  readonly name: OperationName
  readonly args: readonly Expr[]
  origin?: Origin
}
export type Expr = Constant | Index | Load | Call

/** table[at] += value, for all values of the indices `over`. */
export interface Part {
  readonly at: Expr
  readonly value: Expr
  readonly over: readonly Index[]
}

/** A map between arrays that the library computes. It is linear if it has a transpose. */
export interface Kernel {
  readonly rows: number
  readonly apply: (x: Vector, out: Vector) => unknown
  readonly transposed?: () => Kernel
  readonly matrix?: Matrix
  /** Of one that is not linear: its derivative where it gave this table. */
  readonly derivative?: (result: Mapped) => Derivative
  readonly equation?: StateEquation
}

/** A linear map between tables. */
export interface Derivative {
  readonly apply: (direction: Table) => Table
  readonly transposed: (adjoint: Table) => Table
}

/** What is known of a kernel that solves a differential equation. */
export interface StateEquation {
  /** Roughly how many operations it takes. */
  readonly work: number
  readonly hasKinks: boolean
  /** Why it has no solution for the source x, if it has none. */
  readonly breakdown: (x: Vector) => { readonly text: string; readonly path: Path } | undefined
}

type Sized = Facts & { readonly length: number }
/** Values that are not all finite keep their `source`, to be traced. */
export type Data = Sized & { readonly kind: 'data'; readonly values: Vector; readonly source?: Sum }
export type Input = Sized & { readonly kind: 'input' }
export type Sum = Sized & { readonly kind: 'sum'; readonly parts: readonly Part[] }
export type Mapped = Omit<Sized, 'args'> & {
  readonly kind: 'mapped'
  readonly kernel: Kernel
  readonly args: readonly [Table]
}
export type Table = Data | Input | Sum | Mapped
export type Node = Expr | Table

/** The bits of the inputs. Z marks places in a formula while it is examined. */
export const X = 1
export const Y = 2
export const Z = 4

let nextId = 0
let shared = new Map<string, Node>()
const sharedIndices = new Map<string, Index>()

/** Lets go of the nodes made so far. They stay valid, and are only no longer merged with new ones. */
export function forgetNodes(): void {
  shared.clear()
}

/** The expressions and tables that have been made since the nodes were last let go, each after its arguments. */
export function nodesSoFar(): Node[] {
  return [...shared.values()]
}

/** Runs `action` with nodes of its own, which are then let go. A compilation that is under way keeps its nodes. */
export function withOwnNodes<A>(action: () => A): A {
  const outer = shared
  shared = new Map()
  try {
    return action()
  } finally {
    shared = outer
  }
}

/** Their order is that of the loops, and so of rounding. It goes by keys, since ids depend on what the process has read before. */
function union(args: readonly Node[]): readonly Index[] {
  let all: readonly Index[] = []
  for (const { indices } of args) {
    if (all.length === 0) all = indices
    else
      for (const index of indices)
        if (!all.includes(index)) all = [...all, index].sort((a, b) => (a.key < b.key ? -1 : 1))
  }
  return all
}

/** Derivatives may be a few times deeper than the formulas, whose own depth is checked as they are read. */
const greatestDepth = 4 * limits.depth

/** The node that `tag` and `args` identify. Its facts follow from its arguments, but for those that `own` gives. */
export function makeNode<N extends Node>(
  tag: string | undefined,
  args: readonly Node[],
  own: Omit<N, keyof Facts> & Partial<Facts>,
): N {
  let key = tag && `${tag}:`
  if (key) for (const arg of args) key += ` ${arg.id}`
  const known = key && shared.get(key)
  if (known) return known as N
  const facts = { id: nextId++, args, inputs: 0, degree: 0, isTotal: true, depth: 0, stage: 0, indices: union(args) }
  const isUnchecked = !('length' in own) && (tag === 'position' || args.some((arg) => arg.isUnchecked))
  for (const arg of args) {
    facts.inputs |= arg.inputs
    facts.isTotal &&= arg.isTotal
    facts.degree = Math.max(facts.degree, arg.degree)
    facts.depth = Math.max(facts.depth, arg.depth + 1)
    facts.stage = Math.max(facts.stage, arg.stage)
  }
  if ('length' in own && args.length > 0) facts.stage++
  if (facts.depth > greatestDepth) refuse(tooDeep)
  if (shared.size > limits.operations) {
    refuse(`the formulas need over ${limits.operations} operations; write them with vectors and matrices`)
  }
  const node = Object.assign(facts, { isUnchecked }, own) as unknown as N
  if (key) shared.set(key, node)
  return node
}

export function constant(value: number): Constant {
  return makeNode<Constant>(`${value}`, [], { kind: 'constant', value: value + 0, isTotal: Number.isFinite(value) })
}

export const isTable = (node: Node): node is Table => 'length' in node

/** Whether it depends on any input. */
export const isMoving = (node: Node): boolean => node.inputs !== 0

/** The test of whether a node depends on one of these inputs. */
export function movesWith(bits: number): (node: Node) => boolean {
  return (node) => (node.inputs & bits) !== 0
}

/** e, which came from this place unless it is known to have come from another. */
export function traced(e: Expr, origin: Origin | undefined): Expr {
  if (e.kind === 'call') e.origin ??= origin
  return e
}

export function isConstant(e: Expr, value: number): boolean {
  return e.kind === 'constant' && e.value === value
}

/** The empty member in the type keeps a node that fails the test from being taken for no call at all. */
export function isCall(node: Node, ...names: OperationName[]): node is Call & { readonly isCall?: never } {
  return node.kind === 'call' && names.includes(node.name)
}

/**
 * What an index is for; two of one size are the same node unless their roles differ. 0 runs over the entries of a vector,
 * 1, 2, … belong to nested sums and integrals by their depth, and any other use has a name.
 */
export type Role = number | string

export function index(size: number, role: Role = 0): Index {
  const key = `${role} (${size})`
  const known = sharedIndices.get(key)
  if (known) return known
  const indices: Index[] = []
  const made = makeNode<Index>(undefined, [], { kind: 'index', size, key, indices })
  indices.push(made)
  sharedIndices.set(key, made)
  return made
}

export function input(bit: number, length: number): Input {
  return makeNode<Input>(`input ${bit} ${length}`, [], { kind: 'input', length, inputs: bit, degree: 1 })
}

export function data(values: Vector, source?: Sum): Data {
  let isTotal = true
  for (let k = 0; k < values.length && isTotal; k++) isTotal = Number.isFinite(values[k])
  return makeNode<Data>(undefined, [], {
    kind: 'data',
    values,
    length: values.length,
    isTotal,
    source: isTotal ? undefined : source,
  })
}

/** The number of values that the indices take together. */
export function rounds(over: readonly { readonly size: number }[]): number {
  return over.reduce((product, { size }) => product * size, 1)
}

export function sumNode(length: number, parts: readonly Part[]): Sum {
  if (length > limits.entries || parts.some((part) => rounds(part.over) > limits.rounds)) {
    refuse('the nested sums or integrals are too large; use fewer nodes, or a kernel that is a sum of products')
  }
  const tag = `sum ${length} ${parts.map((part) => part.over.map((each) => each.id).join(' '))}`
  const args = parts.flatMap((part) => [part.at, part.value])
  const hasMovingPlace = parts.some((part) => isMoving(part.at))
  return makeNode<Sum>(tag, args, {
    kind: 'sum',
    length,
    parts,
    indices: [],
    ...(hasMovingPlace && { degree: Infinity }),
  })
}

/** All the nodes under the roots that `enter` admits, each after its arguments. */
export function reachable(roots: readonly Node[], enter: (node: Node) => boolean = () => true): Node[] {
  const seen = new Set(roots.filter(enter))
  for (const node of seen) for (const arg of node.args) if (enter(arg)) seen.add(arg)
  return [...seen].sort((a, b) => a.id - b.id)
}

/** Roughly how many operations one evaluation takes. */
export function workOf(roots: readonly Expr[]): number {
  const sizeOf = (node: Node): number => {
    if (node.kind !== 'mapped') return rounds(node.indices)
    const { equation, matrix, transposed } = node.kernel
    return equation?.work ?? (matrix ?? transposed?.().matrix)?.values.length ?? node.length
  }
  return reachable(roots).reduce((sum, node) => sum + sizeOf(node), 0)
}
