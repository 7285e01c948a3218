// The comparisons that make up a constraint, each with the text that it was typed as.
import { excerpt, type Path, refuse } from '../fault.js'
import { constant } from '../graph/graph.js'
import { type Entries, itemsOf, listOf } from '../graph/tables.js'
import { opposite, sumOfValues } from './builtin/arithmetic.js'
import { operators } from './builtin/operators.js'
import { requireNoPair } from './mesh/pairs.js'
import { type Axis, labelsAt } from './model/axis.js'
import { spread } from './model/free-indices.js'
import { readPart } from './read.js'
import type { Scope } from './scope.js'
import { isOperator } from './text/grouping.js'
import { plainSpelling, quoted } from './text/spelling.js'
import type { Syntax } from './text/syntax.js'
import {
  asEntries,
  expressionsIn,
  exprOf,
  isFixed,
  isFunctionOn,
  numberValue,
  settled,
  type Value,
  vectorValue,
} from './values.js'

/** A comparison, and the conditions on the indices under which it applies. */
interface Guarded {
  readonly comparison: Syntax
  readonly guards: readonly { readonly test: Syntax; readonly holds: boolean }[]
}

function comparisonsIn(syntax: Syntax, guards: Guarded['guards'] = []): Guarded[] {
  const { kind, args } = syntax
  if (kind === 'group' || kind === 'list' || isOperator(syntax, 'and'))
    return args.flatMap((arg) => comparisonsIn(arg, guards))
  if (isOperator(syntax, '<', '<=', '>', '>=', '==')) return [{ comparison: syntax, guards }]
  if (isOperator(syntax, '?'))
    return args.slice(1).flatMap((branch, k) => comparisonsIn(branch, [...guards, { test: args[0], holds: k === 0 }]))
  // A branch that is `true` asks for nothing.
  if (guards.length > 0 && syntax.value === 1) return []
  const text = excerpt(syntax.text())
  if (isOperator(syntax, 'or', '!=', 'not')) refuse(`${text} does not describe a convex set; use <=, >= or ==`)
  return refuse(`${text} is not a constraint; compare two sides with <=, >= or ==`)
}

type Span = readonly [from: number, to: number]

/** The stretches of a span that lie between the separators outside all brackets. */
function split(plain: string, [from, to]: Span, separator: RegExp): Span[] {
  const spans: Span[] = []
  let [depth, start] = [0, from]
  for (const { 0: token, index } of plain
    .slice(from, to)
    .matchAll(/"[^"]*"|[()[\],;]|[<>=]=?|(?<![\p{L}_])and(?![\p{L}\d_])/gu)) {
    if (token.startsWith('"')) continue
    if ('(['.includes(token)) depth++
    else if (')]'.includes(token)) depth--
    else if (depth === 0 && separator.test(token)) {
      spans.push([start, from + index])
      start = from + index + token.length
    }
  }
  return [...spans, [start, to]]
}

/** The parser keeps no positions, so the text is cut up again. A link of a chain follows the whole chain, in brackets. */
function textsOf(formula: string): string[] {
  const { plain, sourceOf } = plainSpelling(formula)
  const typed = ([from, to]: Span): string => oneLine(formula.slice(sourceOf(from), sourceOf(to)))
  const textsIn = (span: Span): string[] => {
    const clauses = split(plain, span, /[,;]|and/)
    if (clauses.length > 1) return clauses.flatMap(textsIn)
    const sides = split(plain, span, /[<>=]/)
    if (sides.length === 2) return [typed(span)]
    if (sides.length > 2) return sides.slice(1).map(([, to], k) => `${typed(span)} (${typed([sides[k][0], to])})`)
    const inner = plain.slice(...span)
    return /^\s*[([]/.test(inner)
      ? textsIn([span[0] + inner.search(/\S/) + 1, span[0] + inner.trimEnd().length - 1])
      : []
  }
  return textsIn([0, plain.length])
}

const oneLine = (text: string): string =>
  text
    .replace(new RegExp(`(${quoted})|#.*`, 'gu'), '$1')
    .trim()
    .replace(/\s*\n\s*/g, ' ')

function typedComparisons(formula: string, syntax: Syntax): (Guarded & { text: string })[] {
  const all = comparisonsIn(syntax)
  const texts =
    all.length === 1 ? [oneLine(formula)] : all.some(({ guards }) => guards.length > 0) ? [] : textsOf(formula)
  return all.map((each, k) => ({ ...each, text: texts.length === all.length ? texts[k] : each.comparison.text() }))
}

/** difference ≤ 0, or = 0. It may have free indices. */
export interface Comparison {
  readonly text: string
  readonly difference: Value
  readonly isEquation: boolean
  readonly path: Path
  /** 0 where a condition switches it off. The difference there is a constant that meets it. */
  readonly applies?: Value
}

export function readComparisons(scope: Scope, formula: string, path: Path): Comparison[] {
  return typedComparisons(formula, scope.parsed(formula)).map(({ comparison, text, guards }) => {
    const read = (part: Syntax): Value => readPart(scope, part, formula, path)
    const sides = comparison.args.map(read)
    const [small, large] = comparison.name.startsWith('>') ? sides.toReversed() : sides
    const [difference, isEquation] = [sumOfValues([small, opposite(large)]), comparison.name === '==']
    if (guards.length === 0) return { text, path, difference, isEquation }
    const applies = guards
      .map(({ test, holds }) => (holds ? read(test) : operators.not(read(test))))
      .reduce((a, b) => operators.and(a, b))
    if (!isFixed(applies)) refuse('a condition that switches a constraint on may not depend on the unknown')
    const met = numberValue(constant(isEquation ? 0 : -1))
    return { text, path, difference: operators['?'](applies, difference, met), isEquation, applies }
  })
}

function entriesOfComparison(difference: Value): Entries {
  if (difference.kind === 'matrix') refuse('a constraint compares numbers or vectors, not matrices')
  const entries = settled(asEntries(difference))
  return entries.length === 1 ? listOf(itemsOf(entries)) : entries
}

/** The rows of a constraint, and what their entries run through. */
export interface Rows {
  readonly g: Entries
  readonly axes?: readonly Axis[]
  /** Of a constraint between functions: the point at which an entry holds. */
  readonly placeOf?: (entry: number) => string
}

/** The value in each row of a constraint with this difference. */
export function rowsOfComparison(scope: Scope, value: Value, difference = value): Rows {
  const { mesh, indices } = scope
  requireNoPair(difference)
  const free = indices.freeIn(expressionsIn(difference))
  if (!mesh || !isFunctionOn(mesh, difference)) {
    const whole = spread(scope, value, free)
    return { g: entriesOfComparison(whole), axes: whole.kind === 'vector' ? whole.axes : undefined }
  }
  const { entries, pointAt } = mesh.placed(exprOf(value), exprOf(difference))
  const whole = spread(scope, vectorValue(entries), free)
  const axes = free.length > 0 && whole.kind === 'vector' ? whole.axes?.slice(0, -1) : []
  const placeOf = (entry: number): string =>
    [...labelsAt(axes ?? [], Math.floor(entry / entries.length)), mesh.nameOf(pointAt(entry % entries.length))].join(
      ', ',
    )
  return { g: entriesOfComparison(whole), placeOf }
}
