import { type Either, left } from 'fp-ts/lib/Either.js'
import { requireKnownKeys } from '../argument/checks.js'
import type { CoordinateSpace } from '../space/coordinate-space.js'
import { requireL2 } from '../space/function/lebesgue.js'
import { attempt } from '../symbolic/compile/compile.js'
import { excerpt, type FormulaError, refuse, suggestion, withDoubts } from '../symbolic/fault.js'
import { parseSequence } from '../symbolic/parse.js'
import { plainName } from '../symbolic/read/spelling.js'
import { lineOf, readDocument, SyntaxFault } from './document.js'
import { decodeProblem, type ProblemFile } from './format.js'
import type { LoadedProblem, ProblemError, ReadOptions } from './loaded.js'
import { kindOf, pathName, pose } from './pose.js'
import { Sources } from './sources.js'
import { readSpace } from './space.js'
import { decodeText } from './text.js'

/** The finest mesh on which an O(n²) kernel is still stored. */
const mostNodesForKernel = 4096
/** More would bury the answer, and finding the line of each costs a parse. */
const mostWarnings = 10

function overridden(file: ProblemFile, overrides: NonNullable<ReadOptions['where']>): ProblemFile {
  const where = new Map(Object.entries(file.where ?? {}))
  const keys = [...where.keys()]
  for (const [name, value] of Object.entries(overrides)) {
    const key = keys.find((each) => [each, each.split('(')[0]].map(plainName).includes(plainName(name)))
    const advice = keys.length > 0 ? suggestion(name, keys, 'the names there') : 'the file has none'
    if (key === undefined) refuse(`cannot set "${excerpt(name)}", which is not a name under where; ${advice}`, [])
    where.set(key, value)
  }
  return { ...file, where: Object.fromEntries(where) }
}

function requireSequences({ solver, constants }: Pick<LoadedProblem, 'solver' | 'constants'>): void {
  for (const key of ['step', 'alpha', 'omega', 'beta', 'gamma', 'firstStep', 'phi'] as const) {
    const parsed = parseSequence(solver[key] ?? 0, { where: constants })
    if (parsed._tag === 'Left') refuse(parsed.left.message, ['solver', key])
  }
}

function load(file: ProblemFile, sources: Sources, describe: (error: FormulaError) => ProblemError): LoadedProblem {
  kindOf(file)
  const where = Object.entries(file.where ?? {}).map(([name, source]) => [
    name,
    sources.definition(source, ['where', name]),
  ])
  const options = { variables: file.variables, where: Object.fromEntries(where) }
  const { H, mesh } = readSpace(file, options, sources)
  if (!mesh) Object.assign(H, { nameOf: (k: number): string => file.variables?.[k] ?? `x[${k + 1}]` })
  const poseOn = (space: CoordinateSpace): LoadedProblem => {
    const { check, hasKernel, ...loaded } = pose(file, space, options, sources)
    if (space === H) check()
    const on = (other: CoordinateSpace): LoadedProblem => {
      requireL2('on', other)
      const posed = attempt(() => poseOn(other))
      if (posed._tag === 'Left') throw new RangeError(describe(posed.left).message)
      return posed.right
    }
    return mesh
      ? { ...loaded, L2: { options: mesh, on, maxNodes: hasKernel ? mostNodesForKernel : undefined } }
      : loaded
  }
  const loaded = poseOn(H)
  requireSequences(loaded)
  return loaded
}

/** Reads a problem file, in YAML or JSON. It touches no disk: give it the content, and `readFile` for matrix files. */
export function readProblem(
  source: string | Uint8Array,
  options: ReadOptions = {},
): Either<ProblemError, LoadedProblem> {
  if (typeof source !== 'string' && !(source instanceof Uint8Array))
    throw new TypeError('readProblem: source must be text or bytes')
  requireKnownKeys('readProblem', options, ['fileName', 'readFile', 'where'])
  const { fileName, readFile, where = {} } = options
  let text = ''
  let syntaxLine: number | undefined
  const describe = ({ message, path }: FormulaError): ProblemError => {
    const isOverride = path[0] === 'where' && Object.hasOwn(where, path[1])
    const line = syntaxLine ?? (isOverride ? undefined : lineOf(text, path))
    const place = [fileName, line && `line ${line}`, isOverride ? `the value given for ${path[1]}` : pathName(path)]
      .filter(Boolean)
      .join(', ')
    return { message: place ? `${place}: ${message}` : message, path, line }
  }
  const result = attempt(() => {
    try {
      text = decodeText(source)
      const { value, doubts } = withDoubts(() => {
        const file = overridden(decodeProblem(readDocument(text)), where)
        return load(file, new Sources(readFile, file.variables), describe)
      })
      // A formula is read again wherever its name is used.
      const distinct = new Map(doubts.map((doubt) => [`${doubt.path} ${doubt.message}`, doubt]))
      const shown = [...distinct.values()].slice(0, mostWarnings)
      return { ...value, warnings: shown.map(({ message, path = [] }) => describe({ message, path }).message) }
    } catch (cause) {
      if (cause instanceof SyntaxFault) syntaxLine = cause.line
      throw cause
    }
  })
  return result._tag === 'Left' ? left(describe(result.left)) : result
}
