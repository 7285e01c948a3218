// The keys L2, H1 and H10 under `space`.
import { chartOf } from '../../space/chart.js'
import { type CoordinateSpace, euclidean } from '../../space/coordinate-space.js'
import type { Domain } from '../../space/function/domain.js'
import { H1, H10, L2 } from '../../space/function/index.js'
import { tupleSpace } from '../../space/product.js'
import { compileUnivariate, compileValuesAt } from '../../symbolic/compile/compile.js'
import { type Path, refuse, within } from '../../symbolic/fault.js'
import { limits } from '../../symbolic/limits.js'
import { countOf } from '../../symbolic/read/model/axis.js'
import { Indices } from '../../symbolic/read/model/indices.js'
import { layOutFunctions } from '../../symbolic/read/names.js'
import { readValue } from '../../symbolic/read/read.js'
import { type Formula, type FormulaOptions, Scope } from '../../symbolic/read/scope.js'
import { readNumber } from '../../symbolic/read/shapes.js'
import { knownNumber } from '../../symbolic/read/values.js'
import type { ProblemFile } from '../format/format.js'
import type { LoadedProblem } from '../loaded.js'
import type { Sources } from '../sources.js'

type Source = NonNullable<NonNullable<ProblemFile['space']>['L2']>
type Ends = readonly [number, number]

/** The space of each unknown function. */
export interface StatedDomain {
  readonly base: Domain
  /** Whether the mesh is to be refined. */
  readonly isAuto: boolean
  /** Of L² on an interval. */
  readonly options?: NonNullable<LoadedProblem['L2']>['options']
}

export function readSize(scope: Scope, source: Formula, path: Path): number {
  const size = readNumber(scope, source, path)
  if (Number.isInteger(size) && size >= 1 && size <= limits.dimension) return size
  return refuse(`this must be a whole number from 1 to ${limits.dimension}, but is ${size}`, path)
}

function readEnds(scope: Scope, source: readonly Formula[], path: Path, isBounded: boolean): Ends {
  const [a, b] = source.map((end, k) => {
    const at = [...path, k]
    const value = within(at, () => knownNumber(readValue(scope, end, at)))
    if (value !== Infinity && value !== -Infinity) return readNumber(scope, end, at)
    return isBounded ? refuse('only an interval of L2 may be unbounded', at) : value
  })
  return [a, b]
}

function onInterval(scope: Scope, names: FormulaOptions, sources: Sources, kind: string, source: Source): StatedDomain {
  const at = (...keys: Path): Path => ['space', kind, ...keys]
  const { breakpoints, rule } = source
  if (typeof source.nodes === 'object') refuse('an interval takes one count of nodes', at('nodes'))
  const interval = readEnds(scope, source.interval ?? [], at('interval'), kind !== 'L2')
  const isAuto = source.nodes === 'auto'
  const nodes = source.nodes === undefined || isAuto ? undefined : readSize(scope, source.nodes, at('nodes'))
  if (kind !== 'L2') return { isAuto, base: (kind === 'H1' ? H1 : H10)({ interval, nodes }) }
  const weight =
    source.weight === undefined
      ? undefined
      : compileUnivariate(new Scope(undefined, names, ['t']), source.weight, at('weight'))
  const options = {
    interval,
    ...(nodes !== undefined && { nodes }),
    ...(breakpoints !== undefined && { breakpoints: [...sources.vector(scope, breakpoints, at('breakpoints'))] }),
    ...(weight !== undefined && { weight: typeof weight === 'number' ? () => weight : weight }),
    ...(source.scale !== undefined && { scale: readNumber(scope, source.scale, at('scale')) }),
    ...(rule && { rule }),
  }
  return { isAuto, base: L2(options), options: isAuto ? { ...options, nodes: 'auto' } : options }
}

function onRectangle(scope: Scope, names: FormulaOptions, kind: string, source: Source): StatedDomain {
  const at = (...keys: Path): Path => ['space', kind, ...keys]
  const { rectangle: sides = [], nodes: counts, rule } = source
  const [first, second] = sides.map((side, k) => readEnds(scope, side, at('rectangle', k), true))
  const isAuto = counts === 'auto'
  for (const key of ['breakpoints', 'scale'] as const)
    if (source[key] !== undefined) refuse('this goes only with an interval', at(key))
  if (counts !== undefined && !isAuto && typeof counts !== 'object')
    refuse('a rectangle takes a count of nodes for each side, as [m, n]', at('nodes'))
  const [m, n] = typeof counts === 'object' ? counts.map((count, k) => readSize(scope, count, at('nodes', k))) : []
  if (m * n > limits.dimension) refuse(`a file may have ${limits.dimension} nodes, but these are ${m * n}`, at('nodes'))
  const options = { rectangle: [first, second] as const, ...(m && { nodes: [m, n] as const }) }
  if (kind !== 'L2') return { isAuto, base: (kind === 'H1' ? H1 : H10)(options) }
  const weight =
    source.weight === undefined ? undefined : compileValuesAt(['t1', 't2'], names, source.weight, at('weight'))
  return { isAuto, base: L2({ ...options, weight, rule }) }
}

/** Undefined if the file's space is ℝⁿ. */
export function readDomain(file: ProblemFile, names: FormulaOptions, sources: Sources): StatedDomain | undefined {
  const kind = (['L2', 'H1', 'H10'] as const).find((key) => file.space?.[key])
  const source: Source | undefined = kind && file.space?.[kind]
  if (!kind || !source) {
    const stray = (['numbers', 'boundary'] as const).find((key) => file[key] !== undefined)
    return stray && refuse(`${stray} needs a space of functions, such as "space: {H1: {interval: [0, 1]}}"`, [stray])
  }
  const scope = new Scope(undefined, names)
  return within(['space', kind], () => {
    if (!source.interval === !source.rectangle) refuse('give either interval: [a, b] or rectangle: [[a, b], [c, d]]')
    return source.interval ? onInterval(scope, names, sources, kind, source) : onRectangle(scope, names, kind, source)
  })
}

/** The unknown functions end to end, and then the unknown numbers. */
export function spaceOver(base: Domain, options: FormulaOptions): CoordinateSpace {
  const parts = layOutFunctions(options, options.indices ?? new Indices(), base.dimension).flatMap(({ axes, nodes }) =>
    nodes ? new Array<CoordinateSpace>(countOf(axes)).fill(base) : [euclidean(countOf(axes))],
  )
  return parts.length > 1 ? (chartOf(tupleSpace(...parts))?.space as CoordinateSpace) : base
}
