// Where a table keeps the labels of each index: down a column, across the header, or nowhere.
import { excerpt, refuse } from '../../../symbolic/fault.js'
import { countOf } from '../../../symbolic/read/model/axis.js'
import type { FileSource } from '../../format/format.js'
import { counts, isNumeric, quote } from '../cells.js'
import { columnNamed, columnOf, type Row, type Sheet } from '../sheet.js'
import { headerAndRows } from './header.js'
import { areMostlyOf, type Index, isNameOf, matches } from './labels.js'

export interface Layout {
  readonly header?: Row
  readonly rows: readonly Row[]
  /** The column of each index that has one. */
  readonly down: ReadonlyMap<Index, number>
  /** The columns of numbers. */
  readonly values: readonly number[]
  /** The index that runs along those columns, and whether the header labels them. */
  readonly across?: { readonly index: Index; readonly isLabelled: boolean }
  /** An index that counts the rows. */
  readonly counted?: Index
}

/** The rows by which a column is judged. All are checked when they are read. */
const judgedRows = 200

/** The index whose labels the header has most of. Among equals, the last: rows come first. */
function acrossHeader(heads: readonly string[], indices: readonly Index[]): Index | undefined {
  const ranked = indices.map((index) => {
    const found = index.labels || !heads.includes('0') ? matches(index, heads) : 0
    const isNamed = heads.some((cell) => isNameOf(index, cell))
    return {
      index,
      found: isNamed && found === 1 ? 0 : found,
      fit: 2 * Number(!isNamed) + Number(found === index.size),
    }
  })
  return ranked.sort((a, b) => a.found - b.found || a.fit - b.fit).findLast(({ found }) => found > 0)?.index
}

/** Hands the columns of a table to its indices, one after the other. */
class Columns {
  readonly down = new Map<Index, number>()
  /** The index whose labels are in the header. */
  readonly labelled: Index | undefined
  /** The columns that the header shows to hold values. */
  readonly headed: readonly number[]
  private readonly heads: readonly string[]
  private readonly free: Set<number>
  /** Whether the first column only numbers the rows, as pandas and R write it. */
  private readonly hasRowNumbers: boolean

  constructor(
    header: Row | undefined,
    private readonly rows: readonly Row[],
    private readonly indices: readonly Index[],
    private readonly source: FileSource,
  ) {
    const heads = header?.cells ?? []
    const chosen = source.column === undefined ? undefined : columnNamed(header?.cells, source.column)
    const labelled = chosen === undefined ? acrossHeader(heads, indices) : undefined
    const all = Array.from({ length: Math.max(rows[0].cells.length, heads.length) }, (_, j) => j)
    const isHeaded = (j: number): boolean => j === chosen || (labelled?.find(heads[j] ?? '') ?? -1) >= 0
    this.heads = heads
    this.labelled = labelled
    this.headed = all.filter(isHeaded)
    this.free = new Set(all.filter((j) => !isHeaded(j)))
    this.hasRowNumbers = heads[0] === '' && all.length > 1 && counts(this.top(0)) && this.free.delete(0)
  }

  /** The indices that have no place yet. */
  get open(): Index[] {
    return this.indices.filter((index) => index !== this.labelled && !this.down.has(index))
  }

  /** The free columns that hold numbers. */
  get numeric(): number[] {
    return [...this.free].filter((j) => this.rows.some(({ cells }) => isNumeric(cells[j] ?? '')))
  }

  private top(j: number): string[] {
    return columnOf(this.rows.slice(0, judgedRows), j)
  }

  private give(index: Index, j: number | undefined): void {
    if (j === undefined) return
    this.free.delete(j)
    if (index.labels || this.source.labels !== false) this.down.set(index, j)
  }

  giveByName(): void {
    for (const index of this.open) {
      const named = [...this.free].find((j) => isNameOf(index, this.heads[j] ?? ''))
      this.give(index, named)
    }
  }

  /** An index with labels must get a column, and the one that fits best leaves the clearest error. */
  giveByLabels(): void {
    for (const index of this.open.filter(({ labels }) => labels)) {
      const free = [...this.free]
      const spare = [...(free.length + this.headed.length > 1 ? free : []), ...(this.hasRowNumbers ? [0] : [])]
      const best =
        spare.find((j) => areMostlyOf(index, this.top(j))) ?? free.find((j) => matches(index, this.top(j)) > 0)
      const lack = `no row or column has the labels of ${index.name}, such as ${quote(index.labels?.[0] ?? '')}`
      this.give(index, best ?? refuse(`${lack}; without over, a table is read by position`))
    }
  }

  /** The last open index, if the table has just the rows and columns for it to run across without labels. */
  acrossByPosition(): Index | undefined {
    const { open, indices, rows } = this
    const [last, spare] = [open.at(-1), this.numeric.length]
    const isLongForm = this.source.missing !== undefined && spare === open.length + 1 && indices.length > 1
    if (!last || this.headed.length > 0 || isLongForm) return undefined
    const fits = rows.length * last.size === countOf(indices) && spare >= last.size && spare < last.size + open.length
    return fits ? last : undefined
  }

  /** An index that only counts gets the next column of numbers, if the values can spare it. */
  giveByCounts(across: Index | undefined): void {
    if (this.source.labels === false) return
    const needed = this.headed.length > 0 ? 0 : (across?.size ?? 1)
    for (const index of this.open.filter((each) => each !== across)) {
      const { numeric } = this
      if (numeric.length > needed) this.give(index, matches(index, this.top(numeric[0])) > 0 ? numeric[0] : undefined)
      else if (this.hasRowNumbers && this.down.size === 0 && this.rows[0].cells[0] === '1') this.give(index, 0)
    }
  }
}

export function layoutOf(sheet: Sheet, indices: readonly Index[], source: FileSource): Layout {
  const { header, rows } = headerAndRows(sheet, indices, source)
  const columns = new Columns(header, rows, indices, source)
  const { down, labelled, headed } = columns
  columns.giveByName()
  columns.giveByLabels()
  const [across, spare] = [labelled ?? columns.acrossByPosition(), columns.numeric.length]
  columns.giveByCounts(across)

  const values = source.column === undefined ? [...headed, ...columns.numeric].sort((a, b) => a - b) : headed
  const [counted, another] = columns.open.filter((each) => each !== across)
  if (another || (counted && down.size > 0)) {
    const sizes = indices.map(({ size }) => size).join('×')
    refuse(
      `no row or column has the labels of ${counted.name}, and its ${rows.length}×${spare} numbers are not the ${sizes} that could be taken by position`,
    )
  }
  if (values.length === 0) refuse('it has labels, but no column of numbers beside them')
  if (!across && values.length > 1) {
    const list = excerpt(values.map((j) => header?.cells[j] || `column ${j + 1}`).join(', '), 200)
    refuse(`it has several columns of numbers (${list}); choose one with column: NAME beside file`)
  }
  return { header, rows, down, values, across: across && { index: across, isLabelled: across === labelled }, counted }
}
