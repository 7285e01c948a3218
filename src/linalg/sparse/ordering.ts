import type { SparseMatrix } from '../matrix.js'

function bandwidth({ rows, rowStart, columnOf }: SparseMatrix): number {
  let widest = 0
  for (let i = 0; i < rows; i++) if (rowStart[i] < rowStart[i + 1]) widest = Math.max(widest, i - columnOf[rowStart[i]])
  return widest
}

/**
 * An elimination order with little fill, for a symmetric pattern: approximate minimum degree, after Amestoy, Davis and
 * Duff (1996). An eliminated node becomes a clique, stored as the list of its members. Undefined once the fill passes
 * `mostFill`.
 */
export function eliminationOrder(pattern: SparseMatrix, mostFill: number): Int32Array | undefined {
  const { rows: n, rowStart, columnOf } = pattern
  const order = new Int32Array(n)
  if (bandwidth(pattern) <= 4) {
    for (let i = 0; i < n; i++) order[i] = i
    return order
  }
  // Rows that touch nearly everything would make each update slow, and belong at the end anyway.
  const isCrowded = (i: number): boolean => rowStart[i + 1] - rowStart[i] > 16 + 10 * Math.sqrt(n)
  const neighbours: number[][] = []
  const cliquesOf: number[][] = []
  const members: (number[] | undefined)[] = new Array(n)
  const degree = new Int32Array(n)
  const queue: number[][] = []
  const enqueue = (i: number): void => {
    while (queue.length <= degree[i]) queue.push([])
    queue[degree[i]].push(i)
  }
  let last = n
  for (let i = 0; i < n; i++) {
    neighbours.push([...columnOf.subarray(rowStart[i], rowStart[i + 1])].filter((j) => j !== i && !isCrowded(j)))
    cliquesOf.push([])
    degree[i] = neighbours[i].length
    if (isCrowded(i)) order[--last] = i
    else enqueue(i)
  }
  const inClique = new Int32Array(n).fill(-1)
  const counted = new Int32Array(n).fill(-1)
  const outside = new Int32Array(n)
  for (let done = 0, lowest = 0, fill = 0; done < last; ) {
    while (queue[lowest].length === 0) lowest++
    const pivot = queue[lowest].pop() as number
    if (degree[pivot] !== lowest) continue
    degree[pivot] = -1
    order[done++] = pivot
    inClique[pivot] = pivot
    const clique: number[] = []
    for (const group of [neighbours[pivot], ...cliquesOf[pivot].map((e) => members[e] ?? [])]) {
      for (const i of group) {
        if (inClique[i] !== pivot) clique.push(i)
        inClique[i] = pivot
      }
    }
    for (const e of cliquesOf[pivot]) members[e] = undefined
    members[pivot] = clique
    fill += clique.length
    if (fill > mostFill) return undefined
    for (const i of clique) {
      for (const e of cliquesOf[i]) {
        outside[e] = (counted[e] === pivot ? outside[e] : (members[e]?.length ?? 0)) - 1
        counted[e] = pivot
      }
    }
    for (const i of clique) {
      if (neighbours[i].length > 0) neighbours[i] = neighbours[i].filter((j) => inClique[j] !== pivot)
      cliquesOf[i] = cliquesOf[i].filter((e) => outside[e] > 0)
      const reach = cliquesOf[i].reduce((sum, e) => sum + outside[e], neighbours[i].length + clique.length - 1)
      cliquesOf[i].push(pivot)
      degree[i] = Math.min(reach, last - done)
      enqueue(i)
      lowest = Math.min(lowest, degree[i])
    }
  }
  return order
}
