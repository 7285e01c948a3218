// The Jacobian of a formula, read off its graph: exact, and sparse where the formula is. That of each table is its
// links times those of its sources. Patterns and constant numbers are found once.
import { blockAt } from '../../linalg/blocks.js'
import { checkpoint } from '../../linalg/checkpoint.js'
import { assemble, denseMatrix, identityMatrix, type Matrix } from '../../linalg/matrix.js'
import { countNonzeros, toDense, toSparse, transpose } from '../../linalg/matrix-algebra.js'
import type { Vector } from '../../linalg/vector.js'
import { add, flatPosition } from '../graph/algebra.js'
import { generate, type Program, run } from '../graph/generate.js'
import {
  type Constant,
  constant,
  type Expr,
  type Input,
  type Mapped,
  type Part,
  rounds,
  type Sum,
  sumNode,
  type Table,
} from '../graph/graph.js'
import { byProducts, solvesEquations } from './by-products.js'
import { chainOf, type Link, pinned, supportOf } from './links.js'
import { denseShare, isFairlyFull, mappedColumns, Product, type Refilled, TooLarge } from './refilled.js'

const roundsOf = (links: readonly Link[]): number => links.reduce((sum, link) => sum + rounds(link.over), 0)
const moves = (link: Link): boolean => link.slope.inputs !== 0

/** The parts of a table that lists one expression of each link, for all values of its indices. */
function listing(links: readonly Link[], pick: (link: Link) => Expr, first = 0): Part[] {
  let next = first
  return links.map((link) => {
    const at = add(flatPosition(link.over), constant(next))
    next += rounds(link.over)
    return { at, value: pick(link), over: link.over }
  })
}

/** Such a list of constants. Plain numbers need no code, and most links of a small problem have no others. */
function constantsOf(links: readonly Link[], pick: (link: Link) => Expr): Vector {
  if (links.every((link) => link.over.length === 0 && pick(link).kind === 'constant'))
    return Float64Array.from(links, (link) => (pick(link) as Constant).value)
  return run(sumNode(roundsOf(links), listing(links, pick)))
}

export interface Linearisation {
  /** The Jacobian at x, which the next call overwrites. A sparse one may hold zeros. */
  readonly shared: (x: Vector) => Matrix
  /** The Jacobian at x, with numbers of its own. Sparse ones share their pattern. */
  readonly at: (x: Vector) => Matrix
}

class ChainRule implements Linearisation {
  private readonly jacobians = new Map<Table, Matrix>()
  /** The Jacobians that depend on the point, and the steps that refill them. */
  private readonly varying = new Set<Matrix>()
  private readonly steps: (() => void)[] = []
  private readonly supports = new Map<Expr, Expr>()
  /** The slopes that depend on the point, of all the tables. */
  private readonly slopeParts: Part[] = []
  private slopeCount = 0
  private readonly slopes: Vector
  private readonly findSlopes: Program | undefined
  private readonly sums: Vector
  private readonly result: Matrix

  /** Throws `TooLarge` if some matrix would have more than `mostEntries` entries. */
  constructor(
    private readonly root: Sum,
    private readonly unknown: Input,
    private readonly mostEntries: number,
  ) {
    this.sums = new Float64Array(unknown.length)
    for (const [table, links] of chainOf(root, unknown)) {
      checkpoint()
      this.jacobians.set(table, table.kind === 'mapped' ? this.ofMapped(table) : this.ofSum(table, links.map(pinned)))
    }
    this.result = this.jacobians.get(root) as Matrix
    this.slopes = new Float64Array(this.slopeCount)
    this.findSlopes = this.slopeCount > 0 ? generate(sumNode(this.slopeCount, this.slopeParts)) : undefined
  }

  private allow(entries: number): void {
    if (entries > this.mostEntries) throw new TooLarge()
  }

  private jacobianOf(table: Table): Matrix {
    const key = table.kind === 'input' ? this.unknown : table
    const known = this.jacobians.get(key) ?? identityMatrix(key.length)
    this.jacobians.set(key, known)
    return known
  }

  /** Fills the matrix now if its factors are constant, and otherwise at each point. */
  private scheduled(made: Refilled, factors: readonly Matrix[]): Matrix {
    if (factors.some((factor) => this.varying.has(factor))) {
      this.varying.add(made.matrix)
      this.steps.push(() => made.refill())
    } else made.refill()
    return made.matrix
  }

