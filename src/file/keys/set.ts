// The key `set`.
import { assemble } from '../../linalg/matrix.js'
import type { Vector } from '../../linalg/vector.js'
import type { ConvexSet } from '../../set/convex-set.js'
import { limitText } from '../../set/description/description.js'
import { measureOf } from '../../space/meaning.js'
import { SetBuilder } from '../../symbolic/compile/set/builder.js'
import { excerpt, type Path, refuse, suggestion } from '../../symbolic/fault.js'
import type { Formula, SpaceScope } from '../../symbolic/read/scope.js'
import { entryName, readNumber } from '../../symbolic/read/shapes.js'
import type { Context } from '../context.js'
import type { SetSource, ShapeSource, VectorSource } from '../format/format.js'

export function readNonnegative(scope: SpaceScope, source: Formula, path: Path): number {
  const value = readNumber(scope, source, path)
  return value >= 0 ? value : refuse(`this must be 0 or more, but is ${value}`, path)
}

/** Reads each side of a box. `read` gets the side with `none`, which is ∓∞, wherever the file gives no bound. */
export function sidesOfBox<A>(
  box: NonNullable<ShapeSource['box']>,
  path: Path,
  read: (side: VectorSource, path: Path, none: number) => A,
): A[] {
  return (['lower', 'upper'] as const).map((key) => {
    const [given, none] = [box[key], key === 'lower' ? -Infinity : Infinity]
    const side = Array.isArray(given) ? given.map((bound) => bound ?? none) : (given ?? none)
    return read(side as VectorSource, [...path, key], none)
  })
}

/** The equation of a simplex in these coordinates. `name` makes its text from the word for the sum and the total. */
export function addTotal(
  builder: SetBuilder,
  { H, mesh }: SpaceScope,
  coordinates: readonly number[],
  total: number,
  name: (sum: string, total: string) => string,
): void {
  const measure = measureOf(H)
  const row = assemble(1, H.dimension, (put) => {
    for (const j of coordinates) put(0, j, measure[j])
  })
  builder.addRows(name(mesh ? 'integral' : 'sum', limitText(total)), row, Float64Array.of(total), true)
}

function addBox(
  builder: SetBuilder,
  { scope, sources }: Context,
  box: NonNullable<ShapeSource['box']>,
  path: Path,
): void {
  const [lower, upper] = sidesOfBox(box, path, (side, at, none) => sources.vector(scope, side, at, undefined, none))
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
  if (shape.box) addBox(builder, context, shape.box, [...path, 'box'])
  if (shape.polyhedron) addPolyhedron(builder, context, shape.polyhedron, [...path, 'polyhedron'])
  if (shape.ball) {
    const center = sources.vector(scope, shape.ball.center ?? 0, [...path, 'ball', 'center'])
    const radius = readNonnegative(scope, shape.ball.radius ?? 1, [...path, 'ball', 'radius'])
    builder.addBall(`ball: norm(${shape.ball.center ? 'x - center' : 'x'}) <= ${limitText(radius)}`, { center, radius })
  }
  if (shape.simplex) {
    const total = readNonnegative(scope, shape.simplex.total ?? 1, [...path, 'simplex', 'total'])
    builder.addNonnegative()
    addTotal(builder, scope, [...scope.H.zero.keys()], total, (sum, value) => `simplex: ${sum}(x) = ${value}`)
  }
}

const shapeForms: Readonly<Record<string, string>> = {
  box: '{lower: 0, upper: 1}',
  ball: '{radius: 1}',
  simplex: '{total: 1}',
  polyhedron: '{A: …, b: …}',
}

/** The only set that is a bare word. */
export const nonnegative = 'nonnegative'

function readWord(word: string, path: Path): string {
  if (word === nonnegative) return word
  if (Object.hasOwn(shapeForms, word)) refuse(`write {${word}: ${shapeForms[word]}}`, path)
  const advice = suggestion(word, [nonnegative, ...Object.keys(shapeForms)], 'the sets')
  return refuse(`"${excerpt(word)}" is neither a set nor a constraint; ${advice}`, path)
}

/** Each item with its path. It is a shape, `nonnegative`, or else a constraint. */
export function itemsOfSet(source: SetSource, path: Path): [item: string | ShapeSource, place: Path][] {
  const items: readonly (Formula | ShapeSource)[] = Array.isArray(source) ? source : [source]
  return items.map((item, k) => {
    const place = Array.isArray(source) ? [...path, k] : path
    if (typeof item === 'object') return [item, place]
    return [/^[a-z -]+$/i.test(`${item}`) ? readWord(`${item}`.trim(), place) : `${item}`, place]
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
  for (const [item, place] of itemsOfSet(source, path)) {
    if (typeof item === 'object') addShape(builder, context, item, place)
    else if (item === nonnegative) builder.addNonnegative()
    else builder.addFormula(item, place)
  }
  addMore?.(builder)
  return builder.build(context.start)
}
