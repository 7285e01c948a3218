// The format of a problem file. problem.schema.json says the same for editors.
import * as t from 'io-ts'
import { panelSizes, type QuadratureRule } from '../../space/function/panel/quadrature.js'
import { refuse } from '../../symbolic/fault.js'
import { limits } from '../../symbolic/limits.js'
import { infinityIn } from '../table/cells.js'
import {
  asNumber,
  byShape,
  type Codec,
  choice,
  codec,
  dictionary,
  fields,
  isRecord,
  leaf,
  list,
  mapping,
  numeric,
  oneOf,
  orNull,
  word,
} from './decoders.js'
import { finite, flag, isCount, item, text } from './scalars.js'
import { solver } from './solver-section.js'

const newestVersion = 1

const size = numeric(`a whole number from 0 to ${limits.dimension}`, isCount(0, limits.dimension))
const formulas = list('a list of numbers or formulas', item)
const texts = (name: string): Codec<readonly string[]> => list(name, text, 1)
const indexNames = byShape('the name of an index, or a list of them', { list: texts('a list of names'), scalar: text })

const file = fields(
  { file: text },
  {
    decimal: word(['.', ',']),
    header: flag,
    labels: flag,
    totals: flag,
    column: text,
    over: indexNames,
    missing: leaf('a number', (u) => asNumber(u) ?? (typeof u === 'string' ? infinityIn(u) : undefined)),
  },
)

export const isFile = (source: unknown): source is FileSource => isRecord(source) && 'file' in source

const sparse = fields(
  { rows: size, columns: size, entries: list('a list of entries', list('[row, column, value]', finite, 3, 3)) },
  {},
)
const rows = list('a list of rows', list('a row of the matrix, as a list', item))

const matrix = byShape('a matrix: a list of rows, {rows, columns, entries}, {file} or a formula', {
  list: rows,
  file,
  mapping: sparse,
  scalar: item,
})

function vectorOf<A>(entries: Codec<A>): Codec<A | string | number | FileSource> {
  return byShape('a number, a formula, a list or {file}', { list: entries, file, scalar: item })
}

const vector = vectorOf(formulas)
const bounds = orNull(vectorOf(list('a list of bounds', orNull(item))))
const definition = oneOf('a number, a formula, a list or a matrix', (u) =>
  Array.isArray(u) && !Array.isArray(u[0]) ? formulas : u !== null && typeof u !== 'boolean' && matrix,
)

/** Values under the labels of an index, nested for further indices. */
export interface ByLabel {
  readonly [label: string]: string | number | readonly (string | number)[] | ByLabel
}

const byLabel: Codec<ByLabel> = mapping('a value for each label', () => underLabel)
const underLabel = byShape('a number, a formula, a list or a value for each label', {
  list: formulas,
  mapping: byLabel,
  scalar: item,
})
const orByLabel = <A>(other: Codec<A>): Codec<A | ByLabel> =>
  oneOf(other.name, (u) => (isRecord(u) && !isFile(u) ? byLabel : other))
const indexedDefinition = orByLabel(definition)

const index = byShape('a list of labels, or a count', { list: texts('a list of labels'), scalar: item })
const byName = dictionary('a mapping from names to formulas', item)
const reportItem = byShape('a name, or name: formula', { mapping: byName, scalar: item })
const report = byShape('a list of names, or a mapping from names to formulas', {
  list: list('a list of names', reportItem),
  mapping: byName,
  scalar: item,
})

const weighted = fields({}, { dimension: item, weights: vector })
const interval = list('the two ends, as [a, b]', item, 2, 2)
const counts = list('the nodes along each side, as [m, n]', item, 2, 2)
const domain = {
  interval,
  rectangle: list('the two sides, as [[a, b], [c, d]]', interval, 2, 2),
  nodes: byShape('a count, auto, or [m, n]', { list: counts, scalar: item }),
}
const space = choice({
  euclidean: byShape('a dimension, or {dimension, weights}', { mapping: weighted, scalar: item }),
  L2: fields(
    {},
    {
      ...domain,
      breakpoints: vector,
      weight: item,
      scale: item,
      rule: word(Object.keys(panelSizes) as QuadratureRule[]),
    },
  ),
  H1: fields({}, domain),
  H10: fields({}, domain),
})

