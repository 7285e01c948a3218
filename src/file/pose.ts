// A decoded file becomes a problem on one space.
import type { Vector } from '../linalg/vector.js'
import { huberPenalty, l1Penalty, normPenalty, type Penalty } from '../problem/index.js'
import { type DemicontractiveMap, equilibrium, withFixedPoints, withPenalty } from '../problem/problem.js'
import type { CoordinateSpace } from '../space/coordinate-space.js'
import { measureOf } from '../space/meaning.js'
import { attempt } from '../symbolic/compile/compile.js'
import { excerpt, Fault, type Path, refuse, within } from '../symbolic/fault.js'
import { explain } from '../symbolic/graph/explain.js'
import type { Entries } from '../symbolic/graph/tables.js'
import { entryNames } from '../symbolic/read/names.js'
import { readValue } from '../symbolic/read/read.js'
import { type FormulaOptions, Scope, type SpaceScope } from '../symbolic/read/scope.js'
import { entryName, readNumber } from '../symbolic/read/shapes.js'
import { knownNumber } from '../symbolic/read/values.js'
import { hasNonlinearStates } from '../symbolic/structure/convexity.js'
import type { ProblemFile } from './format/format.js'
import { addBoundary } from './functions/boundary.js'
import { readGraphs } from './functions/graphs.js'
import { readStates } from './functions/states.js'
import { byVariable, readReport } from './keys/report.js'
import { type Context, readNonnegative, readSet } from './keys/set.js'
import { readStart } from './keys/start.js'
import type { LoadedProblem } from './loaded.js'
import type { StatedFile } from './overrides.js'
import type { Sources } from './sources.js'
import { readMap } from './statement/force.js'
import { remarks } from './statement/remarks.js'
import { readSelection } from './statement/select.js'
import { challenged, firstOrder, requirePseudoconvex } from './statement/stakes.js'
import { readStatement } from './statement/statement.js'

export function pathName(path: Path): string {
  return path
    .map((step, k) => (typeof step === 'number' ? `[${step + 1}]` : `${k > 0 ? '.' : ''}${excerpt(step, 40)}`))
    .join('')
}

/** The keys that can state a problem, and the kind of problem that each states. */
const kinds = {
  operator: 'operator',
  conditions: 'operator',
  equations: 'operator',
  bifunction: 'bifunction',
  minimize: 'minimize',
  maximize: 'minimize',
  players: 'players',
} as const

export function keyOf(file: ProblemFile): keyof typeof kinds | 'fixedPoints' {
  const all = Object.keys(kinds) as (keyof typeof kinds)[]
  const [key, second] = all.filter((each) => file[each] !== undefined)
  if (second) refuse(`a file states one problem, but this has both ${key} and ${second}`, [second])
  return (
    key ??
    (file.fixedPoints ? 'fixedPoints' : refuse(`the file states no problem; give ${all.join(', ')} or fixedPoints`))
  )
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
): (DemicontractiveMap<Vector> & { formulas: readonly Entries[] })[] {
  return sources.map(({ map, projection, demicontractive = 0 }, k) => {
    const at = (key: string): Path => ['fixedPoints', k, key]
    const beta = readNumber(context.scope, demicontractive, at('demicontractive'))
    if (!(beta >= 0 && beta < 1)) refuse(`β must be at least 0 and less than 1, but is ${beta}`, at('demicontractive'))
    if (projection !== undefined && map === undefined)
      return { beta, map: readSet(context, projection, at('projection')).project, formulas: [] }
    if (map === undefined || projection !== undefined) refuse('give either map or projection', ['fixedPoints', k])
    const { F, formulas } = readMap(context, map, at('map'))
    return { beta, map: F, formulas }
  })
}

