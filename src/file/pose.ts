// A decoded file becomes a problem on one space.
import type { Vector } from '../linalg/vector.js'
import { equilibrium, withFixedPoints, withPenalty } from '../problem/problem.js'
import type { CoordinateSpace } from '../space/coordinate-space.js'
import { attempt } from '../symbolic/compile/compile.js'
import { within } from '../symbolic/fault.js'
import { explain } from '../symbolic/graph/explain.js'
import type { Entries } from '../symbolic/graph/tables.js'
import { entryNames } from '../symbolic/read/names.js'
import { type FormulaOptions, Scope, type SpaceScope } from '../symbolic/read/scope.js'
import { entryName } from '../symbolic/read/shapes.js'
import { pathName } from './complaints.js'
import { addBoundary } from './functions/boundary.js'
import { readGraphs } from './functions/graphs.js'
import { readStates } from './functions/states.js'
import { readMaps } from './keys/fixed-points.js'
import { readPenalty } from './keys/penalty.js'
import { byVariable, readReport } from './keys/report.js'
import { readSet } from './keys/set.js'
import { readStart } from './keys/start.js'
import { readConstants } from './keys/where.js'
import type { LoadedProblem } from './loaded.js'
import type { StatedFile } from './overrides.js'
import type { Sources } from './sources.js'
import { shapeRemarks } from './statement/remarks.js'
import { readSelection } from './statement/select.js'
import { admitted, type Shape } from './statement/stakes.js'
import { keyOf, kinds, readStatement } from './statement/statement.js'

/** Which part of which formula is not finite at x. */
function explanation(scope: SpaceScope, formulas: readonly Entries[], x: Vector): string | undefined {
  for (const entries of formulas) {
    const found = explain(entries, x)
    if (!found) continue
    const entry = entries.body && entries.length > 1 ? ` (for ${entryName(scope, found.entry)})` : ''
    return `${found.path ? `in ${pathName(found.path)}, ` : ''}${found.text}${entry}`
  }
  return undefined
}

export interface Posed {
  /** It lacks `functions` and `L2`. */
  readonly loaded: LoadedProblem
  readonly graphs?: ReturnType<typeof readGraphs>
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
  // A problem has one penalty, and only ℓ¹ terms add up to one.
  const maySplit = file.penalty === undefined || file.penalty.l1 !== undefined
  const statement = within([key], () => readStatement(context, file, maySplit))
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
  const { shape, problem: solvable } = admitted(
    context,
    penalty ? withPenalty(plain, penalty) : plain,
    () => within([key], () => statement.bent?.(set) ?? []),
    { known, isWaived: file.solver?.stationary },
  )
  const meant = within([key], () => finish(solvable))
  const allFormulas = [...formulas, ...maps.flatMap((map) => map.formulas)]
  const least = objective && penalty ? (x: Vector): number => objective(x) + penalty.value(x) : objective
  const problem = within(['select'], () => readSelection(context, file.select, withFixedPoints(meant, maps)))
  const exact = file.exact === undefined ? undefined : readStart(scope, sources, file.exact, 'exact')
  const graphs = scope.mesh && readGraphs(scope, scope.mesh, set, states)
  const ofShape = shapeRemarks(scope, shape)
  const indexed = scope.mesh ? undefined : byVariable(scope)
  const loaded: LoadedProblem = {
    kind: kinds[key],
    space: H,
    problem,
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
    remarks: (x) => [...ofShape, ...(statement.remarks?.(set, H.vector(x)) ?? [])],
    explain: (x) => {
      const found = attempt(() => explanation(scope, allFormulas, H.vector(x)))
      return found._tag === 'Right' ? found.right : undefined
    },
  }
  return { loaded, graphs, shape, hasKernel: scope.mesh?.hasKernel ?? false }
}
