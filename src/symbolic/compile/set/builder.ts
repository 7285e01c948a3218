// From constraints to a set: one polyhedron, exact balls, and sublevel sets for the rest.
import { type Matrix, multiply } from '../../../linalg/matrix.js'
import { toSparse } from '../../../linalg/matrix-algebra.js'
import { combineInto, type Vector } from '../../../linalg/vector.js'
import type { SmoothConstraints } from '../../../program/smooth-constraints.js'
import { type Ball, describedBy } from '../../../set/description/shape.js'
import { ball, type ConvexSet, l1Ball, sublevelSet, wholeSpace } from '../../../set/index.js'
import { intersectionOf } from '../../../set/projection/intersection.js'
import { fewCurves } from '../../../set/projection/iterative/sparse-newton.js'
import { measureOf } from '../../../space/meaning.js'
import type { AffineForm } from '../../../space/operator/operator.js'
import { affineForm } from '../../calculus/affine.js'
import { excerpt, type Path, refuse, within } from '../../fault.js'
import { negate, termsOf } from '../../graph/algebra.js'
import { explain } from '../../graph/explain.js'
import { constant, type Expr, index, isConstant, workOf } from '../../graph/graph.js'
import { bodyOf, degreeOf, type Entries, itemsOf, listOf, mapEntries, sumOver, valuesOf } from '../../graph/tables.js'
import { limits } from '../../limits.js'
import { type Comparison, readComparisons, rowsOfComparison } from '../../read/comparisons.js'
import { type SpaceScope, unknownOf } from '../../read/scope.js'
import { eachEntry, type Value } from '../../read/values.js'
import { findDent, hasNonlinearStates } from '../../structure/convexity.js'
import { intervalsOf } from '../../structure/intervals.js'
import { isKinked, splitAbsolute } from '../../structure/kinks.js'
import { type Piece, reformulate } from '../../structure/reformulate.js'
import { pointName } from '../../structure/search.js'
import { plainRow } from '../../structure/small-formula.js'
import { later } from '../compile.js'
import { CurvedPart, curvedParts, isUniform, type Region } from './curved-part.js'
import { Ledger, type Statement } from './ledger.js'
import { LinearPart, linearSet } from './linear-part.js'
import { describeStated, type Gathered } from './stated-set.js'

/** A statement that is not linear. */
interface Constraint extends Statement {
  readonly g: Entries
  readonly isEquation: boolean
  readonly path: Path
}

/** What is left of a constraint for the conditions, and the parts of that which have no exact projection. */
interface Remainder {
  readonly formulas: Gathered['formulas']
  readonly parts: readonly CurvedPart[]
}

const nothing: Remainder = { formulas: [], parts: [] }
const negated = (values: Vector): Vector => values.map((value) => -value)

function isBounds(A: Matrix): boolean {
  const { rowStart } = toSparse(A)
  return rowStart.every((start, i) => i === 0 || start - rowStart[i - 1] <= 1)
}

/** Whether a scalar constraint has an infinite limit, and so always holds. */
const isVoid = ({ length, items }: Entries): boolean =>
  length === 1 &&
  !!items &&
  termsOf(items[0]).some(({ factor, node }) => node.kind === 'constant' && factor === -Infinity)

const gainsOf = (length: number, gain: Expr): Entries | undefined =>
  isConstant(gain, 1) ? undefined : length === 1 ? listOf([gain]) : { length, body: gain }

/** A constant in the indices of a constraint, for each of its rows. */
function rowsOf(scope: SpaceScope, value: Value, difference: Value): Vector {
  const alike = eachEntry([value, difference], (e) => e)
  return valuesOf(rowsOfComparison(scope, alike, difference).g)
}

/** The intersection of all that is added to it. */
export class SetBuilder {
  private readonly linear: LinearPart
  private readonly ledger = new Ledger()
  private readonly pieces: ConvexSet<Vector>[] = []
  private readonly shapes: Gathered['shapes'][number][] = []
  private readonly pending: Constraint[] = []

  constructor(private readonly scope: SpaceScope) {
    this.linear = new LinearPart(scope.H)
  }

  /** Bounds that are not reported. */
  addBounds(j: number, least: number, most: number): void {
    this.linear.limit(j, -1, least)
    this.linear.limit(j, 1, most)
  }

  addNonnegative(): void {
    for (let j = 0; j < this.scope.H.dimension; j++) this.linear.limit(j, -1, 0)
  }

  /** Ax ≤ b, or Ax = b */
  addRows(
    text: string,
    A: Matrix,
    b: Vector,
    isEquation: boolean,
    options: Pick<Statement, 'placeOf' | 'axes' | 'applies'> & { readonly isListed?: boolean } = {},
  ): void {
    const { isListed = true, ...layout } = options
    const g = (x: Vector): Vector => combineInto(new Float64Array(A.rows), 1, multiply(A, x), -1, b)
    const statement = this.ledger.state({ text, length: A.rows, ...layout, g: isListed ? g : undefined })
    this.linear.addRows(A, b, isEquation, this.ledger.share(statement))
  }

