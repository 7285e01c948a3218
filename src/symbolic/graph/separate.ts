// Sums over one index of several: what does not depend on it is taken out, so that a kernel of low rank costs O(n).

import { denseMatrix } from '../../linalg/matrix.js'
import { limits } from '../limits.js'
import { addAll, call, divide, load, multiply, negate } from './algebra.js'
import { tableAlong, valuesOver } from './combinations.js'
import { constant, type Expr, type Index, isConstant, rounds } from './graph.js'
import { matrixKernel } from './kernels.js'
import { mapTable, sumOver } from './tables.js'

/** outer · mixed · inner, where `outer` lacks the index of the sum and `inner` has no other. */
export interface Product {
  readonly outer: Expr
  readonly mixed: Expr
  readonly inner: Expr
}

/** Products of sums multiply out to many terms, each a loop of its own. Past this many, the whole is summed as it is. */
const mostProducts = 16

function combined(a: Product, b: Product, f: (a: Expr, b: Expr) => Expr): Product {
  return { outer: f(a.outer, b.outer), mixed: f(a.mixed, b.mixed), inner: f(a.inner, b.inner) }
}

/** e as a sum of products. */
export function separate(e: Expr, along: Index, known: Map<Expr, Product[]> = new Map()): Product[] {
  const one = constant(1)
  if (!e.indices.includes(along)) return [{ outer: e, mixed: one, inner: one }]
  if (e.indices.length === 1) return [{ outer: one, mixed: one, inner: e }]
  const whole = [{ outer: one, mixed: e, inner: one }]
  if (e.kind !== 'call' || !['add', 'subtract', 'negate', 'multiply', 'square', 'divide'].includes(e.name)) return whole
  if (known.has(e)) return known.get(e) as Product[]
  const [a, b = a] = e.args.map((arg) => separate(arg, along, known))
  const opposite = (products: Product[]): Product[] => products.map((p) => ({ ...p, outer: negate(p.outer) }))
  let products: Product[]
  if (e.name === 'add') products = [...a, ...b]
  else if (e.name === 'subtract') products = [...a, ...opposite(b)]
  else if (e.name === 'negate') products = opposite(a)
  else if (e.name === 'divide') {
    const divisor = b.length === 1 ? b[0] : { outer: one, mixed: e.args[1], inner: one }
    products = a.map((p) => combined(p, divisor, divide))
  } else if (e.name === 'square' && a.length > 1) products = whole
  else products = a.flatMap((p) => b.map((q) => combined(p, q, multiply)))
  known.set(e, products.length > mostProducts ? whole : products)
  return known.get(e) as Product[]
}

/** Σ mixed · inner along the index. A constant kernel is stored, and applied as a matrix. */
function contract(mixed: Expr, inner: Expr, along: Index): Expr {
  const others = mixed.indices.filter((each) => each !== along)
  const isStorable = mixed.inputs === 0 && inner.inputs !== 0 && rounds(mixed.indices) <= limits.entries
  if (!isStorable || others.length !== 1) return sumOver([along], call('chain', mixed, inner))
  const kernel = denseMatrix(others[0].size, along.size, valuesOver(mixed, [others[0], along]))
  return load(mapTable(matrixKernel(kernel), tableAlong(inner, along)), others[0])
}

/** Σ weight · e along the index. */
export function separatedSum(e: Expr, along: Index, weight: Expr = constant(1)): Expr {
  const sums = separate(e, along).map(({ outer, mixed, inner }) => {
    const [local, shared] = weight.indices.length > 1 ? [constant(1), weight] : [weight, constant(1)]
    const kernel = isConstant(mixed, 1) ? shared : call('chain', shared, mixed)
    return multiply(outer, contract(kernel, call('chain', local, inner), along))
  })
  return addAll(sums)
}
