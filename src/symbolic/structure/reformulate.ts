// Rewrites g ≤ 0 as simpler inequalities with the same solutions, so that more sets get an exact projection.
import { add, call, divide, fromTerms, multiply, negate, subtract, type Term, termsOf } from '../graph/algebra.js'
import { type Call, constant, type Expr, isCall } from '../graph/graph.js'
import { searchedBy } from '../graph/largest.js'
import { type Entries, expressionsOf, listOf, mapEntries } from '../graph/tables.js'
import { exponentOf } from './kinks.js'

/** The sign that an expression keeps within the bounds, or 0. */
type SignOf = (e: Expr) => number

/** g ≤ 0, which says a part of what a constraint says. */
export interface Piece {
  readonly g: Entries
  /** Where it binds, how much g changes for a unit of the constraint's own function. */
  readonly gain: Expr
  /** The one entry of the constraint that it comes from. Without it they go entry by entry. */
  readonly entry?: number
}

/** A piece of one entry, or the body of a piece. */
type Step = readonly [g: Expr, gain: Expr]

/** Each abs or max in a sum doubles the pieces. Past this many, the constraint is left whole, and its kinks are lifted. */
const mostPieces = 256

const zero = (): Expr => constant(0)
const one = (): Expr => constant(1)
const positivePart = (e: Expr): Expr => call('max', e, zero())

/** The expressions whose largest is factor · node. */
function piecesOf({ factor, node }: Term): Expr[] | undefined {
  if (isCall(node, factor > 0 ? 'max' : 'min')) return [...node.args]
  return factor > 0 && isCall(node, 'abs') ? [node.args[0], negate(node.args[0])] : undefined
}

/** What φ(u) ≤ r comes to, for a constant r. */
function atMost({ name, args: [u, v] }: Call, r: Expr, signOf: SignOf): Expr[] | undefined {
  const domain = u.degree <= 1 ? [negate(u)] : []
  const reach = multiply(call('sign', r), call('sqrt', call('abs', r)))
  switch (name) {
    case 'exp':
      return [subtract(u, call('log', positivePart(r)))]
    case 'log':
      return [subtract(u, call('exp', r)), ...domain]
    case 'sqrt':
    case 'root':
      return [subtract(u, multiply(r, call('abs', r))), ...domain]
    case 'square':
      return [subtract(u, reach), subtract(negate(u), reach)]
    case 'power':
      if (v.kind !== 'constant' || !(v.value > 0) || !(signOf(u) > 0 || isCall(u, 'abs', 'root'))) return undefined
      return [subtract(u, multiply(call('sign', r), call('power', call('abs', r), constant(1 / v.value))))]
    case 'cube':
      return [subtract(u, call('cbrt', r))]
    case 'divide':
      return signOf(v) === 0 ? undefined : [multiply(constant(signOf(v)), subtract(u, multiply(r, v)))]
    default:
      return undefined
  }
}

/** What φ(u) ≥ r comes to, for a constant r. */
function atLeast(node: Call, r: Expr, signOf: SignOf): Expr[] | undefined {
  const { name } = node
  const [u] = node.args
  if (['exp', 'cube', 'divide', 'power'].includes(name)) return atMost(node, r, signOf)?.map((g) => negate(g))
  if (name === 'log') return [subtract(call('exp', r), u)]
  if (name === 'sqrt') return [subtract(call('square', positivePart(r)), u)]
  if (name === 'square' && signOf(u) !== 0)
    return [subtract(call('sqrt', positivePart(r)), multiply(constant(signOf(u)), u))]
  const logarithm = r.kind === 'constant' && r.value > 0 && name === 'multiply' ? logOf(node, signOf) : undefined
  return logarithm && [subtract(call('log', r), logarithm)]
}

/** Where φ(u) = r: how much the inequality that `atMost` or `atLeast` gives changes for a unit of φ. */
function gainOf(node: Call, r: Expr): Expr {
  const { name, args } = node
  if (name === 'log') return call('exp', r)
  if (name === 'divide') return call('abs', args[1])
  if (name === 'exp' || name === 'multiply') return divide(one(), r)
  const inverse = constant(1 / exponentOf(node))
  return multiply(inverse, call('power', call('abs', r), subtract(inverse, one())))
}

