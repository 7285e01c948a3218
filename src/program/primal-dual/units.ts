// Units that follow the problem: restate it in other units, and these change in step. Every threshold of the
// primal–dual method is a pure number of them.
import { assemble, columnPeaks, forEachEntry, type Matrix, type SparseMatrix } from '../../linalg/matrix.js'
import { toSparse } from '../../linalg/matrix-algebra.js'
import type { Anchors } from '../../linalg/portable/levels.js'
import { borrowMachine, type Machine } from '../../linalg/sparse/machine.js'
import { largest, type Vector } from '../../linalg/vector.js'
import { type Kkt, measure, vectors } from './kkt.js'

export interface Units {
  /** A typical size for each entry of a point. */
  readonly size: Vector
  /** The same for each entry of its image. */
  readonly force: Vector
}

/** The share of its terms that is left of a sum of 0, if those terms come from differences. */
const cancelled = 1e-7
/** What the fit takes in memory, for each row and each entry. */
const [bytesPerRow, bytesPerEntry] = [256, 12]

/** The entries that have a logarithm. */
function usableEntries(K: Matrix): SparseMatrix {
  const { values } = K
  let isUsable = K.kind === 'sparse'
  for (let p = 0; p < values.length && isUsable; p++) isUsable = values[p] !== 0 && Number.isFinite(values[p])
  if (isUsable || (K.kind === 'dense' && Number.isFinite(largest(values)))) return toSparse(K)
  return assemble(K.rows, K.rows, (put) => forEachEntry(K, (i, j, value) => Number.isFinite(value) && put(i, j, value)))
}

/** Equal neighbours are common, and a logarithm is dear. */
function logarithmsInto(out: Vector, values: Vector): void {
  for (let k = 0, last = 1, level = 0; k < values.length; k++) {
    const size = Math.abs(values[k])
    if (size !== last) level = Math.log(size)
    out[k] = level
    last = size
  }
}

function exponentiate(levels: Vector): void {
  for (let k = 0; k < levels.length; k++) levels[k] = Math.exp(levels[k])
}

/** The problem's other numbers. A limit that 0 is within is loose: it need not be anywhere near the solution. */
function anchorsOf(machine: Machine, { n, low, high, offset }: Kkt, x: Vector | undefined): Anchors {
  const rows = low.length
  const [nodes, looseness, levels] = [
    machine.code.intRoom(4 * rows),
    machine.code.intRoom(4 * rows),
    machine.vector(4 * rows),
  ]
  const [node, isLoose, { view }] = [machine.ints(nodes, 4 * rows), machine.ints(looseness, 4 * rows), levels]
  let count = 0
  const add = (at: number, value: number, loose: boolean): void => {
    if (value === 0 || !Number.isFinite(value)) return
    node[count] = at
    view[count] = value
    isLoose[count++] = loose ? 1 : 0
  }
  for (let k = 0; k < rows; k++) {
    add(rows + k, offset[k], false)
    add(k < n ? k : rows + k, low[k], low[k] < 0 && low[k] < high[k])
    if (high[k] !== low[k]) add(k < n ? k : rows + k, high[k], high[k] > 0)
    if (x && k < n) add(k, x[k], false)
  }
  logarithmsInto(view, view.subarray(0, count))
  return machine.code.newAnchors(count, nodes, levels.handle, looseness)
}

/** `x` is a point whose coordinates are known to be of typical size. */
export function unitsOf(kkt: Kkt, x?: Vector): Units {
  const { rows, rowStart, columnOf, values } = usableEntries(kkt.K)
  const machine = borrowMachine(bytesPerRow * rows + bytesPerEntry * values.length)
  const { code } = machine
  try {
    const graph = code.newGraph(rows, machine.share(rowStart), machine.share(columnOf))
    const [entries, units] = [machine.vector(values.length), machine.vector(2 * rows)]
    logarithmsInto(entries.view, values)
    // Rows tie the forces together, so that size·force is one unit of energy for all.
    code.findLevels(graph, entries.handle, anchorsOf(machine, kkt, x), rows > kkt.n, units.handle)
    exponentiate(units.view)
    entries.view.set(values)
    code.balanceUnits(graph, entries.handle, units.handle)
    return { size: units.view.slice(0, rows), force: units.view.slice(rows) }
  } finally {
    machine.release()
  }
}

/** Units for a Newton step from `point`. An offset F − Jx that has cancelled there is noise, and its terms stand for it. */
export function unitsNear(kkt: Kkt, point: Vector): Units {
  const [image, terms] = vectors(2, point.length)
  measure(kkt, point, image, terms)
  const offset = kkt.offset.slice()
  for (let k = 0; k < offset.length; k++)
    if (offset[k] !== 0 && Math.abs(offset[k]) < cancelled * terms[k]) offset[k] = terms[k]
  return unitsOf({ ...kkt, offset })
}

/** Units at little cost, from the terms at a point: a size is the move that doubles some equation's terms. */
export function unitsFromTerms({ K }: Kkt, force: Vector): Units | undefined {
  for (let k = 0; k < force.length; k++) if (!(force[k] > 0)) return undefined
  const size = columnPeaks(K, force)
  for (let k = 0; k < size.length; k++) size[k] = 1 / size[k]
  return Number.isFinite(largest(size)) ? { size, force } : undefined
}
