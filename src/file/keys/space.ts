// The space ℝⁿ of a file: as stated, or from whatever gives its size.
import { type CoordinateSpace, euclidean } from '../../space/coordinate-space.js'
import { catchFault, type Path, refuse } from '../../symbolic/fault.js'
import { declared, entryCount, layOut } from '../../symbolic/read/names.js'
import { readValue } from '../../symbolic/read/read.js'
import { type FormulaOptions, Scope } from '../../symbolic/read/scope.js'
import type { MatrixSource, ProblemFile, VectorSource } from '../format/format.js'
import { readSize } from '../functions/domain.js'
import type { Sources } from '../sources.js'

/** A value whose length, or width, is the number of unknowns. */
type Clue = readonly [source: MatrixSource | VectorSource | undefined, path: Path]

function cluesIn(file: ProblemFile): Clue[] {
  const { operator, equations, bifunction, minimize, maximize, set, start, fixedPoints = [] } = file
  const under = (source: unknown, path: Path, keys: readonly string[]): Clue[] =>
    keys.map((key) => [(source as Record<string, MatrixSource> | undefined)?.[key], [...path, key]])
  const shapes = (Array.isArray(set) ? set : [set]).flatMap((item, k) => {
    const path = Array.isArray(set) ? ['set', k] : ['set']
    return [
      ...under(item?.polyhedron, [...path, 'polyhedron'], ['A', 'Aeq']),
      ...under(item?.box, [...path, 'box'], ['lower', 'upper']),
      ...under(item?.ball, [...path, 'ball'], ['center']),
    ]
  })
  return [
    ...under(operator, ['operator'], ['matrix']),
    ...under(equations, ['equations'], ['matrix']),
    ...under(maximize, ['maximize'], ['hessian', 'linear']),
    ...under(bifunction, ['bifunction'], ['P']),
    ...under(minimize, ['minimize'], ['hessian', 'linear']),
    ...shapes,
    ...fixedPoints.flatMap(({ map }, k) => under(map, ['fixedPoints', k, 'map'], ['matrix'])),
    ...[start, operator, equations, ...fixedPoints.map(({ map }) => map)].map(
      (list): Clue => [Array.isArray(list) ? list : undefined, []],
    ),
  ]
}

/** The length of a list or the width of a matrix. A formula that needs the space to be read gives none. */
function sizeOf(scope: Scope, sources: Sources, [source, path]: Clue): { size: number; isMatrix: boolean } | undefined {
  if (source === undefined) return undefined
  if (Array.isArray(source))
    return source.length === 0
      ? undefined
      : { size: Array.isArray(source[0]) ? source[0].length : source.length, isMatrix: Array.isArray(source[0]) }
  const definition = sources.definition(source, path)
  const read = catchFault(() => readValue(scope, definition, path))
  if (read._tag === 'Left' || read.right.kind === 'number') return undefined
  const value = read.right
  return value.kind === 'matrix'
    ? { size: value.matrix.columns, isMatrix: true }
    : { size: value.entries.length, isMatrix: false }
}

function inferDimension(file: ProblemFile, scope: Scope, sources: Sources): number {
  if (file.variables) return entryCount(layOut(file.variables, scope.indices))
  for (const clue of cluesIn(file)) {
    const found = sizeOf(scope, sources, clue)
    if (found) return found.size || refuse('a matrix needs at least one column', clue[1])
  }
  const data = Object.entries(file.where ?? {}).filter(
    ([key, source]) => typeof source === 'object' && !declared(key).over,
  )
  const named = data.flatMap(
    ([name, source]) => sizeOf(scope, sources, [source as MatrixSource, ['where', name]]) ?? [],
  )
  const matrices = named.filter((each) => each.isMatrix)
  const sizes = new Set((matrices.length > 0 ? matrices : named).map((each) => each.size))
  if (sizes.size === 1) return [...sizes][0]
  return refuse(
    'nothing gives the number of unknowns; add "variables: [a, b]", "space: {euclidean: n}" or "space: {L2: {interval: [0, 1]}}"',
    [],
  )
}

export function readEuclidean(
  file: ProblemFile,
  { variables: _, ...names }: FormulaOptions,
  sources: Sources,
): CoordinateSpace {
  const scope = new Scope(undefined, names)
  const given = file.space?.euclidean
  const path = ['space', 'euclidean']
  if (given === undefined) return euclidean(inferDimension(file, scope, sources))
  if (typeof given !== 'object') return euclidean(readSize(scope, given, path))
  const clue: Clue = [given.weights, [...path, 'weights']]
  const plain = euclidean(
    given.dimension === undefined
      ? (sizeOf(scope, sources, clue)?.size ?? inferDimension(file, scope, sources))
      : readSize(scope, given.dimension, [...path, 'dimension']),
  )
  if (given.weights === undefined) return plain
  const weights = sources.vector(new Scope(plain, names, []), given.weights, clue[1])
  const bad = weights.findIndex((weight) => weight <= 0)
  if (bad >= 0) refuse(`weights must be positive, but weight ${bad + 1} is ${weights[bad]}`, clue[1])
  return euclidean(plain.dimension, { weights })
}