/** The logarithm of a product of powers of positive affine factors. It is concave, as the product need not be. */
function logOf(e: Expr, signOf: SignOf): Expr | undefined {
  if (e.degree <= 1) return signOf(e) > 0 ? call('log', e) : undefined
  if (isCall(e, 'multiply')) {
    const [a, b] = e.args.map((factor) => logOf(factor, signOf))
    return a && b && add(a, b)
  }
  const exponent = e.kind === 'call' ? exponentOf(e) : 1
  const base = exponent > 0 && exponent !== 1 ? logOf(e.args[0] as Expr, signOf) : undefined
  return base && multiply(constant(exponent), base)
}

/** Squares that add up to at most v², or to at most uv, make a cone where u and v keep their signs. */
function coneOf(terms: readonly Term[], signOf: SignOf): Step | undefined {
  const [major, ...others] = terms.toSorted((a, b) => a.factor - b.factor)
  const isSquare = ({ factor, node }: Term): boolean =>
    factor > 0 && (node.kind === 'constant' || isCall(node, 'square'))
  if (!(major.factor < 0 && isCall(major.node, 'square', 'multiply') && others.length > 0 && others.every(isSquare)))
    return undefined
  const [u, v = u] = major.node.args
  const sign = signOf(u)
  if (sign === 0 || signOf(v) !== sign) return undefined
  const squares = add(multiply(constant(-4 / major.factor), fromTerms(others)), call('square', subtract(u, v)))
  const height = multiply(constant(sign), add(u, v))
  return [subtract(call('root', squares), height), divide(constant(-2 / major.factor), height)]
}

function rewrite(g: Expr, length: number, signOf: SignOf): Piece[] | undefined {
  const like = ([body, gain]: Step): Piece => ({ g: length === 1 ? listOf([body]) : { length, body }, gain })
  const terms = termsOf(g)
  const moving = terms.filter((term) => term.node.inputs !== 0)
  const restOf = (term: Term): Expr => fromTerms(terms.filter((other) => other !== term))
  for (const term of moving) {
    const withPiece = (piece: Expr): Expr => add(multiply(constant(term.factor), piece), restOf(term))
    const pieces = piecesOf(term)
    if (pieces) return pieces.map((piece) => like([withPiece(piece), one()]))
    const candidates = length === 1 && term.factor > 0 ? searchedBy(term.node) : undefined
    if (candidates) return [{ g: mapEntries(candidates, withPiece), gain: one() }]
  }
  const [only] = moving
  // Logarithms go before a cone, whose u − v loses the digits of the smaller factor.
  const steps = moving.length === 1 ? peeled(only, restOf(only), signOf) : undefined
  if (steps) return steps.map(like)
  const cone = moving.length > 1 || (only && isCall(only.node, 'multiply')) ? coneOf(terms, signOf) : undefined
  return cone && [like(cone)]
}

/** factor · φ(u) + rest ≤ 0, solved for u. */
function peeled({ factor, node }: Term, rest: Expr, signOf: SignOf): Step[] | undefined {
  if (node.kind !== 'call') return undefined
  const r = divide(negate(rest), constant(factor))
  // A second inequality only keeps u in the domain of φ, unless it is the other side of a square.
  return (factor > 0 ? atMost : atLeast)(node, r, signOf)?.map((g, k) => [
    g,
    k === 0 || node.name === 'square' ? divide(gainOf(node, r), constant(Math.abs(factor))) : zero(),
  ])
}

/** Inequalities that together say what g ≤ 0 says. */
export function reformulate(g: Entries, signOf: SignOf, entry = g.length === 1 ? 0 : undefined): Piece[] {
  if (g.items && g.length > 1) return g.items.flatMap((item, k) => reformulate(listOf([item]), signOf, k))
  const whole: Piece = { g, gain: one(), entry }
  const pending = [whole]
  const done: Piece[] = []
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { g: own, gain } = next
    const e = expressionsOf(own)[0]
    const simpler = e.degree > 1 ? rewrite(e, own.length, signOf) : undefined
    if (simpler) pending.push(...simpler.map((piece) => ({ g: piece.g, gain: call('chain', gain, piece.gain), entry })))
    else done.push(next)
    if (done.length + pending.length > mostPieces) return [whole]
  }
  return done
}