/** The names that stand for numbers. Reading them in order also keeps a long chain of names shallow. */
function readConstants(scope: Scope): Record<string, number> {
  const constants: [string, number][] = []
  for (const [name, { definition, parameters, over, path }] of scope.named) {
    // A file may have a million of these, and a node for each would take a gigabyte.
    if (
      typeof definition === 'number' &&
      !parameters &&
      !over &&
      !scope.changes.some((change) => change.name === name)
    ) {
      constants.push([name, definition + 0])
      continue
    }
    if (typeof definition === 'string') within(path, () => scope.parsed(definition))
    // What has indices is whole by itself, so a fault in it is one even if it is never used.
    if (over) readValue(scope, name, path)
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

/** What is known of the functions that should be convex. */
export type Shape = 'convex' | 'pseudoconvex' | 'any'

export interface Posed extends Omit<LoadedProblem, 'L2' | 'functions'> {
  readonly functions?: ReturnType<typeof readGraphs>
  readonly hasKernel: boolean
  readonly shape: Shape
}

/** `known` is the shape that the same file showed on another mesh. */
export function pose(
  file: StatedFile,
  H: CoordinateSpace,
  options: FormulaOptions,
  sources: Sources,
  known?: Shape,
): Posed {
  const key = keyOf(file)
  const scope = new Scope(H, options, typeof file.bifunction === 'string' ? ['x', 'y'] : ['x']) as SpaceScope
  if (!scope.mesh || scope.variables.size > 0) Object.assign(H, { nameOf: (k: number): string => scope.nameOf(k) })
  const states = readStates(scope, file.states)
  const constants = readConstants(scope)
  const context = { scope, sources, start: readStart(scope, sources, file.start) }
  const statement = within([key], () => readStatement(context, file))
  const { bifunction, formulas, absolute, objective, players, addConstraints, finish = (same) => same } = statement
  const set = within(['set'], () =>
    readSet(context, file.set ?? [], ['set'], (builder) => {
      addBoundary(builder, scope, file.boundary)
      addConstraints?.(builder)
    }),
  )
  const penalty = readPenalty(context, file.penalty, absolute)
  const maps = readMaps(context, file.fixedPoints)
  const plain = equilibrium(H, bifunction, set)
  const stated = penalty ? withPenalty(plain, penalty) : plain
  const stakes = known === 'convex' || known === 'any' ? [] : within([key], () => statement.bent?.(set) ?? [])
  const shape = known ?? (stakes.length === 0 ? 'convex' : file.solver?.stationary ? 'any' : 'pseudoconvex')
  if (shape === 'pseudoconvex' && !known) for (const stake of stakes) requirePseudoconvex(context, stated, stake)
  const admitted = shape === 'convex' ? stated : shape === 'any' ? firstOrder(stated) : challenged(stated, stakes)
  const lower = withFixedPoints(
    within([key], () => finish(admitted)),
    maps,
  )
  const allFormulas = [...formulas, ...maps.flatMap((map) => map.formulas)]
  const least = objective && penalty ? (x: Vector): number => objective(x) + penalty.value(x) : objective
  const problem = within(['select'], () => readSelection(context, file.select, lower))
  const exact = file.exact === undefined ? undefined : readStart(scope, sources, file.exact, 'exact')
  const functions = scope.mesh && readGraphs(scope, scope.mesh, set, states)
  const searched = hasNonlinearStates(scope) ? remarks.nonlinear : remarks.pseudoconvex
  const indexed = scope.mesh ? undefined : byVariable(scope)
  return {
    kind: key === 'fixedPoints' ? key : kinds[key],
    space: H,
    problem,
    functions,
    start: context.start,
    exact,
    name: file.name,
    description: file.description,
    variables: indexed ? entryNames([...scope.variables.values()]) : file.variables,
    byVariable: indexed,
    solver: file.solver ?? {},
    constants,
    objective: least && key === 'maximize' ? (x) => 0 - least(x) : least,
    players,
    ...readReport(scope, file.report, file.measure),
    remarks: (x) => [
      ...(shape === 'convex' ? [] : [shape === 'any' ? remarks.stationary : searched]),
      ...(statement.remarks?.(set, H.vector(x)) ?? []),
    ],
    explain: (x) => {
      const found = attempt(() => explanation(scope, allFormulas, H.vector(x)))
      return found._tag === 'Right' ? found.right : undefined
    },
    hasKernel: scope.mesh?.hasKernel ?? false,
    shape,
  }
}
