// From constraints to a set: one polyhedron, exact balls, and sublevel sets for the rest.
import { diagonalOf } from '../../linalg/matrix-algebra.js'
import { isPositiveSemidefinite } from '../../linalg/positive-definite.js'
import type { Vector } from '../../linalg/vector.js'
import { ball, type ConvexSet, intersection, l1Ball, sublevelSet, wholeSpace } from '../../set/index.js'
import { measureOf } from '../../space/function/function-space.js'
import type { Operator } from '../../space/operator/operator.js'
import { affineForm, degreeOf, workOf } from '../calculus/affine.js'
import { formOf } from '../compile/bifunctions.js'
import { compileOperator, compileScalar, gradientIn, type SpaceScope, unknownOf } from '../compile/compile.js'
import { explain } from '../compile/explain.js'
import { excerpt, type Path, refuse, within } from '../fault.js'
import { negate } from '../graph/algebra.js'
import { constant, type Expr, index } from '../graph/graph.js'
import { bodyOf, type Entries, itemsOf, listOf, mapEntries, sumOver, valuesOf } from '../graph/tables.js'
import { limits } from '../limits.js'
import { largest } from '../read/functions.js'
import { readPart } from '../read/read.js'
import type { Syntax } from '../read/syntax.js'
import { opposite, settled, sumOfValues } from '../read/values.js'
import { curvesDown, findBend, findDent, pointName, type Search } from './convexity.js'
import { intervalsOf } from './intervals.js'
import { splitAbsolute } from './kinks.js'
import { LinearPart } from './linear-part.js'
import { reformulate } from './reformulate.js'

/** g ≤ 0 or g = 0, entry by entry. */
interface Constraint {
  readonly g: Entries
  readonly isEquation: boolean
  readonly text: string
  readonly path: Path
}

interface Curved {
  readonly value: (x: Vector) => number
  readonly gradient: Operator<Vector>
  readonly work: number
}

type Region = Pick<Search, 'set' | 'start'>

/** Past this many entries, a curved vector constraint becomes one on its largest entry. */
const mostSeparate = 200

function comparisonsIn(syntax: Syntax): Syntax[] {
  const { kind, name, args } = syntax
  if (kind === 'group' || kind === 'list' || (kind === 'operator' && name === 'and')) return args.flatMap(comparisonsIn)
  if (kind === 'operator' && ['<', '<=', '>', '>=', '=='].includes(name)) return [syntax]
  const text = excerpt(syntax.text())
  if (kind === 'operator' && ['or', '!=', 'not'].includes(name))
    refuse(`${text} does not describe a convex set; use <=, >= or ==`)
  return refuse(`${text} is not a constraint; compare two sides with <=, >= or ==`)
}

/** The intersection of all that is added to it. */
export class SetBuilder {
  readonly linear: LinearPart
  private readonly pieces: ConvexSet<Vector>[] = []
  private readonly pending: Constraint[] = []

  constructor(private readonly scope: SpaceScope) {
    this.linear = new LinearPart(scope.H)
  }

  addSet(set: ConvexSet<Vector>): void {
    this.pieces.push(set)
  }

  addFormula(formula: string, path: Path): void {
    within(path, () => {
      for (const comparison of comparisonsIn(this.scope.parsed(formula))) {
        const sides = comparison.args.map((side) => readPart(this.scope, side, formula, path))
        const [small, large] = comparison.name.startsWith('>') ? sides.toReversed() : sides
        const difference = sumOfValues([small, opposite(large)])
        if (difference.kind === 'matrix') refuse('a constraint compares numbers or vectors, not matrices')
        const g = settled(difference.kind === 'number' ? listOf([difference.expr]) : difference.entries)
        const text = excerpt(comparison.text())
        if (this.addLinear(g, comparison.name === '==')) continue
        this.pending.push({ g, text, path, isEquation: comparison.name === '==' })
      }
    })
  }

  private addLinear(g: Entries, isEquation = false): boolean {
    const form = affineForm(g, unknownOf(this.scope), limits.entries)
    if (!form) return false
    if (form.offset.some(Number.isNaN)) refuse(`the constraint is undefined: ${explain(g, this.scope.H.zero)?.text}`)
    this.linear.addRows(
      form.matrix,
      form.offset.map((value) => -value),
      isEquation,
    )
    return true
  }

  /** c · Σ|xₖ| ≤ r, or its integral in L². */
  private addL1Ball(g: Expr): boolean {
    const split = splitAbsolute(g, unknownOf(this.scope), () => constant(0))
    if (split?.rest.inputs !== 0) return false
    const measure = measureOf(this.scope.H)
    const factor = split.weights[0] / measure[0]
    if (!split.weights.every((weight, k) => Math.abs(weight / measure[k] - factor) <= 1e-14 * factor)) return false
    return this.addBall(-valuesOf(listOf([split.rest]))[0] / factor, (radius) => l1Ball(this.scope.H, { radius }))
  }

  private addBall(radius: number, make: (radius: number) => ConvexSet<Vector>): true {
    if (radius < 0) this.linear.makeEmpty()
    else if (radius !== Infinity) this.pieces.push(make(radius))
    return true
  }

