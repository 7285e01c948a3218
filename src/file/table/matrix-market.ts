// Reads the Matrix Market format.
import { assemble } from '../../linalg/matrix.js'
import { toDense } from '../../linalg/matrix-algebra.js'
import { refuse } from '../../symbolic/fault.js'
import { limits } from '../../symbolic/limits.js'
import { plainNumber } from '../../symbolic/read/text/spelling.js'
import { infinityIn, quote } from './cells.js'
import { positionFault, type Table } from './table.js'

const banner =
  /^\s*%+MatrixMarket[ \t]+matrix[ \t]+(coordinate|array)[ \t]+(real|double|integer|unsigned-integer|pattern)[ \t]+(general|symmetric|skew-symmetric)[ \t]*$/im

/** The banner is sought within this many characters of the start. */
const headLength = 1000

export const isMatrixMarket = (text: string): boolean => /%MatrixMarket/i.test(text.slice(0, headLength))

/** The numbers on each line that is not empty or a comment. */
function* numberLines(text: string): Generator<{ line: number; numbers: number[] }, undefined> {
  for (let start = 0, line = 1; start < text.length; line++) {
    const next = text.indexOf('\n', start)
    const content = text.slice(start, next < 0 ? undefined : next).trim()
    start = next < 0 ? text.length : next + 1
    if (content === '' || content.startsWith('%')) continue
    const numbers = content.split(/\s+/).map((word) => {
      // Fortran writes 1.5D+3.
      const value = plainNumber(word) ?? plainNumber(word.replace(/d/i, 'e'))
      return Number.isFinite(value)
        ? (value as number)
        : (infinityIn(word) ?? refuse(`line ${line}: ${quote(word)} is not a finite number with a decimal point`))
    })
    yield { line, numbers }
  }
}

interface Head {
  readonly isSparse: boolean
  /** The numbers on the line of an entry. */
  readonly width: number
  readonly symmetry: string
  /** What an entry is multiplied by across the diagonal; 0 if the file lists both sides. */
  readonly mirror: number
  readonly rows: number
  readonly columns: number
  readonly count: number
}

/** The banner, and the line of sizes, which it takes from `lines`. */
function readHead(text: string, lines: ReturnType<typeof numberLines>): Head {
  const [, layout, field, symmetry] =
    banner.exec(text.slice(0, headLength).toLowerCase()) ??
    refuse('the first line must be like "%%MatrixMarket matrix coordinate real general"; complex matrices are not read')
  const isSparse = layout === 'coordinate'
  const mirror = { general: 0, symmetric: 1, 'skew-symmetric': -1 }[symmetry] as number
  const sizes = lines.next().value?.numbers ?? []
  if (sizes.length !== (isSparse ? 3 : 2) || !sizes.every((size) => Number.isInteger(size) && size >= 0)) {
    refuse(
      `the first line after the comments must give the numbers of ${isSparse ? 'rows, columns and entries' : 'rows and columns'}`,
    )
  }
  const [rows, columns, count = mirror === 0 ? rows * columns : (rows * (rows + mirror)) / 2] = sizes
  if (Math.max(rows, columns) > limits.dimension)
    refuse(`a matrix may have at most ${limits.dimension} rows and columns`)
  if (mirror !== 0 && rows !== columns) refuse(`a ${symmetry} matrix must be square, but this is ${rows}×${columns}`)
  if (count > text.length) refuse(`it announces ${count} entries, but is too short to hold them`)
  const width = isSparse ? (field === 'pattern' ? 2 : 3) : 1
  return { isSparse, width, symmetry, mirror, rows, columns, count }
}

export function readMatrixMarket(text: string): Table {
  const lines = numberLines(text)
  const { isSparse, width, symmetry, mirror, rows, columns, count } = readHead(text, lines)
  const entries = new Float64Array(3 * count)
  const infinite = new Map<number, string>()
  let [found, row, column, side] = [0, mirror < 0 ? 2 : 1, 1, 0]
  for (const { line, numbers } of lines) {
    if (numbers.length !== width) refuse(`line ${line} has ${numbers.length} numbers, but an entry has ${width}`)
    if (found === count) refuse(`line ${line}: there are more than the ${count} entries announced`)
    const [i, j, value = 1] = isSparse ? numbers : [row, column, numbers[0]]
    const fault = positionFault(i, j, rows, columns)
    if (fault) refuse(`line ${line}: ${fault}`)
    if (!Number.isFinite(value) && !infinite.has(value)) infinite.set(value, `line ${line}`)
    side ||= Math.sign(i - j)
    if (mirror !== 0 && side * (i - j) < 0)
      refuse(`line ${line}: a ${symmetry} file lists one triangle, but this has entries in both`)
    entries[3 * found] = i - 1
    entries[3 * found + 1] = j - 1
    entries[3 * found++ + 2] = value
    // An array lists each column from the top, or from the diagonal.
    if (++row > rows) [row, column] = [mirror === 0 ? 1 : column + 1 + Number(mirror < 0), column + 1]
  }
  if (found < count) refuse(`it announces ${count} entries, but has ${found}`)
  const matrix = assemble(rows, columns, (put) => {
    for (let k = 0; k < entries.length; k += 3) {
      put(entries[k], entries[k + 1], entries[k + 2])
      if (mirror !== 0 && entries[k] !== entries[k + 1]) put(entries[k + 1], entries[k], mirror * entries[k + 2])
    }
  })
  return { matrix: isSparse || count === 0 ? matrix : toDense(matrix), queries: [], infinite }
}
