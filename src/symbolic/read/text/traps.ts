// Forms that have a meaning, but often not the one that their writer had in mind. Each kind warns once in a formula.
import { excerpt, warn } from '../../fault.js'
import { impliedFactors, isCondition, isOperator, unsigned } from './grouping.js'
import type { IsName } from './scripts.js'
import { label, name, number } from './signs.js'
import type { Syntax } from './syntax.js'

function warnOfReading(typed: string, taken: string, other: string): void {
  warn(`${excerpt(typed)} is read as ${excerpt(taken)}; write that, or ${excerpt(other)} if that is meant`)
}

/** The spelling of what is read, and of what may be meant. */
type Readings = readonly [taken: string, other: string] | false

const pattern = (source: string): RegExp => new RegExp(source, 'gu')
const start = String.raw`(?<![\p{L}\d_.])`
const wholeName = `${start}${name}`

/** What only the spaces show, which the parser does not keep. */
const spacings: readonly (readonly [RegExp, (parts: string[], isName: IsName) => Readings])[] = [
  [
    pattern(`/(?<=(?<![\\^/] *-?)(${number})? */)( *)(${number})( *)(${name}|\\()`),
    ([, above, before, below, after, word]) => {
      const next = word === '(' ? '(…)' : word
      const isPlain = above ? after !== '' || word === '(' : before === '' && after !== '' && !/^(pi|π)$/.test(word)
      return !isPlain && [`/${below} * ${next}`, `/(${below} ${next})`]
    },
  ],
  [
    pattern(String.raw`\^(-?1)([-/])(${number}|${name})`),
    ([, one, sign, next]) => [`^(${one}) ${sign} ${next}`, `^(${one}${sign}${next})`],
  ],
  [
    pattern(String.raw`(${wholeName}|${number}|\))\^(-?)(${number}|${name})( *)(${name})`),
    ([, base, sign, power, gap, next]) => {
      const isNumber = /^[\d.]/.test(power)
      const runsOn =
        base === 'e' ? isNumber || (sign !== '' && next === 't') : gap === '' && (sign !== '' || /^\d/.test(base))
      return runsOn && [`${base}^${sign}${power} * ${next}`, `${base}^(${sign}${power} ${next})`]
    },
  ],
  [
    pattern(String.raw`(${wholeName})\^(\d+|\(\d+\))\((${name}|${number})\)`),
    ([, f, power, time]) => [`${f}^${power} * ${time}`, `${f}(${time})^${power}`],
  ],
  [pattern(String.raw`\)(${number})`), ([, power]) => [`) * ${power}`, `)^${power}`]],
  [
    pattern(String.raw`${start}(\d+(?:\.\d+)?)([eE]\d+)(?![\p{L}\d_])`),
    ([whole, factor, word], isName) => isName(word) && [`${Number(whole)}`, `${factor} * ${word}`],
  ],
  [pattern(String.raw`(${wholeName}'?) +(\[[^[\],]*,[^[\]]*\])`), ([, A, list]) => [`${A}${list}`, `${A} * ${list}`]],
]

/** What stands directly within each pair of brackets, with what comes before the pair. */
function* bracketed(plain: string): Generator<{ opening: string; inside: string }> {
  const open = [{ opening: '', inside: '' }]
  for (const [token] of plain.matchAll(pattern(String.raw`(?:${wholeName} *|(?<=[)\]']))?[([]|[^]`))) {
    if (/[([]$/.test(token)) open.push({ opening: token, inside: '' })
    else if (/[)\]]/.test(token) && open.length > 1) {
      yield open.pop() as (typeof open)[0]
      open[open.length - 1].inside += '…'
    } else open[open.length - 1].inside += token
  }
}

const commaInNumber = pattern(String.raw`${start}(\d{1,3}),(\d+)(?![\p{L}\d_])`)

/** A comma within a number parts it in two, and a space between entries does not. */
function warnOfLists(plain: string): void {
  for (const { opening, inside } of bracketed(plain)) {
    if (opening === '[' && !inside.includes(',') && /[\p{L}\d_…] +[-+][^ ]/u.test(inside)) {
      warn(`in [${excerpt(inside)}] the sign joins two terms, as in a - b; for two entries write a, -b`)
      return
    }
    const isSpaced = inside.includes(', ') && !/^(sum|integral)/.test(opening)
    for (const [typed, whole, rest] of inside.matchAll(commaInNumber)) {
      if (!isSpaced && !/^0\d/.test(rest)) continue
      const isThousands = rest.length === 3 && whole !== '0'
      warnOfReading(typed, `two numbers, ${whole}, ${Number(rest)}`, `${whole}${isThousands ? '' : '.'}${rest}`)
      return
    }
  }
}

