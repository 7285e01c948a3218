// Indices never depend on the unknown, so each is checked once, before solving, under the conditions that guard it.
import type { Vector } from '../../linalg/vector.js'
import { excerpt, refuse, shortNumber, shownBelow } from '../fault.js'
import { addAll, call, choose, flatPosition, joinAll, load, termsOf } from './algebra.js'
import { fixIndices, valuesOver } from './combinations.js'
import {
  type Call,
  type Constant,
  constant,
  data,
  type Expr,
  type Index,
  isConstant,
  type Node,
  type Origin,
  reachable,
  rounds,
  textOf,
  traced,
} from './graph.js'

function isSurelyInside(at: Expr, size: number): boolean {
  let [least, most] = [0, 0]
  for (const { factor, node } of termsOf(at)) {
    if (!Number.isInteger(factor) || (node.kind !== 'index' && node.kind !== 'constant')) return false
    const ends = node.kind === 'index' ? [0, factor * (node.size - 1)] : [factor]
    least += Math.min(...ends)
    most += Math.max(...ends)
  }
  return least >= 0 && most < size
}

/** A position in a table that is safe to load. */
export function position(at: Expr, size: number): Expr {
  return isSurelyInside(at, size) ? at : call('position', at, constant(size))
}

/** The number, from 1, of a site whose index is out of range and is used; 0 where there is none. */
function faultySite(e: Expr, sites: Call[]): Expr {
  const faults = new Map<Node, Expr>()
  for (const node of reachable([e], (each) => each.isUnchecked)) {
    const inner = node.args.map((arg) => faults.get(arg) ?? constant(0))
    if (node.kind === 'call' && node.name === 'choose' && node.args[0].inputs === 0) {
      inner.splice(1, 2, choose(node.args[0], inner[1], inner[2]))
    } else if (node.kind === 'call' && node.name === 'position') {
      inner.push(choose(call('equal', node, node.args[0]), constant(0), constant(sites.push(node))))
    }
    const possible = [...new Set(inner)].filter((each) => !isConstant(each, 0))
    if (possible.length > 0) faults.set(node, joinAll('max', possible))
  }
  return faults.get(e) ?? constant(0)
}

/** The number that a message about the site names. A `check` holds it as a third argument. */
const shownAt = ({ args }: Call): Expr => args[2] ?? args[0]

function complaintAt({ args, origin }: Call): (value: number) => string {
  if (origin?.complaint) return origin.complaint
  const range = `it must be a whole number from 1 to ${(args[1] as Constant).value}`
  const remedy = args[0].indices.length > 0 ? '; guard it with a condition, as in i > 1 ? x[i - 1] : 0' : ''
  return (at) => `the index ${shortNumber(at + 1)} in ${excerpt(textOf(origin))} is out of range: ${range}${remedy}`
}

export function requireInRange(e: Expr): void {
  if (!e.isUnchecked) return
  const sites: Call[] = []
  const fault = faultySite(e, sites)
  const found = valuesOver(fault)
  const flat = found.findIndex((site) => site !== 0)
  if (flat < 0) return
  const site = sites[found[flat] - 1] ?? sites[0]
  refuse(complaintAt(site)(valuesOver(fixIndices(shownAt(site), fault.indices, flat))[0]), site.origin?.path)
}

/** Zero, as a term that `requireInRange` refuses wherever it is used and `fails` is not 0. */
function check(
  fails: Vector,
  values: Vector,
  over: readonly Index[],
  origin: Origin | undefined,
  complaint: (value: number) => string,
): Expr {
  const [failing, shown] = [data(fails), data(values)]
  const at = flatPosition(over)
  // A place outside the one entry, and its own, so that no other check is merged with this one.
  const place = choose(load(failing, at), constant(-1 - failing.id), constant(0))
  const made = call('position', place, constant(1), load(shown, at))
  return traced(made, { text: () => textOf(origin), path: origin?.path, complaint })
}

/** A zero that is refused wherever it is used with a value of e that is not `valid`. */
export function demand(
  e: Expr,
  valid: (value: number) => boolean,
  message: (value: number) => string,
  origin?: Origin,
): Expr {
  const values = valuesOver(e)
  if (values.every(valid)) return constant(0)
  const fails = values.map((value) => Number(!valid(value)))
  const place = (): string => (origin ? shownBelow(origin.text()) : '')
  return check(fails, values, e.indices, origin, (value) => message(value) + place())
}

/**
 * A zero that carries the checks of e for all values of `over`. A table hides what it holds from the conditions around
 * it, so a sum adds this to its result, and its faults count only where no condition guards them.
 */
export function checksOf(e: Expr, over: readonly Index[] = []): Expr {
  if (!e.isUnchecked) return constant(0)
  const sites: Call[] = []
  const fault = faultySite(e, sites)
  const free = fault.indices.filter((each) => !over.includes(each))
  const all = [...free, ...fault.indices.filter((each) => over.includes(each))]
  const found = valuesOver(fault, all)
  const width = found.length / rounds(free)
  const faults = new Map<Call, { fails: Vector; values: Vector; shown: Vector }>()
  for (let flat = 0; flat < found.length; flat++) {
    if (found[flat] === 0) continue
    const site = sites[found[flat] - 1] ?? sites[0]
    const row = Math.floor(flat / width)
    const own = faults.get(site) ?? {
      fails: new Float64Array(rounds(free)),
      values: new Float64Array(rounds(free)),
      shown: valuesOver(shownAt(site), all),
    }
    faults.set(site, own)
    own.fails[row] = 1
    own.values[row] = own.shown[flat]
    flat = (row + 1) * width - 1
  }
  return addAll(
    [...faults].map(([site, { fails, values }]) => check(fails, values, free, site.origin, complaintAt(site))),
  )
}