const shape = choice(
  {
    box: fields({}, { lower: bounds, upper: bounds }),
    ball: fields({}, { center: vector, radius: item }),
    simplex: fields({}, { total: item }),
    polyhedron: fields({}, { A: matrix, b: vector, Aeq: matrix, beq: vector }),
  },
  '; for an intersection, make a list with a dash before each',
)
const setItem = oneOf('nonnegative, a constraint, or a box, ball, simplex or polyhedron', (u) =>
  isRecord(u) ? shape : typeof u === 'string' && item,
)
const setItems = list('a list of sets', setItem)
const set = oneOf(`${setItem.name}, or a list of these`, (u) => (Array.isArray(u) ? setItems : u !== null && setItem))

const affine = fields({ matrix }, { offset: vector })
const operator = byShape('a formula, a list of formulas, or {matrix, offset}', {
  list: formulas,
  mapping: affine,
  scalar: item,
})
const cournot = fields({ P: matrix, Q: matrix }, { q: vector })
const bifunction = byShape('a formula in x and y, or {P, Q, q}', { mapping: cournot, scalar: item })
const quadratic = fields({}, { hessian: matrix, linear: vector, constant: item })
const minimize = byShape('a formula, or {hessian, linear, constant}', { mapping: quadratic, scalar: item })

const controls = byShape('a list of variables', { list: formulas, scalar: item })
const player = fields({ controls }, { name: text, cost: item, payoff: item, set, for: indexNames })
const map = fields({}, { map: operator, demicontractive: item, projection: set })
const named = dictionary('a value for each variable', orByLabel(vector))

const point = oneOf(`${vector.name}, or a value for each variable`, (u) => (isRecord(u) && !isFile(u) ? named : vector))
const names = list(
  'a list of names',
  leaf('a name', (u) => (typeof u === 'string' ? u : undefined)),
  1,
)
/** A count is what a newcomer writes first. */
const variables = codec<readonly string[]>(names.name, (u, context) =>
  typeof u === 'number' && isCount(1, limits.dimension)(u)
    ? t.failure(
        u,
        context,
        `this must be a list of names, such as [a, b]; for a vector x of ${u} entries, write space: {euclidean: ${u}} instead`,
      )
    : names.validate(u, context),
)
const state = fields({ rate: item, initial: item }, {})

const version = codec<number>('the version', (u, context) =>
  (asNumber(u) ?? 0) > newestVersion
    ? t.failure(
        u,
        context,
        `the file is of version ${u}, and this hilbert-ts reads version ${newestVersion}; update hilbert-ts`,
      )
    : numeric(`${newestVersion}`, (value) => value === newestVersion).validate(u, context),
)

export const problemFile = fields(
  {},
  {
    name: orNull(text),
    description: orNull(text),
    indices: dictionary('a mapping from names to labels or counts', index),
    variables,
    numbers: names,
    space,
    seed: numeric('a whole number', Number.isSafeInteger),
    where: orNull(
      mapping<Readonly<Record<string, t.TypeOf<typeof indexedDefinition>>>>('a mapping from names to values', (key) =>
        key.includes('[') ? indexedDefinition : definition,
      ),
    ),
    states: dictionary('a mapping from names to {rate, initial}', state),
    operator,
    conditions: dictionary('a mapping from variables to relations', item),
    equations: operator,
    bifunction,
    minimize,
    maximize: minimize,
    players: list('a list of players, each {controls, cost}', player, 1),
    penalty: choice({ l1: vector, norm: item, huber: fields({ threshold: item }, { weight: item }) }),
    set,
    boundary: byShape('a formula, or one for each function', { mapping: byName, scalar: item }),
    fixedPoints: list('a list of {map} or {projection}', map, 1),
    select: choice({ operator, minimize, maximize: minimize }),
    start: point,
    exact: point,
    report,
    solver: orNull(solver),
    version,
    $schema: text,
  },
)

export type ProblemFile = t.TypeOf<typeof problemFile>
export type FileSource = t.TypeOf<typeof file>
export type MatrixSource = t.TypeOf<typeof matrix>
export type VectorSource = t.TypeOf<typeof vector>
export type SetSource = t.TypeOf<typeof set>
export type ShapeSource = t.TypeOf<typeof shape>
export type OperatorSource = t.TypeOf<typeof operator>

export function decodeProblem(document: unknown): ProblemFile {
  if (document === null || document === undefined) refuse('the file is empty')
  if (!isRecord(document))
    refuse('this is not a problem file: it must be a mapping with keys such as variables, operator and set')
  // A newer file may have keys that are unknown here, so its version is judged first.
  const decoded = problemFile.decode('version' in document ? { version: document.version, ...document } : document)
  if (decoded._tag === 'Right') return decoded.right
  const [{ context, message }] = decoded.left
  return refuse(
    message as string,
    context.slice(1).map(({ key, actual }) => (Array.isArray(actual) ? Number(key) : key)),
  )
}