  addBall(text: string, { center, radius }: Ball<Vector>): void {
    const distance = (x: Vector): Vector => Float64Array.of(this.scope.H.distance(x, center))
    const statement = this.ledger.state({ text, length: 1, g: (x) => distance(x).map((d) => d - radius) })
    const slot = this.ledger.share(statement, {
      length: 1,
      gain: radius > 0 ? distance : () => Float64Array.of(Number.NaN),
    })
    const set = this.addRound({ center, radius }, slot)
    if (set) this.shapes.push({ set, slot })
  }

  addFormula(formula: string, path: Path): void {
    within(path, () => {
      for (const comparison of readComparisons(this.scope, formula, path)) this.addComparison(comparison)
    })
  }

  addComparison({ text, difference, isEquation, path, applies }: Comparison): void {
    const { g, ...rows } = rowsOfComparison(this.scope, difference)
    const layout = { ...rows, applies: applies && rowsOf(this.scope, applies, difference) }
    const form = this.linearForm(g)
    if (form) {
      const isListed = difference.kind === 'number' || g.length === 1 || !isBounds(form.matrix)
      this.addRows(text, form.matrix, negated(form.offset), isEquation, { ...layout, isListed })
    } else {
      const constraint = { g, text, path, isEquation, ...layout, length: g.length }
      this.ledger.state(constraint)
      this.pending.push(constraint)
    }
  }

  private affineFormOf(g: Entries, spare: number): AffineForm | undefined {
    const { scope } = this
    return (g.length === 1 && plainRow(itemsOf(g)[0], scope.H.dimension)) || affineForm(g, unknownOf(scope), spare)
  }

  private linearForm(g: Entries): AffineForm | undefined {
    const form = this.affineFormOf(g, limits.entries)
    if (form?.offset.some(Number.isNaN)) refuse(`the constraint is undefined: ${explain(g, this.scope.H.zero)?.text}`)
    return form
  }

  private addLinear(g: Entries, slot: number): boolean {
    const form = this.linearForm(g)
    if (form) this.linear.addRows(form.matrix, negated(form.offset), false, slot)
    return form !== undefined
  }

  /** c · Σ|xₖ| ≤ r, or its integral in L². */
  private addL1Ball(constraint: Constraint): boolean {
    const { H } = this.scope
    const [g] = itemsOf(constraint.g)
    // With fewer operations than coordinates it cannot name them all.
    const split = workOf([g]) >= H.dimension ? splitAbsolute(g, unknownOf(this.scope), () => constant(0)) : undefined
    if (split?.rest.inputs !== 0) return false
    const measure = measureOf(H)
    const factor = split.weights[0] / measure[0]
    if (!isUniform(split.weights.map((weight, k) => weight / measure[k]))) return false
    const radius = -valuesOf(listOf([split.rest]))[0] / factor
    const slot = this.ledger.share(constraint, { length: 1, gain: listOf([constant(1 / factor)]) })
    if (radius < 0) this.linear.makeEmpty(slot)
    else if (radius !== Infinity) {
      const set = l1Ball(H, { radius })
      this.pieces.push(set)
      this.shapes.push({ set, slot })
    }
    return true
  }

  /** The ball, unless it is empty, one point or everything. */
  private addRound({ center, radius }: Ball<Vector>, slot: number): ConvexSet<Vector> | undefined {
    if (radius < 0) this.linear.makeEmpty(slot)
    // A curve has no slope on its only point, so bounds take its place.
    if (radius === 0)
      for (const [j, at] of center.entries())
        for (const side of [-1, 1]) this.linear.limit(j, side, at, slot, Number.NaN)
    if (radius <= 0 || radius === Infinity) return undefined
    this.pieces.push(ball(this.scope.H, { center, radius }))
    return this.pieces.at(-1)
  }

  private addIntervals(g: Entries, slot: number): boolean {
    const { scope } = this
    const found = g.length > 1 ? intervalsOf(g) : undefined
    if (!found) return false
    const sum = new CurvedPart(scope, sumOver([index(g.length)], bodyOf(g)))
    if (sum.bends({ set: wholeSpace(scope.H), start: scope.H.zero })) return false
    for (const { side, ends, slopes } of found.sides) {
      for (const [k, j] of found.coordinates.entries()) this.linear.limit(j, side, ends[k], slot + k, slopes[k])
    }
    return true
  }

