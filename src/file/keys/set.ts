// The key `set`.
import { assemble } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import type { ConvexSet } from '../../set/convex-set.js'
import { limitText } from '../../set/description/description.js'
import { measureOf } from '../../space/meaning.js'
import { SetBuilder } from '../../symbolic/compile/set/builder.js'
import { excerpt, type Path, refuse, suggestion, within } from '../../symbolic/fault.js'
import type { Formula, SpaceScope } from '../../symbolic/read/scope.js'
import { entryName, readNumber } from '../../symbolic/read/shapes.js'
import type { SetSource, ShapeSource, VectorSource } from '../format/format.js'
import type { Sources } from '../sources.js'

/** What every part of a file is read against. */
export interface Context {
  readonly scope: SpaceScope
  readonly sources: Sources
  readonly start: Vector
}

export function readNonnegative(scope: SpaceScope, source: Formula, path: Path): number {
  const value = readNumber(scope, source, path)
  return value >= 0 ? value : refuse(`this must be 0 or more, but is ${value}`, path)
}

/** One side of a box, with `none` wherever the file gives no bound. */
export function boundsOr(given: NonNullable<ShapeSource['box']>['lower'], none: number): VectorSource {
  return (Array.isArray(given) ? given.map((bound) => bound ?? none) : (given ?? none)) as VectorSource
}

function addBox(
  builder: SetBuilder,
  { scope, sources }: Context,
  box: NonNullable<ShapeSource['box']>,
  path: Path,
): void {
  const [lower, upper] = (['lower', 'upper'] as const).map((key) => {
    const none = key === 'lower' ? -Infinity : Infinity
    return sources.vector(scope, boundsOr(box[key], none), [...path, key], undefined, none)
  })
  for (let j = 0; j < lower.length; j++) {
    if (lower[j] > upper[j])
      refuse(
        `the box is empty: for ${entryName(scope, j)} the lower bound ${lower[j]} is above the upper bound ${upper[j]}`,
        path,
      )
    builder.addBounds(j, lower[j], upper[j])
  }
}

function addPolyhedron(
  builder: SetBuilder,
  { scope, sources }: Context,
  rows: NonNullable<ShapeSource['polyhedron']>,
  path: Path,
): void {
  for (const [left, right] of [['A', 'b'] as const, ['Aeq', 'beq'] as const]) {
    const [matrix, bound] = [rows[left], rows[right]]
    if (matrix === undefined && bound === undefined) continue
    if (matrix === undefined || bound === undefined) refuse(`give both ${left} and ${right}`, path)
    const A = sources.matrix(scope, matrix, [...path, left], scope.H.dimension)
    const b = sources.vector(scope, bound, [...path, right], A.rows, left === 'A' ? Infinity : undefined)
    builder.addRows(`polyhedron: ${left} x ${left === 'A' ? '<=' : '='} ${right}`, A, b, left === 'Aeq')
  }
}

function addShape(builder: SetBuilder, context: Context, shape: ShapeSource, path: Path): void {
  const { scope, sources } = context
  const { H } = scope
  if (shape.box) addBox(builder, context, shape.box, [...path, 'box'])
  if (shape.polyhedron) addPolyhedron(builder, context, shape.polyhedron, [...path, 'polyhedron'])
  if (shape.ball) {
    const center = sources.vector(scope, shape.ball.center ?? 0, [...path, 'ball', 'center'])
    const radius = readNonnegative(scope, shape.ball.radius ?? 1, [...path, 'ball', 'radius'])
    builder.addBall(`ball: norm(${shape.ball.center ? 'x - center' : 'x'}) <= ${limitText(radius)}`, { center, radius })
  }
  if (shape.simplex) {
    const total = readNonnegative(scope, shape.simplex.total ?? 1, [...path, 'simplex', 'total'])
    const row = assemble(1, H.dimension, (put) => {
      for (const [j, weight] of measureOf(H).entries()) put(0, j, weight)
    })
    builder.addNonnegative()
    builder.addRows(
      `simplex: ${scope.mesh ? 'integral' : 'sum'}(x) = ${limitText(total)}`,
      row,
      Float64Array.of(total),
      true,
    )
  }
}

/** The only set that is a bare word. */
export function requireNonnegativeWord(word: string): void {
  const forms: Readonly<Record<string, string>> = {
    box: '{lower: 0, upper: 1}',
    ball: '{radius: 1}',
    simplex: '{total: 1}',
    polyhedron: '{A: …, b: …}',
  }
  if (Object.hasOwn(forms, word)) refuse(`write {${word}: ${forms[word]}}`)
  if (word !== 'nonnegative')
    refuse(
      `"${excerpt(word)}" is neither a set nor a constraint; ${suggestion(word, ['nonnegative', ...Object.keys(forms)], 'the sets')}`,
    )
}

interface SetItem {
  readonly item: string | ShapeSource
  readonly isWord: boolean
  readonly place: Path
}

export function itemsOfSet(source: SetSource, path: Path): SetItem[] {
  const items: readonly (Formula | ShapeSource)[] = Array.isArray(source) ? source : [source]
  return items.map((item, k) => {
    const place = Array.isArray(source) ? [...path, k] : path
    if (typeof item === 'object') return { item, isWord: false, place }
    const isWord = /^[a-z -]+$/i.test(`${item}`)
    return { item: isWord ? `${item}`.trim() : `${item}`, isWord, place }
  })
}

/** `addMore` may add constraints of its own. */
export function readSet(
  context: Context,
  source: SetSource,
  path: Path,
  addMore?: (builder: SetBuilder) => void,
): ConvexSet<Vector> {
  const builder = new SetBuilder(context.scope)
  for (const { item, isWord, place } of itemsOfSet(source, path)) {
    if (typeof item === 'object') addShape(builder, context, item, place)
    else if (!isWord) builder.addFormula(item, place)
    else {
      within(place, () => requireNonnegativeWord(item))
      builder.addNonnegative()
    }
  }
  addMore?.(builder)
  return builder.build(context.start)
}
