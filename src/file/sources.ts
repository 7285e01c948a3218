// Matrices and vectors, in whichever form the file gives them.
import { assemble, type Matrix, noEntries, toMatrix } from '../linalg/matrix.js'
import { toDense } from '../linalg/matrix-algebra.js'
import type { Vector } from '../linalg/vector.js'
import { type Doubt, excerpt, Fault, type Path, refuse, warn, withDoubts, within } from '../symbolic/fault.js'
import { type Axis, isAlike } from '../symbolic/read/model/axis.js'
import { readValue } from '../symbolic/read/read.js'
import { type Definition, isMatrix, type Scope } from '../symbolic/read/scope.js'
import { readNumbers } from '../symbolic/read/shapes.js'
import { describe, plainMatrix, requireStorable } from '../symbolic/read/values.js'
import { reworded } from './complaints.js'
import { type FileSource, isFile, type MatrixSource, type VectorSource } from './format/format.js'
import type { ReadOptions } from './loaded.js'
import { indexShownIn } from './table/by-labels/labels.js'
import { matrixOver, readLabelled } from './table/by-labels.js'
import { readCsv } from './table/by-position.js'
import { isMatrixMarket, readMatrixMarket } from './table/matrix-market.js'
import { positionFault, type Query, type Table } from './table/table.js'
import { decodeText } from './text.js'

type Source = MatrixSource | VectorSource
type Sparse = Extract<MatrixSource, { rows: unknown }>

