// From the text of a problem file to a problem, or to an error with its place.
import { type Either, left, right } from 'fp-ts/lib/Either.js'
import { requireKnownKeys } from '../argument/checks.js'
import { attempt } from '../symbolic/compile/compile.js'
import { catchFault, type Doubt, type FormulaError, withDoubts } from '../symbolic/fault.js'
import { placed } from './complaints.js'
import { decodeProblem, type ProblemFile } from './format/format.js'
import { requireSequences } from './format/solver-section.js'
import { readDefinitions } from './keys/where.js'
import { load } from './load.js'
import type { LoadedProblem, ProblemError, ReadOptions } from './loaded.js'
import { overridden } from './overrides.js'
import { Sources } from './sources.js'
import { keyOf } from './statement/statement.js'
import { decodeText } from './text.js'
import { linesIn, readDocument } from './yaml/document.js'
import { SyntaxFault } from './yaml/syntax-fault.js'

/** More would bury the answer. */
const mostWarnings = 10

/** The result with its warnings. Those of a file that is refused follow the error, since one may be its cause. */
function concluded(
  result: Either<FormulaError, LoadedProblem>,
  doubts: readonly Doubt[],
  place: (error: FormulaError) => ProblemError,
): Either<ProblemError, LoadedProblem> {
  // A formula is read again wherever its name is used.
  const distinct = [...new Map(doubts.map((doubt) => [`${doubt.path} ${doubt.message}`, doubt])).values()]
  const warnings = distinct.slice(0, mostWarnings).map(({ message, path = [] }) => place({ message, path }).message)
  if (result._tag === 'Right') return right({ ...result.right, warnings })
  const error = place(result.left)
  return left({ ...error, message: [error.message, ...warnings].join('\nwarning: ') })
}

/** What a caller may set in place of the file's own values. */
export type Overrides = Omit<ReadOptions, 'fileName' | 'readFile'>

interface Parsed {
  readonly text: string
  readonly file: Either<FormulaError, ProblemFile>
  /** Of a fault in the text itself, which no path leads to. */
  readonly syntaxLine?: number
}

function parse(source: string | Uint8Array): Parsed {
  let text = ''
  let syntaxLine: number | undefined
  const file = catchFault(() => {
    try {
      text = decodeText(source)
      const decoded = decodeProblem(readDocument(text))
      keyOf(decoded)
      return decoded
    } catch (cause) {
      if (cause instanceof SyntaxFault) syntaxLine = cause.line
      throw cause
    }
  })
  return { text, file, syntaxLine }
}

/** Once it is asked for a line it holds the whole syntax tree, so it should not be kept. */
function placer({ text, syntaxLine }: Parsed, options: ReadOptions): (error: FormulaError) => ProblemError {
  const lineOf = linesIn(text)
  return (error) => placed(error, options, (path) => syntaxLine ?? lineOf(path))
}

/** Parses a problem file once, for any number of readings with other values. These share its tables. */
export function openProblem(
  source: string | Uint8Array,
  { fileName, readFile }: ReadOptions,
): (overrides?: Overrides) => Either<ProblemError, LoadedProblem> {
  const { value: parsed, doubts: ofText } = withDoubts(() => parse(source))
  const { file: decoded, syntaxLine } = parsed
  if (decoded._tag === 'Left') return () => concluded(decoded, syntaxLine ? [] : ofText, placer(parsed, { fileName }))
  const sources = new Sources(readFile, decoded.right.variables)
  return (overrides = {}) => {
    const options = { ...overrides, fileName }
    const read = (): LoadedProblem => {
      const { file, changes } = overridden(decoded.right, options)
      const explain = (error: FormulaError): string => placer(parsed, options)(error).message
      const loaded = load(file, readDefinitions(file, sources, changes), sources, explain)
      requireSequences(loaded.solver, loaded.constants)
      return loaded
    }
    const { value: result, doubts } = withDoubts(() => attempt(read))
    return concluded(result, [...ofText, ...doubts], placer(parsed, options))
  }
}

/** Reads a problem file, in YAML or JSON. It touches no disk: give it the content, and `readFile` for matrix files. */
export function readProblem(
  source: string | Uint8Array,
  options: ReadOptions = {},
): Either<ProblemError, LoadedProblem> {
  if (typeof source !== 'string' && !(source instanceof Uint8Array))
    throw new TypeError('readProblem: source must be text or bytes')
  requireKnownKeys('readProblem', options, ['fileName', 'readFile', 'where', 'start', 'stationary', 'seed', 'measure'])
  return openProblem(source, options)(options)
}