/** `plain` is the plain spelling of `typed`, and has been parsed. */
export function warnOfSpacing(plain: string, typed: string, isName: IsName): void {
  const unquoted = plain.replace(pattern(label), '""')
  for (const [form, readingsOf] of spacings) {
    for (const match of unquoted.matchAll(form)) {
      const readings = readingsOf(match, isName)
      if (!readings) continue
      warnOfReading(`…${match[0]}`, `…${readings[0]}`, `…${readings[1]}`)
      break
    }
  }
  if (/[,[]/.test(unquoted)) warnOfLists(unquoted)
  const [root, factor, word] = /√([\d.]+)(?![eE][+-]?\d)(\p{Ll}|\p{Lu})/u.exec(typed.replace(/#.*/g, '')) ?? []
  if (root) warnOfReading(root, `sqrt(${factor} ${word})`, `sqrt(${factor}) ${word}`)
}

/** a / b c divides by the whole product, which starts with `first`. */
function warnOfDivisor({ args: [dividend, divisor] }: Syntax, first: string): void {
  const parts = [dividend.text(), first, divisor.text().slice(first.length).trim()]
  const [above, below, rest] = parts.map((part) => excerpt(part, 24))
  warn(
    `${above} / ${below} ${rest} divides by the whole product; write ${above} / (${below} ${rest}) for that, ` +
      `or ${above} / ${below} * ${rest}`,
  )
}

/** The same for a / b (c), which only the value of b shows to be a product. */
export function warnOfBracketBelow(syntax: Syntax, isProduct: (syntax: Syntax) => boolean): void {
  if (!isOperator(syntax, '/', './')) return
  const [, divisor] = syntax.args
  const base = isOperator(divisor, '^', '.^') ? divisor.args[0] : divisor
  if (isProduct(base)) warnOfDivisor(syntax, base.kind === 'call' ? base.name : base.args[0].text())
}

const isPlainNumber = (syntax: Syntax): boolean => syntax.kind === 'number' && /^\d/.test(syntax.text())

/** Each gives its doubt about one piece of syntax, if it has one. */
const groupings: readonly ((syntax: Syntax) => string | false)[] = [
  (syntax) =>
    isOperator(syntax, '?') &&
    syntax.args[2].kind === 'range' &&
    'the first : after ? ends the choice, and the others make a range; put a range in brackets, as in c ? (1:3) : 0',
  (syntax) => {
    const [test] = syntax.args
    if (!isOperator(syntax, '?') || !(test.kind === 'sum' || isOperator(test, '*', '.*', '/'))) return false
    const isMixed = isCondition(unsigned(test.args[test.args.length - 1])) && !isCondition(test.args[0])
    return isMixed && 'the test is all that stands before ?; write (a + (c)) ? yes : no for that, or a + (c ? yes : no)'
  },
  (syntax) =>
    isOperator(syntax, 'and', 'or') &&
    isCondition(syntax.args[0]) &&
    (isPlainNumber(syntax.args[1]) || syntax.args[1].name === 'n') &&
    `a number is a condition of its own, true unless it is 0; repeat the comparison, as in i == 1 or i == 2`,
  ({ kind, args }) =>
    kind === 'sum' &&
    args.slice(1).some((term) => isOperator(unsigned(term), 'mod') && unsigned(term).args[0].kind === 'number') &&
    'mod binds as * does; write a + (1 mod n) for that, or mod(a + 1, n)',
  ({ kind, args }) =>
    kind === 'list' &&
    args.length === 1 &&
    args[0].isImplied === true &&
    unsigned(impliedFactors(args[0])[0]).kind !== 'number' &&
    '[a b] has one entry, a product; write [a * b] for that, or [a, b]',
  ({ kind, args: [from, to, step] }) =>
    kind === 'range' &&
    (to.value as number) > (from.value as number) &&
    (step?.value as number) > (to.value as number) &&
    'this range has one entry, since the step stands in the middle: write from:step:to',
  ({ kind, name, args }) =>
    kind === 'call' &&
    name === 'count' &&
    args.some(isCondition) &&
    'count gives the number of all the entries; sum gives the number of those that meet a condition',
]

export function warnOfGrouping(root: Syntax): void {
  const waiting = new Set(groupings)
  const nodes = [root]
  let hasDivisor = false
  for (const syntax of nodes) {
    for (const arg of syntax.args) if (arg.args.length > 0) nodes.push(arg)
    if (!hasDivisor && isOperator(syntax, '/', './') && syntax.args[1].isImplied) {
      warnOfDivisor(syntax, impliedFactors(syntax.args[1])[0].text())
      hasDivisor = true
    }
    for (const doubtOf of waiting) {
      const doubt = doubtOf(syntax)
      if (doubt && waiting.delete(doubtOf)) warn(`in ${excerpt(syntax.text())}, ${doubt}`)
    }
  }
}