  private reformulated(constraint: Constraint, sign: 1 | -1): { g: Entries; slot: number }[] {
    const signOf = (e: Expr): number => {
      const form = e.degree <= 1 ? this.affineFormOf({ length: e.indices[0]?.size ?? 1, body: e }, 0) : undefined
      return form ? this.linear.signOf(form) : 0
    }
    const share = ({ g, gain, entry }: Piece): number =>
      this.ledger.share(constraint, {
        length: g.length,
        entry,
        gain: gainsOf(g.length, sign > 0 ? gain : negate(gain)),
      })
    const pieces = reformulate(sign > 0 ? constraint.g : mapEntries(constraint.g, negate), signOf)
    return pieces.map((piece) => ({ g: piece.g, slot: share(piece) }))
  }

  /** What is left of a constraint when all that has an exact projection is taken out. */
  private remainderOf(constraint: Constraint): Remainder {
    const { H } = this.scope
    const { g, isEquation } = constraint
    if (isEquation) {
      const sides = [...this.reformulated(constraint, 1), ...this.reformulated(constraint, -1)]
      if (sides.every((side) => this.addLinear(side.g, side.slot))) return nothing
      const text = excerpt(constraint.text)
      if (degreeOf(g) <= 1) refuse(`${text} needs a matrix of over ${limits.entries} entries`)
      this.refuseBent(
        `${text} is an equation that is not linear, and those do not give convex sets`,
        '; <= or >= may do',
      )
    }
    // In the plane, an ℓ¹ ball is only four rows.
    if (g.length === 1 && H.dimension > 2 && H.metric.weights && this.addL1Ball(constraint)) return nothing
    const formulas = this.reformulated(constraint, 1).filter(
      (piece) => !this.addLinear(piece.g, piece.slot) && !this.addIntervals(piece.g, piece.slot) && !isVoid(piece.g),
    )
    const parts = formulas.flatMap((piece) =>
      curvedParts(this.scope, piece.g).filter((part, k) => {
        const round = part.asBall()
        if (round) this.addRound(round, piece.slot + k)
        return !round
      }),
    )
    return { formulas, parts }
  }

  /** A sublevel set is projected by its tangent planes, so its function must be convex, and not only the set. */
  private convexRemainder(
    constraint: Constraint,
    own: Remainder,
    all: readonly Remainder[],
    region: Region,
  ): Remainder {
    const bends = (part: CurvedPart): boolean => part.bends(region)
    if (!own.parts.some(bends)) return own
    const { g } = constraint
    const stated = curvedParts(this.scope, g)
    const culprit = stated.find(bends)
    if (!culprit) return { formulas: [{ g, slot: this.ledger.share(constraint) }], parts: stated }
    const others = [...all.flatMap((each) => (each === own ? [] : each.parts)), ...stated]
    const holds = (x: Vector): boolean =>
      others.every((other) => other === culprit || other.value(x) <= 0) &&
      this.pieces.every((piece) => piece.contains(x))
    const [a, b] =
      findDent(culprit, holds, { ...region, work: culprit.work })?.map((x) => pointName(this.scope, x)) ?? []
    const text = excerpt(constraint.text)
    if (a) this.refuseBent(`the set is not convex: ${text} holds at ${a} and at ${b}, but not all the way between them`)
    return this.refuseBent(
      `${text} is not convex as it is written: within the linear constraints, its smaller side must be convex and its larger side concave`,
      '. If the set itself is convex, take logarithms or roots of both sides, or add the bounds that make it so',
    )
  }

  private refuseBent(finding: string, remedy = ''): never {
    const penalty =
      '. To meet an equation on a nonlinear state, give its multiplier to a second player, as docs/control.md shows. ' +
      'For a bound such as y <= 1, add a penalty to the cost: 1000 integral(max(y - 1, 0)^2)'
    return refuse(finding + (hasNonlinearStates(this.scope) ? penalty : remedy))
  }

  /** `start` says where to look for proof that the set is not convex. */
  build(start: Vector = this.scope.H.zero): ConvexSet<Vector> {
    const { scope, ledger, linear, shapes } = this
    const remainders = this.pending.map((each) => within(each.path, () => this.remainderOf(each)))
    const constraints = linear.constraints()
    const polyhedron = linearSet(scope.H, constraints)
    const curved = this.pending.map((each, k) =>
      within(each.path, () => this.convexRemainder(each, remainders[k], remainders, { set: polyhedron, start })),
    )
    const sublevels = curved.flatMap(({ parts }) =>
      parts.map(({ value, gradient }) => sublevelSet(scope.H, { value, gradient })),
    )
    const gathered = { ledger, linear, shapes, formulas: curved.flatMap(({ formulas }) => formulas) }
    const describe = later(() => describeStated(scope, gathered, constraints))
    const count = gathered.formulas.reduce((sum, { g }) => sum + g.length, 0)
    const conditions = (): SmoothConstraints => (describe().hidden ? { linear: constraints } : describe())
    const isSmooth = !gathered.formulas.some(({ g }) => isKinked(g))
    const whole = intersectionOf(
      [polyhedron, ...this.pieces, ...sublevels],
      count > fewCurves && isSmooth ? conditions : undefined,
    )
    return describedBy(whole, describe)
  }
}
