// How reading refuses or warns, and the wording that its messages share.
import { type Either, left, right } from 'fp-ts/lib/Either.js'

/** The keys and list positions that lead to a value. */
export type Path = readonly (string | number)[]

/** Why a formula was refused. */
export interface FormulaError {
  /** What is wrong and what would be right, followed by the formula with the place marked. */
  readonly message: string
  /** Which formula: a position in a list of formulas, or `where` and a name. Empty for a single one. */
  readonly path: readonly (string | number)[]
}

/** A mistake in a user's input. The entry points turn it into a `Left`. */
export class Fault extends Error {
  constructor(
    message: string,
    public path?: Path,
  ) {
    super(message)
  }
}

export function refuse(message: string, path?: Path): never {
  throw new Fault(message, path)
}

/** Input that is accepted, but may not mean what its writer meant. */
export interface Doubt {
  readonly message: string
  readonly path?: Path
}

let doubts: Doubt[] | undefined

/** Like `refuse`, but reading goes on. */
export function warn(message: string, path?: Path): void {
  doubts?.push({ message, path })
}

export const doubtCount = (): number => doubts?.length ?? 0

/** Gives a place to the doubts that have none, from the `first` on. */
export function markDoubts(first: number, placed: (message: string) => Doubt): void {
  for (let k = first; doubts && k < doubts.length; k++) if (!doubts[k].path) doubts[k] = placed(doubts[k].message)
}

/** Runs `action`, and gathers what it warns of. */
export function withDoubts<A>(action: () => A): { readonly value: A; readonly doubts: readonly Doubt[] } {
  const [outer, own] = [doubts, [] as Doubt[]]
  doubts = own
  try {
    return { value: action(), doubts: own }
  } finally {
    doubts = outer
  }
}

/** Runs `action`, blaming `path` for a fault or a doubt that has no place yet, and for the library's own argument checks. */
export function within<A>(path: Path, action: () => A): A {
  const before = doubtCount()
  try {
    const value = action()
    markDoubts(before, (message) => ({ message, path }))
    return value
  } catch (cause) {
    if (cause instanceof Fault) cause.path ??= path
    else if (cause instanceof RangeError)
      refuse(/call stack/.test(cause.message) ? tooDeep : cause.message.replace(/^\w+: /, ''), path)
    throw cause
  }
}

export const tooDeep = 'this is nested too deeply; write repeated steps with vectors, sum or cumsum'

export function catchFault<A>(action: () => A): Either<FormulaError, A> {
  try {
    return right(within([], action))
  } catch (cause) {
    if (cause instanceof Fault) return left({ message: cause.message, path: cause.path ?? [] })
    throw cause
  }
}

/** The number of insertions, deletions, changes and swaps of neighbours that turn a into b. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)]
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]))
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1)
      }
    }
    rows.push(row)
  }
  return rows[a.length][b.length]
}

/** An index may have a million labels, and a word any length, so the search for a near one looks at only so much. */
const [mostCompared, mostLetters] = [1000, 40]
/** Enough for all the functions. */
const mostListed = 70

/** Ends a message about an unknown word: with the nearest known one if it is close, and otherwise with the list. */
export function suggestion(word: string, known: readonly string[], listName: string): string {
  const plain = (text: string): string => text.slice(0, mostLetters).toLowerCase()
  const distances = known.slice(0, mostCompared).map((each) => editDistance(plain(word), plain(each)))
  const least = Math.min(...distances)
  const isClose = least < word.length && least <= Math.ceil(word.length / 3)
  if (isClose) return `did you mean "${known[distances.indexOf(least)]}"?`
  return `${listName} are ${known.slice(0, mostListed).join(', ')}${known.length > mostListed ? ', …' : ''}`
}

/** A user's text, short and on one line, for a message. */
export function excerpt(text: string, length = 60): string {
  const line = text.slice(0, length + 1).replace(/\p{C}/gu, ' ')
  return line.length > length ? `${line.slice(0, length - 1)}…` : line
}

/** The characters of a formula that are shown under a message. */
export const lineWidth = 90

export const shownBelow = (formula: string): string => `\n    ${excerpt(formula, lineWidth)}`

export function shortNumber(value: number): string {
  return String(Number(value.toPrecision(6)))
}

/** How many entries of a point a message shows. */
export const mostShown = 6

export function shortList(values: ArrayLike<number>): string {
  const shown = Array.from({ length: Math.min(values.length, mostShown) }, (_, k) => shortNumber(values[k]))
  return `(${shown.join(', ')}${values.length > mostShown ? ', …' : ''})`
}