  private times(table: Table, A: Matrix, sources: readonly Table[]): Matrix {
    if (sources.length === 0 || (sources.length === 1 && sources[0].kind === 'input')) return A
    const blocks = sources.map((source) => this.jacobianOf(source))
    // A table on the way keeps its pattern unless it is full, as one of its short rows may be loaded many times.
    const product = new Product(A, blocks, this.sums, this.mostEntries, table === this.root ? denseShare : 1)
    return this.scheduled(product, [A, ...blocks])
  }

  private ofMapped(table: Mapped): Matrix {
    const { kernel, args } = table
    const backward = kernel.transposed?.().matrix
    let A = kernel.matrix ?? (backward && transpose(backward))
    if (!A) {
      this.allow(kernel.rows * args[0].length)
      const B = this.jacobianOf(args[0])
      if (isFairlyFull(B)) {
        this.allow(kernel.rows * B.columns)
        return this.scheduled(mappedColumns(kernel.rows, kernel.apply, B), [B])
      }
      A = this.scheduled(mappedColumns(kernel.rows, kernel.apply, identityMatrix(B.rows)), [])
    }
    return this.times(table, isFairlyFull(A, countNonzeros(A)) ? A : toSparse(A), args)
  }

  private ofSum(table: Table, given: readonly Link[]): Matrix {
    // Links often fall on one entry, so there may be more of them than of entries.
    this.allow(roundsOf(given) / 2)
    const moving = given.filter(moves)
    const links = [...moving, ...given.filter((link) => !moves(link))]
    // The sources stand side by side in the columns.
    const firstColumns = new Map<Table, number>()
    let width = 0
    for (const { source } of links) {
      if (firstColumns.has(source)) continue
      firstColumns.set(source, width)
      width += source.length
    }
    const rows = constantsOf(links, (link) => link.row)
    const columns = constantsOf(links, (link) => add(link.column, constant(firstColumns.get(link.source) as number)))
    const known = constantsOf(links, (link) => (moves(link) ? supportOf(link.slope, this.supports) : link.slope))
    const A = assemble(table.length, width || this.unknown.length, (put) => {
      for (let k = 0; k < known.length; k++) if (known[k] !== 0) put(rows[k], columns[k], 1)
    })
    const slots = new Int32Array(roundsOf(moving)).fill(-1)
    A.values.fill(0)
    for (let k = 0; k < known.length; k++) {
      if (known[k] === 0) continue
      const slot = blockAt(A.columnOf, columns[k], A.rowStart[rows[k]], A.rowStart[rows[k] + 1])
      if (k < slots.length) slots[k] = slot
      else A.values[slot] += known[k]
    }
    if (moving.length > 0) this.refillAtEachPoint(A, moving, slots)
    return this.times(table, A, [...firstColumns.keys()])
  }

  /** The slopes of the links add to the constant part of A, each at its slot, unless that is −1. */
  private refillAtEachPoint(A: Matrix, links: readonly Link[], slots: Int32Array): void {
    const { values } = A
    const [fixed, first] = [values.slice(), this.slopeCount]
    for (const part of listing(links, (link) => link.slope, first)) this.slopeParts.push(part)
    this.slopeCount += slots.length
    this.varying.add(A)
    this.steps.push(() => {
      const { slopes } = this
      values.set(fixed)
      for (let k = 0; k < slots.length; k++) if (slots[k] >= 0) values[slots[k]] += slopes[first + k]
    })
  }

  shared(x: Vector): Matrix {
    this.findSlopes?.(x, this.slopes, x)
    for (const step of this.steps) step()
    return this.result
  }

  at(x: Vector): Matrix {
    const J = this.shared(x)
    if (J.kind === 'dense') return denseMatrix(J.rows, J.columns, J.values)
    return isFairlyFull(J) ? toDense(J) : { ...J, values: J.values.slice() }
  }
}

/** Undefined if some matrix on the way would have more than `mostEntries` entries. */
export function linearise(root: Sum, unknown: Input, mostEntries: number): Linearisation | undefined {
  if (solvesEquations([root], unknown))
    return root.length * unknown.length > mostEntries ? undefined : byProducts(root, unknown)
  try {
    return new ChainRule(root, unknown, mostEntries)
  } catch (cause) {
    if (cause instanceof TooLarge) return undefined
    throw cause
  }
}
