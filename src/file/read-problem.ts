// From the text of a problem file to a problem, or to an error with its place.
import { type Either, left, right } from 'fp-ts/lib/Either.js'
import { requireKnownKeys } from '../argument/checks.js'
import type { Domain } from '../space/function/domain.js'
import { requireL2 } from '../space/function/lebesgue.js'
import { attempt } from '../symbolic/compile/compile.js'
import { catchFault, type Doubt, type FormulaError, withDoubts } from '../symbolic/fault.js'
import type { FormulaOptions } from '../symbolic/read/scope.js'
import { placed } from './complaints.js'
import { decodeProblem } from './format/format.js'
import { requireSequences } from './format/solver-section.js'
import { readDomain, type StatedDomain, spaceOver } from './functions/domain.js'
import { roughIntegrals } from './functions/doubts.js'
import { posedToFit } from './functions/fit/fit.js'
import { derivedAt } from './functions/graphs.js'
import { readEuclidean } from './keys/space.js'
import { readDefinitions } from './keys/where.js'
import type { LoadedProblem, ProblemError, ReadOptions } from './loaded.js'
import { overridden, type StatedFile } from './overrides.js'
import { pose } from './pose.js'
import { Sources } from './sources.js'
import type { Shape } from './statement/stakes.js'
import { keyOf } from './statement/statement.js'
import { decodeText } from './text.js'
import { linesIn, readDocument } from './yaml/document.js'
import { SyntaxFault } from './yaml/syntax-fault.js'

/** The finest mesh on which an O(n²) kernel is still stored. */
const mostNodesForKernel = 4096
/** More would bury the answer. */
const mostWarnings = 10

/** The file on its space. In a space of functions it can be posed again, where `explain` words any fault. */
function load(
  file: StatedFile,
  options: FormulaOptions,
  sources: Sources,
  explain: (error: FormulaError) => string,
): LoadedProblem {
  const { variables: _functions, numbers: _numbers, ...names } = options
  const domain = readDomain(file, names, sources)
  if (!domain) return pose(file, readEuclidean(file, options, sources), options, sources).loaded
  const poseOn = (stated: StatedDomain, known?: Shape): LoadedProblem => {
    const { base, isAuto, options: mesh } = stated
    const { loaded, graphs, shape, hasKernel } = pose(
      file,
      spaceOver(base, options),
      { ...options, base },
      sources,
      known,
    )
    const on = (other: Domain): LoadedProblem => {
      const again = attempt(() => poseOn({ ...stated, base: other }, shape))
      if (again._tag === 'Left') throw new RangeError(explain(again.left))
      return again.right
    }
    const maxNodes = hasKernel ? mostNodesForKernel : undefined
    const posed: LoadedProblem = {
      ...loaded,
      functions: graphs && {
        ...graphs,
        derived: (x) => derivedAt(loaded, graphs, x),
        warnings: (x, tolerance) => [
          ...graphs.warnings(x, tolerance),
          ...(isAuto ? [] : roughIntegrals(posed, x, tolerance)),
        ],
        isAuto,
        maxNodes,
        on,
      },
      ...(mesh && { L2: { options: mesh, on: (other) => on(requireL2('on', other)), maxNodes } }),
    }
    return posed
  }
  return posedToFit(domain, poseOn)
}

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

/** Parses a problem file once, for any number of readings with other values. These share its tables. */
export function openProblem(
  source: string | Uint8Array,
  { fileName, readFile }: ReadOptions,
): (overrides?: Overrides) => Either<ProblemError, LoadedProblem> {
  let text = ''
  let syntaxLine: number | undefined
  const { value: parsed, doubts: ofText } = withDoubts(() =>
    catchFault(() => {
      try {
        text = decodeText(source)
        const file = decodeProblem(readDocument(text))
        keyOf(file)
        return { file, sources: new Sources(readFile, file.variables) }
      } catch (cause) {
        if (cause instanceof SyntaxFault) syntaxLine = cause.line
        throw cause
      }
    }),
  )
  return (overrides = {}) => {
    // Each holds the whole syntax tree once it has been asked, so none is kept.
    const placer = (given: Overrides): ((error: FormulaError) => ProblemError) => {
      const lineOf = linesIn(text)
      return (error) => placed(error, { ...given, fileName }, (path) => syntaxLine ?? lineOf(path))
    }
    if (parsed._tag === 'Left') return concluded(parsed, syntaxLine ? [] : ofText, placer({}))
    const { value: result, doubts } = withDoubts(() =>
      attempt(() => {
        const { sources } = parsed.right
        const { file, changes } = overridden(parsed.right.file, overrides)
        const explain = (error: FormulaError): string => placer(overrides)(error).message
        const loaded = load(file, readDefinitions(file, sources, changes), sources, explain)
        requireSequences(loaded.solver, loaded.constants)
        return loaded
      }),
    )
    return concluded(result, [...ofText, ...doubts], placer(overrides))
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
