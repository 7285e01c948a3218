// Which rows of a map each unknown enters, found from the map's values alone.
import { assemble, type SparseMatrix } from '../../linalg/matrix.js'
import { transpose } from '../../linalg/matrix-algebra.js'

/** The rows that change when these unknowns move. */
export type Response = (columns: readonly number[]) => number[]

/** The unknowns of one group share no row, so one evaluation gives all their slopes (Curtis, Powell and Reid 1974). */
export interface Sparsity {
  /** Row j lists the rows that unknown j enters. */
  readonly entered: SparseMatrix
  readonly groups: readonly (readonly number[])[]
}

/** A run of unknowns, and the rows that it may enter. */
interface Block {
  readonly from: number
  readonly to: number
  readonly rows: readonly number[]
}

/** A wider band is likely to be mostly empty, as that of a grid is. */
const widestBand = 9

/** Columns this long, or with this share of the rows, overlap so much that hardly any can share an evaluation. */
const [longestColumn, fullShare] = [500, 1 / 4]

const span = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, k) => from + k)

/** Greedy groups of blocks that share no row; undefined if there would be more than `most`. */
function colour(n: number, blocks: readonly Block[], most: number): Block[][] | undefined {
  const coloursOfRow: number[][] = Array.from({ length: n }, () => [])
  const takenBy = new Int32Array(most + 1).fill(-1)
  const groups: Block[][] = []
  for (const [b, block] of blocks.entries()) {
    for (const i of block.rows) for (const taken of coloursOfRow[i]) takenBy[taken] = b
    const free = takenBy.findIndex((by) => by !== b)
    if (free === most) return undefined
    for (const i of block.rows) coloursOfRow[i].push(free)
    groups[free] ??= []
    groups[free].push(block)
  }
  return groups
}

function sparsityOf(n: number, singles: readonly Block[], most: number): Sparsity | undefined {
  const groups = colour(n, singles, most)?.map((group) => group.map(({ from }) => from))
  const entered = assemble(n, n, (put) => {
    for (const { from, rows } of singles) for (const i of rows) put(from, i, 1)
  })
  return groups && { entered, groups }
}

/** A guess from three columns: a narrow band, or that there is no sparsity to find. */
export function guessSparsity(n: number, respond: Response): Sparsity | 'dense' | undefined {
  const samples = [0, n >> 1, n - 1].map((j) => ({ j, rows: respond([j]) }))
  // A triangle, as of an integral up to t, has one short column at its end, and is as dense as a square.
  if (samples.filter(({ rows }) => rows.length > Math.min(fullShare * n, longestColumn)).length >= 2) return 'dense'
  const reach = samples.reduce((most, { j, rows }) => rows.reduce((far, i) => Math.max(far, Math.abs(i - j)), most), 0)
  const width = 2 * reach + 1
  if (width > widestBand) return undefined
  const band = assemble(n, n, (put) => {
    for (let i = 0; i < n; i++) for (let j = Math.max(0, i - reach); j <= Math.min(n - 1, i + reach); j++) put(i, j, 1)
  })
  const groups = span(0, width).map((first) => span(0, Math.ceil((n - first) / width)).map((k) => first + k * width))
  return { entered: transpose(band) as SparseMatrix, groups }
}

/**
 * Any pattern, by halving runs of unknowns until each stands alone. Runs that share no row are tried together, so it
 * takes about 2·log₂n evaluations for each group. Undefined once it needs more than `most` groups.
 */
export function findSparsity(n: number, respond: Response, most: number): Sparsity | undefined {
  const changedIn = new Int32Array(n)
  const singles: Block[] = []
  for (let blocks: Block[] = [{ from: 0, to: n, rows: span(0, n) }], trial = 0; blocks.length > 0; ) {
    const groups = colour(n, blocks, most)
    if (!groups) return undefined
    blocks = []
    for (const group of groups) {
      for (const isFirst of [true, false]) {
        const halves = group.map(({ from, to, rows }) =>
          isFirst ? { from, to: (from + to) >> 1, rows } : { from: (from + to) >> 1, to, rows },
        )
        trial++
        for (const i of respond(halves.flatMap(({ from, to }) => span(from, to)))) changedIn[i] = trial
        for (const half of halves) {
          const rows = half.rows.filter((i) => changedIn[i] === trial)
          if (rows.length > 0) (half.to - half.from > 1 ? blocks : singles).push({ ...half, rows })
        }
      }
    }
    blocks.sort((a, b) => a.from - b.from)
  }
  return sparsityOf(
    n,
    singles.sort((a, b) => a.from - b.from),
    most,
  )
}
