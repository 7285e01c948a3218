// The comparisons that make up a constraint, each with the text that it was typed as.
import { excerpt, type Path, refuse } from '../fault.js'
import { type Entries, itemsOf, listOf } from '../graph/tables.js'
import { readPart } from '../read/read.js'
import type { Scope } from '../read/scope.js'
import { plainSpelling, quoted } from '../read/spelling.js'
import type { Syntax } from '../read/syntax.js'
import { opposite, settled, sumOfValues, type Value } from '../read/values.js'

function comparisonsIn(syntax: Syntax): Syntax[] {
  const { kind, name, args } = syntax
  if (kind === 'group' || kind === 'list' || (kind === 'operator' && name === 'and')) return args.flatMap(comparisonsIn)
  if (kind === 'operator' && ['<', '<=', '>', '>=', '=='].includes(name)) return [syntax]
  const text = excerpt(syntax.text())
  if (kind === 'operator' && ['or', '!=', 'not'].includes(name))
    refuse(`${text} does not describe a convex set; use <=, >= or ==`)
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
    const clauses = split(plain, span, /[,;a]/)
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

function typedComparisons(formula: string, syntax: Syntax): { comparison: Syntax; text: string }[] {
  const comparisons = comparisonsIn(syntax)
  const texts = comparisons.length === 1 ? [oneLine(formula)] : textsOf(formula)
  return comparisons.map((comparison, k) => ({
    comparison,
    text: texts.length === comparisons.length ? texts[k] : comparison.text(),
  }))
}

/** difference ≤ 0, or = 0. It may have free indices. */
export interface Comparison {
  readonly text: string
  readonly difference: Value
  readonly isEquation: boolean
  readonly path: Path
}

export function readComparisons(scope: Scope, formula: string, path: Path): Comparison[] {
  return typedComparisons(formula, scope.parsed(formula)).map(({ comparison, text }) => {
    const sides = comparison.args.map((side) => readPart(scope, side, formula, path))
    const [small, large] = comparison.name.startsWith('>') ? sides.toReversed() : sides
    return { text, path, difference: sumOfValues([small, opposite(large)]), isEquation: comparison.name === '==' }
  })
}

export function entriesOfComparison(difference: Value): Entries {
  if (difference.kind === 'matrix') refuse('a constraint compares numbers or vectors, not matrices')
  const entries = settled(difference.kind === 'number' ? listOf([difference.expr]) : difference.entries)
  return entries.length === 1 ? listOf(itemsOf(entries)) : entries
}
