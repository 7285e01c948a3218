// Turns a table into a JavaScript function: one fused loop for each stage, with everything hoisted as far as it goes.
import type { Vector } from '../../linalg/vector.js'
import { limits } from '../limits.js'
import { flatPosition, gridOf, load } from './algebra.js'
import { data, type Expr, type Index, type Node, type Part, reachable, rounds, type Sum, X, Y } from './graph.js'
import { instantiate, operations } from './operations.js'

/** Fills `out`, which is none of the inputs. It allocates no table. */
export type Program = (x: Vector, out: Vector, y?: Vector, z?: Vector) => void

/** The top of the function, or the body of a loop. */
interface Block {
  readonly lines: string[]
  readonly names: Map<Expr, string>
  readonly index?: Index
  readonly outer?: Block
}

interface Job {
  readonly table: Sum
  readonly part: Part
}

/** Whether the parts write each entry once, so that they can assign where others add. */
function coversOnce({ parts, length }: Sum): boolean {
  const [first] = parts
  if (parts.length === 1 && first.over.length === 1) return first.at === first.over[0] && first.over[0].size === length
  const inOrder = ({ at, over }: Part, k: number): boolean => at.kind === 'constant' && at.value === k && !over.length
  return parts.length === length && parts.every(inOrder)
}

function isWorthStoring(e: Expr): boolean {
  if (e.indices.length === 0 || rounds(e.indices) > limits.entries) return false
  return reachable([e], (node) => node.kind === 'call').some(
    (node) => node.kind === 'call' && !operations[node.name].isCheap,
  )
}

/** Longer code gets a name, which keeps the brackets from nesting as deep as the formula does. */
const longestInPlace = 400

class Writer {
  readonly top: Block = { lines: [], names: new Map() }
  /** The arrays and kernels that the code refers to. */
  readonly captured = new Map<unknown, string>()
  private readonly buffers = new Map<Node, string>()
  private readonly uses = new Map<Node, number>()
  private readonly assigned = new Set<Sum>()
  private count = 0

  constructor(
    root: Sum,
    /** Whether the code will run many times, so that costly constants are better computed now. */
    private readonly storesConstants: boolean,
  ) {
    const nodes = reachable([root])
    for (const node of nodes) for (const arg of node.args) this.uses.set(arg, (this.uses.get(arg) ?? 0) + 1)
    this.buffers.set(root, 'out')
    const stages: Node[][] = []
    for (const node of nodes.filter((each) => each.kind === 'sum' || each.kind === 'mapped')) {
      stages[node.stage] ??= []
      stages[node.stage].push(node)
    }
    for (const tables of stages) if (tables) this.writeStage(tables)
  }

  private capture(value: unknown): string {
    const name = this.captured.get(value) ?? `c${this.captured.size}`
    this.captured.set(value, name)
    return name
  }

  private buffer(table: Node): string {
    if (table.kind === 'input') return table.inputs === X ? 'x' : table.inputs === Y ? 'y' : 'z'
    if (table.kind === 'data') return this.capture(table.values)
    const name = this.buffers.get(table) ?? this.capture(new Float64Array((table as Sum).length))
    this.buffers.set(table, name)
    return name
  }

  private writeStage(tables: readonly Node[]): void {
    const loops = new Map<string, { over: Index[]; jobs: Job[] }>()
    for (const table of tables) {
      if (table.kind === 'mapped') {
        this.top.lines.push(`${this.capture(table.kernel.apply)}(${this.buffer(table.args[0])}, ${this.buffer(table)})`)
      }
      if (table.kind !== 'sum') continue
      if (coversOnce(table)) this.assigned.add(table)
      else this.top.lines.push(`${this.buffer(table)}${table.length === 1 ? '[0] = 0' : '.fill(0)'}`)
      for (const part of table.parts) {
        // The indices that pick the entry go outermost, so that the inner loop adds to a local.
        const over = part.over.toSorted((a, b) => +part.at.indices.includes(b) - +part.at.indices.includes(a))
        const key = over.map((each) => each.id).join()
        const loop = loops.get(key) ?? { over, jobs: [] }
        loops.set(key, loop)
        loop.jobs.push({ table, part })
      }
    }
    for (const { over, jobs } of loops.values()) this.writeLoop(over, jobs, this.top)
  }