function fromEntries({ rows, columns, entries }: Sparse, path: Path): Matrix {
  for (let k = 0; k < entries.length; k++) {
    const fault = positionFault(entries[k][0], entries[k][1], rows, columns)
    if (fault) refuse(fault, [...path, 'entries', k])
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

const isEmpty = (source: Source): boolean => Array.isArray(source) && source.length === 0
const isLine = ({ rows, columns }: Matrix): boolean => Math.min(rows, columns) === 1

const nameOf = ({ file }: FileSource): string => excerpt(file, 200)

/** What a table gave when it was read against some indices. */
interface Matched {
  readonly axes: readonly Axis[]
  readonly value: unknown
  readonly doubts: readonly Doubt[]
}

/** Reads each matrix once, however often the problem is posed. */
export class Sources {
  private readonly known = new WeakMap<object, Definition>()
  private readonly tables = new WeakMap<FileSource, Table>()
  private readonly matched = new WeakMap<FileSource, Matched>()

  constructor(
    private readonly readFile: ReadOptions['readFile'],
    private readonly variables?: readonly string[],
  ) {}

  /** The number of unknowns, where their names give it. */
  private get unknowns(): number | undefined {
    return this.variables?.some((name) => name.includes('[')) ? undefined : this.variables?.length
  }

  /** Reads the text of a file, and puts the file's name before each fault and doubt. */
  private fromFile<A>(source: FileSource, path: Path, read: (text: string, isMarket: boolean) => A): A {
    let content: string | Uint8Array
    try {
      content = this.readFile?.(source.file) ?? refuse('no way to read files was given')
    } catch (cause) {
      refuse(`cannot read ${nameOf(source)}: ${(cause as Error).message}`, [...path, 'file'])
    }
    return reworded(
      () => {
        const text = decodeText(content)
        return read(text, isMatrixMarket(text) || /\.mtx$/i.test(source.file))
      },
      ({ message }) => ({ message: `${nameOf(source)}: ${message}`, path: [...path, 'file'] }),
    )
  }

  /** Reads a table against some indices, unless it was last read against the same. Its doubts are raised each time. */
  private against<A>(source: FileSource, axes: readonly Axis[], read: () => A): A {
    const known = this.matched.get(source)
    const isKnown = known?.axes.length === axes.length && known.axes.every((axis, k) => isAlike(axis, axes[k]))
    const matched = isKnown ? known : { axes, ...withDoubts(read) }
    this.matched.set(source, matched)
    for (const { message, path } of matched.doubts) warn(message, path)
    return matched.value as A
  }

  /** The values of a table, matched to the indices by its labels, with the last index fastest. */
  over(source: FileSource, axes: readonly Axis[], path: Path): Vector {
    return this.against(source, axes, () =>
      this.fromFile(source, path, (text, isMarket) =>
        isMarket ? matrixOver(readMatrixMarket(text).matrix, axes) : readLabelled(text, axes, source),
      ),
    )
  }

  /** Warns if a table that is read by position has the labels of an index, whose order may be another. */
  queryLabels(source: FileSource, axes: readonly Axis[], path: Path): void {
    if (source.labels !== undefined || !axes.some(({ labels }) => labels)) return
    this.against(source, axes, () =>
      this.fromFile(source, path, (text) => {
        const axis = indexShownIn(text, axes)
        if (axis)
          warn(`it has the labels of ${axis.name}, but is read by position; to match them, add over beside file`)
      }),
    )
  }

  private table(source: FileSource, path: Path): Table {
    if (source.over !== undefined)
      refuse('a table is matched by its labels only under where; name it there, and use the name here', [
        ...path,
        'over',
      ])
    const table =
      this.tables.get(source) ??
      this.fromFile(source, path, (text, isMarket) =>
        isMarket ? readMatrixMarket(text) : readCsv(text, source, this.variables),
      )
    this.tables.set(source, table)
    return table
  }

  /** Warns of what a table leaves open, unless its size has settled it. */
  private query(source: Source, path: Path, isSettled: (query: Query, table: Table) => boolean): void {
    if (!isFile(source)) return
    const table = this.table(source, path)
    for (const query of table.queries)
      if (!isSettled(query, table)) warn(`${nameOf(source)}: ${query.message}`, [...path, 'file'])
  }

  /** Ends a message about a wrong size with what may have caused it. */
  private hint(source: Source): string {
    const queries = (isFile(source) && this.tables.get(source)?.queries) || []
    return queries.map(({ message }) => `; ${message}`).join('')
  }

  private requireFinite(source: Source, path: Path, allowed?: number): void {
    if (!isFile(source)) return
    for (const [value, place] of this.table(source, path).infinite)
      if (value !== allowed)
        refuse(`${nameOf(source)}: ${place}: this must be finite, but is ${value}`, [...path, 'file'])
  }

  /** The source as formulas can use it. */
  private resolve(source: Source, path: Path): Definition {
    if (typeof source !== 'object') return source
    const read = (): Definition => {
      if ('file' in source) return this.table(source, path).matrix
      if ('rows' in source) return fromEntries(source, path)
      return Array.isArray(source[0]) ? fromRows(source as (string | number)[][], path) : (source as Definition)
    }
    const definition = this.known.get(source) ?? within(path, read)
    this.known.set(source, definition)
    return definition
  }

  /** The same, but a file with one row or one column is a vector. Only a vector may hold ∞. */
  private flattened(source: Source, path: Path): Definition {
    const resolved = this.resolve(source, path)
    if (isFile(source) && isMatrix(resolved) && isLine(resolved)) return toDense(resolved).values
    this.requireFinite(source, path)
    return resolved
  }

  /** A value of any shape: one under `where`, or one that gives the space its size. */
  definition(source: Source, path: Path): Definition {
    const definition = this.flattened(source, path)
    this.query(source, path, ({ isFaint }, { matrix }) => {
      // Outside `where`, a matrix is judged when it is used.
      if (path[0] !== 'where' && !isLine(matrix)) return true
      return isFaint === true && matrix.rows === this.unknowns && [1, matrix.rows].includes(matrix.columns)
    })
    return definition
  }

  private anyMatrix(scope: Scope, source: MatrixSource, path: Path): Matrix {
    this.requireFinite(source, path)
    const value = readValue(scope, this.resolve(source, path), path)
    if (value.kind !== 'matrix')
      refuse(`this must be a matrix, such as [[1, 0], [0, 1]], but is ${describe(value)}`, path)
    const matrix = within(path, () => plainMatrix(value))
    return matrix.values.every(Number.isFinite) ? matrix : refuse('the entries of a matrix must be finite', path)
  }

  /** A constant matrix with a column for each unknown. */
  matrix(scope: Scope, source: MatrixSource, path: Path, columns: number): Matrix {
    if (isEmpty(source)) return noEntries(0, columns)
    const matrix = this.anyMatrix(scope, source, path)
    if (matrix.columns !== columns) {
      const shape = `a ${matrix.rows}×${matrix.columns} matrix`
      refuse(`this must have ${columns} columns, one for each unknown, but is ${shape}${this.hint(source)}`, path)
    }
    this.query(source, path, ({ about }) => about === 'columns' && columns === this.unknowns)
    return matrix
  }

  square(scope: Scope, source: MatrixSource, path: Path): Matrix {
    const matrix = isEmpty(source) ? noEntries(0, 0) : this.anyMatrix(scope, source, path)
    const size = scope.H?.dimension
    if (matrix.rows !== size || matrix.columns !== size) {
      const isTall = isFile(source) && matrix.rows === matrix.columns + 1
      const hint = this.hint(source) || (isTall ? '; if its first row is a header, add header: true beside file' : '')
      refuse(`this must be a ${size}×${size} matrix, but is ${matrix.rows}×${matrix.columns}${hint}`, path)
    }
    // A row more or less would not leave it square, unless a column went with it.
    this.query(
      source,
      path,
      (query, { queries }) => size === this.unknowns || queries.every(({ about }) => about === query.about),
    )
    return matrix
  }

  /** A constant vector, by default of the space's length. */
  vector(scope: Scope, source: VectorSource, path: Path, length = scope.H?.dimension, allowed?: number): Vector {
    if (isEmpty(source) && !length) return new Float64Array(0)
    const definition = this.flattened(source, path)
    this.requireFinite(source, path, allowed)
    this.query(source, path, (_, { matrix }) => matrix.rows * matrix.columns === length)
    try {
      return readNumbers(scope, definition, path, length, allowed)
    } catch (cause) {
      if (cause instanceof Fault) cause.message += this.hint(source)
      throw cause
    }
  }
}
