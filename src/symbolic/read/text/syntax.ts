// Parses with mathjs, and keeps only what is mathematics. Nothing is ever evaluated by mathjs.
import type * as math from 'mathjs'
import { excerpt, Fault, refuse, shownBelow } from '../../fault.js'
import { limits } from '../../limits.js'
import { regrouped } from './grouping.js'
import { parse } from './mathjs.js'
import type { IsName } from './scripts.js'
import { label, settleSigns } from './signs.js'
import { marked, plainNumber, plainSpelling, rewritten, type Spelt } from './spelling.js'
import { warnOfGrouping, warnOfSpacing } from './traps.js'

/** A parsed formula. */
export interface Syntax {
  /** `sum` adds its arguments; `index` and `apply` have their target first; `group` is a pair of brackets; `label` is text in quotes. */
  readonly kind:
    | 'number'
    | 'name'
    | 'label'
    | 'call'
    | 'operator'
    | 'sum'
    | 'group'
    | 'list'
    | 'index'
    | 'range'
    | 'apply'
  /** Of the name, the function or the operator. */
  readonly name: string
  readonly value?: number
  /** Written without its sign: a product, or the `and` between the links of a chain. */
  readonly isImplied?: boolean
  readonly args: readonly Syntax[]
  readonly text: () => string
}

const operatorNames: Readonly<Record<string, string>> = {
  unaryMinus: 'negate',
  unaryPlus: 'same',
  multiply: '*',
  dotMultiply: '.*',
  divide: '/',
  dotDivide: './',
  pow: '^',
  dotPow: '.^',
  mod: 'mod',
  smaller: '<',
  smallerEq: '<=',
  larger: '>',
  largerEq: '>=',
  equal: '==',
  unequal: '!=',
  and: 'and',
  or: 'or',
  not: 'not',
  ctranspose: "'",
  // `settleSigns` writes ! for a % that means per cent, since mathjs reads that sign after a value and nowhere else.
  factorial: '%',
}

const percentMarks = new RegExp(`(${label})|!(?!=)`, 'g')

function writtenAs(node: math.MathNode): string {
  try {
    return node
      .toString()
      .replaceAll(pointMark, '')
      .replace(percentMarks, (_, inQuotes) => inQuotes ?? '%')
  } catch {
    return 'a long formula'
  }
}

function isSum(node: math.MathNode): node is math.OperatorNode {
  return node.type === 'OperatorNode' && ['add', 'subtract'].includes((node as math.OperatorNode).fn)
}

/** Written with ?. */
const isOptional = (node: object): boolean =>
  ('optionalChaining' in node && node.optionalChaining === true) || ('optional' in node && node.optional === true)

/** mathjs takes the second brackets of derivative(u)(0) for a factor. This mark before them makes them a call. */
const pointMark = '.at_point'
const brackets = new RegExp(String.raw`${label}|((?<![\p{L}_])(?:derivative|grad))?\(|\)`, 'gu')

function withPointMarks(text: string, isName: IsName): Spelt {
  const isSlope: boolean[] = []
  return rewritten(text, brackets, ({ 0: token, 1: name, index }) => {
    if (token.endsWith('(')) isSlope.push(name !== undefined && !isName(name))
    return token === ')' && isSlope.pop() && text[index + 1] === '(' ? `)${pointMark}` : token
  })
}

function isPointMark(node: math.MathNode): node is math.AccessorNode {
  return node.type === 'AccessorNode' && `.${(node as math.AccessorNode).name}` === pointMark
}

export function refuseSyntax(text: string): never {
  return refuse(`${excerpt(text)} is not mathematics that a formula may use`)
}

const convert = (node: math.MathNode): Syntax => regrouped(converted(node))