  private store({ table, part }: Job, value: string, block: Block): string {
    return `${this.buffer(table)}[${this.code(part.at, block)}] ${this.assigned.has(table) ? '=' : '+='} ${value}`
  }

  private writeLoop([index, ...inner]: readonly Index[], jobs: readonly Job[], outer: Block): void {
    if (!index) {
      for (const job of jobs) outer.lines.push(this.store(job, this.code(job.part.value, outer), outer))
      return
    }
    const counter = `i${this.count++}`
    const block: Block = { lines: [], names: new Map([[index, counter]]), index, outer }
    const totals = inner.length > 0 ? [] : jobs.filter((job) => !job.part.at.indices.includes(index))
    const after = totals.map((job) => {
      const total = `s${this.count++}`
      outer.lines.push(`let ${total} = 0`)
      block.lines.push(`${total} += ${this.code(job.part.value, block)}`)
      return this.store(job, total, outer)
    })
    const added = new Set(totals)
    this.writeLoop(
      inner,
      jobs.filter((job) => !added.has(job)),
      block,
    )
    outer.lines.push(
      `for (let ${counter} = 0; ${counter} < ${index.size}; ${counter}++) {\n${block.lines.join(';\n')}\n}`,
    )
    for (const line of after) outer.lines.push(line)
  }

  /** What is used once is written in place, so that a conditional evaluates only the branch that it takes. */
  private code(e: Expr, block: Block, isRepeated = false): string {
    if (e.kind === 'constant') return e.value < 0 ? `(${e.value})` : `${e.value}`
    let home = block
    while (home.outer && !e.indices.includes(home.index as Index)) home = home.outer
    const known = home.names.get(e)
    if (known) return known
    const code = this.operation(e, home)
    if (!isRepeated && home === block && this.uses.get(e) === 1 && code.length < longestInPlace) return `(${code})`
    const name = `v${this.count++}`
    home.lines.push(`const ${name} = ${code}`)
    home.names.set(e, name)
    return name
  }

  private operation(e: Expr, block: Block): string {
    if (e.kind === 'load') return `${this.buffer(e.args[0])}[${this.code(e.args[1], block)}]`
    if (e.kind !== 'call') throw new Error('an index is used outside its loop')
    if (this.storesConstants && e.inputs === 0 && isWorthStoring(e)) {
      return this.operation(load(data(run(gridOf(e))), flatPosition(e.indices)), block)
    }
    const { code, onNumbers = code } = operations[e.name]
    const tested = e.name === 'choose' ? e.args.slice(0, 1) : e.args
    const template = tested.every((arg) => arg.isTotal && arg.inputs === 0) ? onNumbers : code
    const args = e.args.map((arg, k) => this.code(arg, block, template.split(`$${k}`).length > 2))
    // A comparison that is only tested need not become a number first.
    if (e.name === 'choose' && template === onNumbers) args[0] = args[0].replace(/ \? 1 : 0\)$/, ')')
    return template.replace(/\$(\d)/g, (_, k) => args[k])
  }
}

export function generate(root: Sum, storesConstants = true): Program {
  const { top, captured } = new Writer(root, storesConstants)
  const names = [...captured.values()].map((name, k) => `const ${name} = captured[${k}];`)
  const source = `${names.join('\n')}\nreturn (x, out, y, z = y) => {\n${top.lines.join(';\n')}\n}`
  return instantiate<Program>(source, [...captured.keys()])
}

/** Computes a table once. */
export function run(root: Sum, x: Vector = new Float64Array(0), y: Vector = x): Vector {
  const out = new Float64Array(root.length)
  generate(root, false)(x, out, y)
  return out
}