  /** A function whose gradient is c(x − centre) has balls for its sublevel sets. */
  private addRound(value: (x: Vector) => number, { affine }: Operator<Vector>): boolean {
    if (!affine) return false
    const diagonal = diagonalOf(affine.matrix)
    const [c] = diagonal
    const nonzeros = affine.matrix.values.reduce((count, entry) => count + Number(entry !== 0), 0)
    if (!(c > 0) || nonzeros !== diagonal.length || diagonal.some((entry) => Math.abs(entry - c) > 1e-14 * c))
      return false
    const center = affine.offset.map((entry) => 0 - entry / c)
    const square = (-2 * value(center)) / c
    return this.addBall(square < 0 ? -1 : Math.sqrt(square), (radius) => ball(this.scope.H, { center, radius }))
  }

  private addIntervals(g: Entries): boolean {
    const found = g.length > 1 ? intervalsOf(g) : undefined
    if (!found) return false
    const [sum] = this.compiled(listOf([sumOver([index(g.length)], bodyOf(g))]))
    if (this.bends(sum, { set: wholeSpace(this.scope.H), start: this.scope.H.zero })) return false
    for (const [k, j] of found.coordinates.entries()) this.linear.bound(j, found.lower[k], found.upper[k])
    return true
  }

  private bends({ value, gradient, work }: Curved, region: Region): boolean {
    const hessian = gradient.affine && formOf(this.scope.H, gradient.affine.matrix)
    if (hessian && isPositiveSemidefinite(hessian)) return false
    return (
      curvesDown(hessian, region.set) ||
      findBend({ ...region, work, functionAt: () => ({ value, gradient }) }) !== undefined
    )
  }

  private signOf(e: Expr): number {
    const length = e.indices[0]?.size ?? 1
    const form = e.degree <= 1 ? affineForm({ length, body: e }, unknownOf(this.scope), 0) : undefined
    return form ? this.linear.signOf(form) : 0
  }

  private compiled(g: Entries): Curved[] {
    const { scope } = this
    return (g.length <= mostSeparate ? itemsOf(g) : [largest(g)]).map((e) => {
      const value = compileScalar(scope, e)
      const gradient = compileOperator(scope, gradientIn(scope, e), e.degree === 2)
      return { value: (x) => value(x), gradient, work: g.length * workOf([e]) }
    })
  }

  /** What is left of an inequality when all that has an exact projection is taken out. */
  private curvedParts({ g, text, isEquation }: Constraint): Curved[] {
    const { H } = this.scope
    if (isEquation) {
      const sides = [g, mapEntries(g, negate)].flatMap((side) => reformulate(side, (e) => this.signOf(e)))
      if (sides.every((side) => this.addLinear(side))) return []
      if (degreeOf(g) <= 1) refuse(`${text} needs a matrix of over ${limits.entries} entries`)
      refuse(`${text} is an equation that is not linear, and those do not give convex sets; <= or >= may do`)
    }
    if (g.length === 1 && H.dimension > 2 && H.metric.weights && this.addL1Ball(itemsOf(g)[0])) return []
    return reformulate(g, (e) => this.signOf(e))
      .filter((piece) => !this.addLinear(piece) && !this.addIntervals(piece))
      .flatMap((piece) => this.compiled(piece))
      .filter(({ value, gradient }) => !this.addRound(value, gradient))
  }

  /** A sublevel set is projected by its tangent planes, so its function must be convex, and not only the set. */
  private convexParts({ g, text }: Constraint, parts: Curved[], others: readonly Curved[], region: Region): Curved[] {
    const bends = (part: Curved): boolean => this.bends(part, region)
    if (!parts.some(bends)) return parts
    const stated = this.compiled(g)
    const culprit = stated.find(bends)
    if (!culprit) return stated
    const holds = (x: Vector): boolean =>
      [...others, ...stated].every((other) => other === culprit || other.value(x) <= 0) &&
      this.pieces.every((piece) => piece.contains(x))
    const [a, b] =
      findDent(culprit, holds, { ...region, work: culprit.work })?.map((x) => pointName(this.scope, x)) ?? []
    if (a) refuse(`the set is not convex: ${text} holds at ${a} and at ${b}, but not all the way between them`)
    return refuse(
      `${text} is not convex as it is written: within the linear constraints, its smaller side must be convex and its larger side concave. ` +
        'If the set itself is convex, take logarithms or roots of both sides, or add the bounds that make it so',
    )
  }

  /** `start` says where to look for proof that the set is not convex. */
  build(start: Vector = this.scope.H.zero): ConvexSet<Vector> {
    const parts = this.pending.map((each) => within(each.path, () => this.curvedParts(each)))
    const polyhedron = this.linear.set()
    const curved = this.pending.flatMap((each, k) => {
      const others = parts[k].length > 0 ? parts.filter((_, other) => other !== k).flat() : []
      return within(each.path, () => this.convexParts(each, parts[k], others, { set: polyhedron, start }))
    })
    const sublevels = curved.map(({ value, gradient }) => sublevelSet(this.scope.H, { value, gradient }))
    const all = [...(polyhedron.isWholeSpace ? [] : [polyhedron]), ...this.pieces, ...sublevels]
    return all.length > 1 ? intersection(...all) : (all[0] ?? polyhedron)
  }
}
