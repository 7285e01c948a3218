// From the text of a problem file to a problem, or to an error with its place.
import { type Either, left, right } from 'fp-ts/lib/Either.js'
import { requireKnownKeys } from '../argument/checks.js'
import type { Domain } from '../space/function/domain.js'
import { requireL2 } from '../space/function/lebesgue.js'
import { attempt } from '../symbolic/compile/compile.js'
import { type FormulaError, withDoubts } from '../symbolic/fault.js'
import type { FormulaOptions } from '../symbolic/read/scope.js'
import { decodeProblem, type ProblemFile } from './format/format.js'
import { requireSequences } from './format/solver-section.js'
import { readDomain, type StatedDomain, spaceOver } from './functions/domain.js'
import { derivedAt } from './functions/graphs.js'
import { roughIntegrals } from './functions/second-mesh.js'
import { readEuclidean } from './keys/space.js'
import { readDefinitions } from './keys/where.js'
import type { LoadedProblem, ProblemError, ReadOptions } from './loaded.js'
import { overridden } from './overrides.js'
import { keyOf, pathName, pose, type Shape } from './pose.js'
import { Sources } from './sources.js'
import { decodeText } from './text.js'
import { lineOf, readDocument, SyntaxFault } from './yaml/document.js'

/** The finest mesh on which an O(n²) kernel is still stored. */
const mostNodesForKernel = 4096
/** More would bury the answer. */
const mostWarnings = 10

function load(
  file: ProblemFile,
  options: FormulaOptions,
  sources: Sources,
  describe: (error: FormulaError) => ProblemError,
): LoadedProblem {
  const { variables: _functions, numbers: _numbers, ...names } = options
  const domain = readDomain(file, names, sources)
  const poseOn = (base: Domain, { isAuto, options: mesh }: StatedDomain, known?: Shape): LoadedProblem => {
    const H = spaceOver(base, options)
    const { shape, hasKernel, functions, ...loaded } = pose(file, H, { ...options, base }, sources, known)
    const on = (other: Domain): LoadedProblem => {
      const posed = attempt(() => poseOn(other, { base: other, isAuto, options: mesh }, shape))
      if (posed._tag === 'Left') throw new RangeError(describe(posed.left).message)
      return posed.right
    }
    const maxNodes = hasKernel ? mostNodesForKernel : undefined
    const posed: LoadedProblem = {
      ...loaded,
      functions: functions && {
        ...functions,
        derived: (x) => derivedAt(loaded, functions, x),
        warnings: (x, tolerance) => [
          ...functions.warnings(x, tolerance),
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
  const inEuclidean = (): LoadedProblem => {
    const {
      shape: _shape,
      hasKernel: _kernel,
      functions: _none,
      ...loaded
    } = pose(file, readEuclidean(file, options, sources), options, sources)
    return loaded
  }
  const loaded = domain ? poseOn(domain.base, domain) : inEuclidean()
  requireSequences(loaded.solver, loaded.constants)
  return loaded
}

/** Reads a problem file, in YAML or JSON. It touches no disk: give it the content, and `readFile` for matrix files. */
export function readProblem(
  source: string | Uint8Array,
  options: ReadOptions = {},
): Either<ProblemError, LoadedProblem> {
  if (typeof source !== 'string' && !(source instanceof Uint8Array))
    throw new TypeError('readProblem: source must be text or bytes')
  requireKnownKeys('readProblem', options, ['fileName', 'readFile', 'where', 'start', 'stationary', 'seed', 'measure'])
  const { fileName, readFile, where = {} } = options
  let text = ''
  let syntaxLine: number | undefined
  const describe = ({ message, path }: FormulaError): ProblemError => {
    const isSet = path[0] === 'where' && Object.hasOwn(where, path[1])
    const given = isSet
      ? `the value given for ${path[1]}`
      : path[0] === 'measure'
        ? options.measure !== undefined && 'the given measure'
        : path[0] === 'start' && options.start !== undefined && 'the given start'
    const line = given ? undefined : (syntaxLine ?? lineOf(text, path))
    const place = [fileName, line && `line ${line}`, given || pathName(path)].filter(Boolean).join(', ')
    return { message: place ? `${place}: ${message}` : message, path, line }
  }
  const { value: result, doubts } = withDoubts(() =>
    attempt(() => {
      try {
        text = decodeText(source)
        const { file, changes } = overridden(decodeProblem(readDocument(text)), options)
        keyOf(file)
        const sources = new Sources(readFile, file.variables)
        return load(file, readDefinitions(file, sources, changes), sources, describe)
      } catch (cause) {
        if (cause instanceof SyntaxFault) syntaxLine = cause.line
        throw cause
      }
    }),
  )
  // A formula is read again wherever its name is used.
  const distinct = [...new Map(doubts.map((doubt) => [`${doubt.path} ${doubt.message}`, doubt])).values()]
  const warnings = distinct.slice(0, mostWarnings).map(({ message, path = [] }) => describe({ message, path }).message)
  if (result._tag === 'Right') return right({ ...result.right, warnings })
  // What was in doubt before the fault may be its cause.
  const error = describe(result.left)
  const causes = syntaxLine ? [] : warnings.map((warning) => `\nwarning: ${warning}`)
  return left({ ...error, message: error.message + causes.join('') })
}