function converted(node: math.MathNode): Syntax {
  const text = (): string => writtenAs(node)
  const made = (kind: Syntax['kind'], name: string, args: readonly Syntax[]): Syntax => ({ kind, name, args, text })
  const from = (kind: Syntax['kind'], name: string, args: readonly math.MathNode[]): Syntax =>
    made(kind, name, args.map(convert))
  if (isSum(node)) {
    // A sum of thousands of terms is a tree as deep, so its spine is walked in a loop.
    const terms: Syntax[] = []
    let rest: math.MathNode = node
    for (; isSum(rest); rest = rest.args[0]) {
      terms.push(rest.fn === 'add' ? convert(rest.args[1]) : from('operator', 'negate', [rest.args[1]]))
    }
    return made('sum', '+', [convert(rest), ...terms.reverse()])
  }
  switch (node.type) {
    case 'ConstantNode': {
      const { value } = node as math.ConstantNode<number>
      if (typeof value === 'boolean' || typeof value === 'number') return { ...made('number', '', []), value: +value }
      if (typeof value === 'string') return made('label', value, [])
      break
    }
    case 'SymbolNode':
      return made('name', (node as math.SymbolNode).name, [])
    case 'ParenthesisNode':
      return from('group', '', [(node as math.ParenthesisNode).content])
    case 'ArrayNode':
      return from('list', '', (node as math.ArrayNode).items)
    case 'OperatorNode': {
      const { fn, args, implicit } = node as math.OperatorNode
      if (Object.hasOwn(operatorNames, fn))
        return { kind: 'operator', name: operatorNames[fn], args: args.map(convert), text, isImplied: implicit }
      break
    }
    case 'RelationalNode': {
      const { conditionals, params } = node as math.RelationalNode
      const links = conditionals.map((fn, k) => from('operator', operatorNames[fn], params.slice(k, k + 2)))
      return { ...links.reduce((a, b) => made('operator', 'and', [a, b])), isImplied: true }
    }
    case 'ConditionalNode': {
      const { condition, trueExpr, falseExpr } = node as math.ConditionalNode
      return from('operator', '?', [condition, trueExpr, falseExpr])
    }
    case 'RangeNode': {
      const { start, end, step } = node as math.RangeNode
      return from('range', '', step ? [start, end, step] : [start, end])
    }
    case 'AccessorNode': {
      const { object, index } = node as math.AccessorNode
      if (!index.dotNotation && !isOptional(node)) return from('index', '', [object, ...index.dimensions])
      break
    }
    case 'FunctionNode': {
      const { fn, args } = node as math.FunctionNode<math.SymbolNode | math.AccessorNode>
      if (isOptional(node)) break
      if (isPointMark(fn)) return from('apply', '', [fn.object, ...args])
      if (fn.type !== 'SymbolNode') return from('apply', '', [fn, ...args])
      // No function takes text, so a call such as evaluate("…") is refused whole.
      if (args.some((arg) => typeof (arg as math.ConstantNode).value === 'string')) break
      return from('call', fn.name, args)
    }
  }
  return refuseSyntax(text())
}

function requireShallow(text: string): void {
  if (text.length > limits.length) refuse(`a formula may have at most ${limits.length} characters`)
  let depth = 0
  for (const sign of text) {
    if ('([{'.includes(sign)) depth++
    else if (')]}'.includes(sign)) depth--
    if (depth > limits.nesting) refuse(`brackets may be nested at most ${limits.nesting} deep`)
  }
}

function hintFor(text: string): string {
  if (/[|‖∥]/.test(text)) return '; write abs(…) or norm(…) for bars'
  if (/[∫∑Σ⟨]/.test(text)) return '; write integral(…), sum(…) or inner(…, …) for these signs'
  if (/^[^([]*\d,\d/.test(text)) return '; write decimals with a point, and thousands without a separator'
  if (/\d +\.?\d/.test(text)) return '; part the entries of a list with commas, and write thousands without a space'
  return /\\[a-z]/.test(text) ? '; LaTeX is not understood' : ''
}

/** `isName` settles what depends on the problem's names, such as whether qᵈ is a power. */
export function parseFormula(text: string, isName: IsName = () => false): Syntax {
  requireShallow(text)
  const value = plainNumber(text)
  if (value !== undefined) return { kind: 'number', name: '', value, args: [], text: () => text }
  const spelt = plainSpelling(text, isName)
  const signed = settleSigns(spelt.plain, isName)
  const { plain, sourceOf } = withPointMarks(signed.plain, isName)
  if (plain.trim() === '') refuse('the formula is empty')
  let tree: math.MathNode
  try {
    tree = parse(plain)
  } catch (cause) {
    if (cause instanceof RangeError) throw cause
    const { message, char = 1 } = cause as Error & { char?: number }
    const at = Math.max(0, Math.min(text.length, spelt.sourceOf(signed.sourceOf(sourceOf(char - 1)))))
    const reason = excerpt(message.replace(/ \(char \d+\)$/, ''), 80)
    refuse(`cannot read the formula at character ${at + 1}: ${reason}${hintFor(text)}${marked(text, at)}`)
  }
  try {
    const syntax = convert(tree)
    warnOfSpacing(spelt.plain, text, isName)
    warnOfGrouping(syntax)
    return syntax
  } catch (cause) {
    if (cause instanceof Fault) cause.message += hintFor(text)
    throw cause
  }
}

/** More characters than a marked line shows. */
const mostSought = 200

/** The formula with a part of it marked. mathjs keeps no positions, so the part is looked for by its spelling. */
export function markPart(text: string, part: Syntax): string {
  const { plain, sourceOf } = plainSpelling(text)
  const isWord = part.kind === 'name' || part.kind === 'call'
  const signs = [...(part.kind === 'name' ? part.name : part.text()).replace(/\s/g, '').slice(0, mostSought)]
  const pattern = signs.map((sign) => sign.replace(/[\\^$.*+?()[\]{}|/]/, '\\$&')).join(' *')
  const match = new RegExp(`${isWord ? '(?<![\\p{L}_])' : ''}${pattern}(?![\\p{L}\\d_])`, 'u').exec(plain)
  if (!match) return shownBelow(text)
  const at = sourceOf(match.index)
  return marked(text, at, sourceOf(match.index + match[0].length) - at)
}

export function mentions(syntax: Syntax, name: string): boolean {
  const isOwn = (syntax.kind === 'name' || syntax.kind === 'call') && syntax.name === name
  return isOwn || syntax.args.some((arg) => mentions(arg, name))
}
