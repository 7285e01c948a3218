// Where formulas group otherwise than mathjs does.
import { excerpt, refuse, warn } from '../../fault.js'
import type { Syntax } from './syntax.js'

export const isOperator = ({ kind, name }: Syntax, ...names: string[]): boolean =>
  kind === 'operator' && names.includes(name)

export const comparisons: readonly string[] = ['<', '<=', '>', '>=', '==', '!=']

const bare = (syntax: Syntax): Syntax => (syntax.kind === 'group' ? bare(syntax.args[0]) : syntax)
export const unsigned = (syntax: Syntax): Syntax =>
  isOperator(syntax, 'negate', 'same') ? unsigned(syntax.args[0]) : syntax
export const isCondition = (syntax: Syntax): boolean => isOperator(bare(syntax), ...comparisons, 'and', 'or', 'not')

const joined = (name: string, args: readonly Syntax[], { text }: Syntax): Syntax => ({
  kind: 'operator',
  name,
  args,
  text,
})

/** The factors of a product without signs. */
export function impliedFactors(product: Syntax): Syntax[] {
  const factors: Syntax[] = []
  let rest = product
  for (; rest.isImplied && rest.name === '*'; rest = rest.args[0]) factors.push(rest.args[1])
  return [rest, ...factors.reverse()]
}

/** k/2 a is (k/2) a, which mathjs grants only to a fraction of two numbers, even in a/2/3 b. */
function fractionFirst(quotient: Syntax): Syntax {
  const [first, ...others] = impliedFactors(quotient.args[1])
  const divisors = isOperator(first, '/') ? first.args : [first]
  if (others.length === 0 || unsigned(divisors[0]).kind !== 'number') return quotient
  const fraction = divisors.reduce((above, below) => joined(quotient.name, [above, below], quotient), quotient.args[0])
  return others.reduce((a, b) => joined('*', [a, b], quotient), fraction)
}

/** The syntax without the `not` that it starts with. One that is written as a function of a condition stays. */
function withoutNot(syntax: Syntax): Syntax | undefined {
  const [first, ...others] = syntax.args
  if (isOperator(syntax, 'not')) return isCondition(first) ? undefined : first
  const rest =
    syntax.kind === 'sum' || (syntax.kind === 'operator' && others.length > 0) ? withoutNot(first) : undefined
  return rest && { ...syntax, args: [rest, ...others] }
}

/** p + 10% is 1.1 p, as on a calculator, but 3% + 2% and 1 + 5% are sums of rates. */
function withPercentage(sum: Syntax): Syntax {
  const { args, text } = sum
  const at = args.findIndex((term, k) => isOperator(unsigned(k === 0 ? bare(term) : term), '%'))
  if (at <= 0 || (at === 1 && args[0].value === 1)) return sum
  const [rate, sign] = [unsigned(args[at]).text(), isOperator(args[at], 'negate') ? '-' : '+']
  const spellings = `write … * (1 ${sign} ${rate}) for a share of what precedes it, or … ${sign} (${rate}) for a plain number`
  if (at < args.length - 1) refuse(`it is unclear what the percentage in ${excerpt(text())} is taken of; ${spellings}`)
  warn(`the percentage in ${excerpt(text())} is taken of what precedes it; ${spellings}`)
  const one: Syntax = { kind: 'number', name: '', value: 1, args: [], text }
  return joined(
    '*',
    [
      { ...sum, args: args.slice(0, at) },
      { ...sum, args: [one, args[at]] },
    ],
    sum,
  )
}

export function regrouped(syntax: Syntax): Syntax {
  if (syntax.kind === 'sum') return withPercentage(syntax)
  if (isOperator(syntax, '/', './')) return fractionFirst(syntax)
  const isComparison = isOperator(syntax, ...comparisons) || (syntax.isImplied && syntax.name === 'and')
  const denied = isComparison ? withoutNot(syntax) : undefined
  return denied ? joined('not', [denied], syntax) : syntax
}
