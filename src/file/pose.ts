// A decoded file becomes a problem on one space.
import type { Vector } from '../linalg/vector.js'
import { huberPenalty, l1Penalty, normPenalty, type Penalty } from '../problem/index.js'
import { type DemicontractiveMap, equilibrium, withFixedPoints, withPenalty } from '../problem/problem.js'
import type { CoordinateSpace } from '../space/coordinate-space.js'
import { measureOf } from '../space/function/function-space.js'
import { attempt, entryName, readNumber, type SpaceScope } from '../symbolic/compile/compile.js'
import { explain } from '../symbolic/compile/explain.js'
import { excerpt, Fault, type Path, refuse, suggestion, within } from '../symbolic/fault.js'
import type { Entries } from '../symbolic/graph/tables.js'
import { readValue } from '../symbolic/read/read.js'
import { type FormulaOptions, Scope } from '../symbolic/read/scope.js'
import { plainName } from '../symbolic/read/spelling.js'
import { knownNumber } from '../symbolic/read/values.js'
import type { ProblemFile, VectorSource } from './format.js'
import type { LoadedProblem } from './loaded.js'
import { type Context, readNonnegative, readSet } from './sets.js'
import type { Sources } from './sources.js'
import { readOperator, readStatement } from './statement.js'

export function pathName(path: Path): string {
  return path
    .map((step, k) => (typeof step === 'number' ? `[${step + 1}]` : `${k > 0 ? '.' : ''}${excerpt(step, 40)}`))
    .join('')
}

export function kindOf(file: ProblemFile): LoadedProblem['kind'] {
  const [kind, second] = (['operator', 'bifunction', 'minimize', 'players'] as const).filter(
    (key) => file[key] !== undefined,
  )
  if (second) refuse(`a file states one problem, but this has both ${kind} and ${second}`, [second])
  return (
    kind ??
    (file.fixedPoints
      ? 'fixedPoints'
      : refuse('the file states no problem; give operator, bifunction, minimize, players or fixedPoints'))
  )
}

function readStart(scope: SpaceScope, sources: Sources, source: ProblemFile['start'] = 0): Vector {
  if (typeof source !== 'object' || Array.isArray(source) || 'file' in source)
    return sources.vector(scope, source as VectorSource, ['start'])
  if (scope.variables.size === 0)
    refuse('a start by name needs variables; give a number, a list or a formula', ['start'])
  const start = new Float64Array(scope.H.dimension)
  for (const [name, value] of Object.entries(source)) {
    const k = scope.variables.get(plainName(name))
    if (k === undefined)
      refuse(
        `"${excerpt(name)}" is not a variable; ${suggestion(name, [...scope.variables.keys()], 'the variables')}`,
        ['start', name],
      )
    start[k] = readNumber(scope, value, ['start', name])
  }
  return start
}

function readPenalty(
  { scope, sources }: Context,
  { l1, norm, huber }: ProblemFile['penalty'] = {},
  absolute?: Vector,
): Penalty<Vector> | undefined {
  const { H } = scope
  if (norm !== undefined) return normPenalty(H, { weight: readNonnegative(scope, norm, ['penalty', 'norm']) })
  if (huber) {
    const [weight, threshold] = (['weight', 'threshold'] as const).map((key) =>
      readNonnegative(scope, huber[key] ?? 1, ['penalty', 'huber', key]),
    )
    return within(['penalty', 'huber'], () => huberPenalty(H, { weight, threshold }))
  }
  if (l1 === undefined && !absolute) return undefined
  const stated = sources.vector(scope, l1 ?? 0, ['penalty', 'l1'])
  if (stated.some((weight) => weight < 0))
    refuse('a weight must be 0 or more, or the penalty is not convex', ['penalty', 'l1'])
  const measure = measureOf(H)
  return l1Penalty(H, { weight: absolute ? stated.map((weight, k) => weight + absolute[k] / measure[k]) : stated })
}

function readMaps(
  context: Context,
  sources: ProblemFile['fixedPoints'] = [],
): (DemicontractiveMap<Vector> & { formulas: Entries[] })[] {
  return sources.map(({ map, projection, demicontractive = 0 }, k) => {
    const at = (key: string): Path => ['fixedPoints', k, key]
    const beta = readNumber(context.scope, demicontractive, at('demicontractive'))
    if (!(beta >= 0 && beta < 1)) refuse(`β must be at least 0 and less than 1, but is ${beta}`, at('demicontractive'))
    if (projection !== undefined && map === undefined)
      return { beta, map: readSet(context, projection, at('projection')).project, formulas: [] }
    if (map === undefined || projection !== undefined) refuse('give either map or projection', ['fixedPoints', k])
    const { F, formulas } = readOperator(context, map, at('map'))
    return { beta, map: F, formulas }
  })
}

/** The names that stand for numbers. Reading them in order also keeps a long chain of names shallow. */
function readConstants(scope: Scope): Record<string, number> {
  const constants: [string, number][] = []
  for (const [name, { definition, parameters, path }] of scope.named) {
    if (typeof definition === 'string') within(path, () => scope.parsed(definition))
    try {
      const value = parameters ? undefined : knownNumber(readValue(scope, name, path))
      if (value !== undefined) constants.push([name, value])
    } catch (cause) {
      // It may make sense where it is used, as exp(t * s) does inside an integral over s. If not, it is refused there.
      if (!(cause instanceof Fault)) throw cause
    }
  }
  return Object.fromEntries(constants)
}

function explanation(scope: SpaceScope, formulas: readonly Entries[], x: Vector): string | undefined {
  for (const entries of formulas) {
    const found = explain(entries, x)
    if (!found) continue
    const entry = entries.body && entries.length > 1 ? ` (for ${entryName(scope, found.entry)})` : ''
    return `${found.path ? `in ${pathName(found.path)}, ` : ''}${found.text}${entry}`
  }
  return undefined
}

export interface Posed extends Omit<LoadedProblem, 'L2'> {
  readonly hasKernel: boolean
  /** Refuses a problem that is shown not to be convex. */
  readonly check: () => void
}

export function pose(file: ProblemFile, H: CoordinateSpace, options: FormulaOptions, sources: Sources): Posed {
  const kind = kindOf(file)
  const scope = new Scope(H, options, typeof file.bifunction === 'string' ? ['x', 'y'] : ['x']) as SpaceScope
  const constants = readConstants(scope)
  const context = { scope, sources, start: readStart(scope, sources, file.start) }
  const { bifunction, formulas, absolute, objective, players, check } = within([kind], () =>
    readStatement(context, file),
  )
  const set = within(['set'], () => readSet(context, file.set ?? [], ['set']))
  const penalty = readPenalty(context, file.penalty, absolute)
  const maps = readMaps(context, file.fixedPoints)
  const plain = withFixedPoints(equilibrium(H, bifunction, set), maps)
  const allFormulas = [...formulas, ...maps.flatMap((map) => map.formulas)]
  return {
    kind,
    space: H,
    problem: penalty ? withPenalty(plain, penalty) : plain,
    start: context.start,
    name: file.name,
    description: file.description,
    variables: file.variables,
    solver: file.solver ?? {},
    constants,
    objective: objective && penalty ? (x) => objective(x) + penalty.value(x) : objective,
    players,
    explain: (x) => {
      const found = attempt(() => explanation(scope, allFormulas, H.vector(x)))
      return found._tag === 'Right' ? found.right : undefined
    },
    hasKernel: scope.mesh?.hasKernel ?? false,
    check: () => within([kind], () => check?.(set)),
  }
}
