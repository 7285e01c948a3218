// Matrices and vectors, in whichever form the file gives them.
import { assemble, type Matrix, toMatrix } from '../linalg/matrix.js'
import { toDense } from '../linalg/matrix-algebra.js'
import type { Vector } from '../linalg/vector.js'
import { readNumbers } from '../symbolic/compile/compile.js'
import { excerpt, Fault, type Path, refuse, warn, withDoubts, within } from '../symbolic/fault.js'
import { type Axis, isAlike } from '../symbolic/read/axis.js'
import { readValue } from '../symbolic/read/read.js'
import { type Definition, isMatrix, type Scope } from '../symbolic/read/scope.js'
import { describe, plainMatrix, requireStorable } from '../symbolic/read/values.js'
import type { FileSource, MatrixSource, VectorSource } from './format.js'
import type { ReadOptions } from './loaded.js'
import { readCsv } from './table/csv.js'
import { byPosition, readLabelled } from './table/labelled.js'
import { isMatrixMarket, readMatrixMarket } from './table/matrix-market.js'
import { decodeText } from './text.js'

type Sparse = Extract<MatrixSource, { rows: unknown }>

function fromEntries({ rows, columns, entries }: Sparse, path: Path): Matrix {
  const outside = entries.findIndex(
    ([i, j]) => !(Number.isInteger(i) && Number.isInteger(j) && i >= 1 && i <= rows && j >= 1 && j <= columns),
  )
  if (outside >= 0) {
    refuse(
      `(${entries[outside].slice(0, 2).join(', ')}) is outside a ${rows}×${columns} matrix, whose positions count from 1`,
      [...path, 'entries', outside],
    )
  }
  return assemble(rows, columns, (put) => {
    for (const entry of entries) put(entry[0] - 1, entry[1] - 1, entry[2])
  })
}

function fromRows(rows: readonly (readonly (string | number)[])[], path: Path): Definition {
  const ragged = rows.findIndex((row) => row.length !== rows[0].length)
  if (ragged >= 0)
    refuse(
      `the rows of a matrix must be equally long, but row ${ragged + 1} has length ${rows[ragged].length} and row 1 has ${rows[0].length}`,
      [...path, ragged],
    )
  requireStorable(rows.length, rows[0]?.length ?? 0)
  return rows.every((row) => row.every(Number.isFinite)) ? toMatrix('matrix', rows as number[][]) : rows
}

const isLine = ({ rows, columns }: Matrix): boolean => Math.min(rows, columns) === 1

/** Reads each matrix once, however often the problem is posed. */
export class Sources {
  private readonly known = new Map<unknown, Definition>()
  private readonly matched = new Map<FileSource, { axes: readonly Axis[]; values: Vector }>()

  constructor(
    private readonly readFile: ReadOptions['readFile'],
    private readonly variables?: readonly string[],
  ) {}

  /** Reads the text of a file, and puts the file's name before each fault and doubt. */
  private fromFile<A>(source: FileSource, path: Path, read: (text: string, isMarket: boolean) => A): A {
    const name = excerpt(source.file, 200)
    let content: string | Uint8Array
    try {
      content = this.readFile?.(source.file) ?? refuse('no way to read files was given')
    } catch (cause) {
      refuse(`cannot read ${name}: ${(cause as Error).message}`, [...path, 'file'])
    }
    try {
      const text = decodeText(content)
      const { value, doubts } = withDoubts(() => read(text, isMatrixMarket(text) || /\.mtx$/i.test(source.file)))
      for (const { message } of doubts) warn(`${name}: ${message}`, [...path, 'file'])
      return value
    } catch (cause) {
      if (cause instanceof Fault) refuse(`${name}: ${cause.message}`, [...path, 'file'])
      throw cause
    }
  }

  /** The values of a table, matched to the indices by its labels, with the last index fastest. */
  over(source: FileSource, axes: readonly Axis[], path: Path): Vector {
    const known = this.matched.get(source)
    if (known?.axes.length === axes.length && known.axes.every((axis, k) => isAlike(axis, axes[k]))) return known.values
    const values = this.fromFile(source, path, (text, isMarket) =>
      isMarket ? byPosition(readMatrixMarket(text), axes) : readLabelled(text, axes, source),
    )
    this.matched.set(source, { axes, values })
    return values
  }

  /** The source as formulas can use it. */
  resolve(source: MatrixSource | VectorSource, path: Path): Definition {
    if (typeof source !== 'object') return source
    const read = (): Definition => {
      if ('file' in source)
        return this.fromFile(source, path, (text, isMarket) =>
          isMarket ? readMatrixMarket(text) : readCsv(text, source, this.variables),
        )
      if ('rows' in source) return fromEntries(source, path)
      return Array.isArray(source[0]) ? fromRows(source as (string | number)[][], path) : (source as Definition)
    }
    const definition = this.known.get(source) ?? within(path, read)
    this.known.set(source, definition)
    return definition
  }

  /** The same, but a file with one row or one column is a vector. */
  definition(source: MatrixSource | VectorSource, path: Path): Definition {
    const resolved = this.resolve(source, path)
    const isFile = typeof source === 'object' && 'file' in source
    return isFile && isMatrix(resolved) && isLine(resolved) ? toDense(resolved).values : resolved
  }

  /** A constant matrix. With a width, it must have that many columns. */
  matrix(scope: Scope, source: MatrixSource, path: Path, columns?: number): Matrix {
    if (Array.isArray(source) && source.length === 0) return assemble(0, columns ?? 0, () => {})
    const value = readValue(scope, this.resolve(source, path), path)
    if (value.kind !== 'matrix')
      refuse(`this must be a matrix, such as [[1, 0], [0, 1]], but is ${describe(value)}`, path)
    const matrix = within(path, () => plainMatrix(value))
    if (!matrix.values.every(Number.isFinite)) refuse('the entries of a matrix must be finite', path)
    if (matrix.columns === (columns ?? matrix.columns)) return matrix
    return refuse(`this must have ${columns} columns, one for each unknown, but is ${describe(value)}`, path)
  }

  square(scope: Scope, source: MatrixSource, path: Path): Matrix {
    const matrix = this.matrix(scope, source, path)
    const size = scope.H?.dimension
    if (matrix.rows === size && matrix.columns === size) return matrix
    const isFile = typeof source === 'object' && 'file' in source
    const hint =
      isFile && matrix.rows === matrix.columns + 1 ? '; if its first row is a header, add header: true beside file' : ''
    return refuse(`this must be a ${size}×${size} matrix, but is ${matrix.rows}×${matrix.columns}${hint}`, path)
  }

  /** A constant vector, by default of the space's length. */
  vector(scope: Scope, source: VectorSource, path: Path, length = scope.H?.dimension, allowed?: number): Vector {
    if (Array.isArray(source) && source.length === 0 && !length) return new Float64Array(0)
    return readNumbers(scope, this.definition(source, path), path, length, allowed)
  }
}
