// The scalar operations, with their code and what is known of each.

/** One scalar operation. Its code is the only text that reaches generated programs: none of it is the user's. */
interface Operation {
  /** JavaScript, with $0, $1 and $2 for the arguments. */
  readonly code: string
  /** Quicker code, for where what it tests cannot be NaN. */
  readonly onNumbers?: string
  /** Finite for all moderate arguments. */
  readonly isTotal?: boolean
  /** A few instructions, so not worth storing in a table. */
  readonly isCheap?: boolean
  /** Not differentiable somewhere inside its domain. */
  readonly hasKink?: boolean
  /** What its arguments must satisfy. */
  readonly domain?: string
}

const plain = (code: string): Operation => ({ code, isTotal: true, isCheap: true })
const kinked = (code: string): Operation => ({ ...plain(code), hasKink: true })
const everywhere = (name: string): Operation => ({ code: `Math.${name}($0)`, isTotal: true })
const partial = (name: string, domain?: string): Operation => ({ code: `Math.${name}($0)`, domain })

/** The operations that a formula calls by name with one argument. */
export const elementary = {
  abs: kinked('Math.abs($0)'),
  sign: kinked('Math.sign($0)'),
  floor: kinked('Math.floor($0)'),
  ceil: kinked('Math.ceil($0)'),
  round: kinked('Math.sign($0) * Math.round(Math.abs($0))'),
  square: plain('$0 * $0'),
  cube: plain('$0 * $0 * $0'),
  sqrt: partial('sqrt', 'sqrt needs an argument that is 0 or more'),
  cbrt: everywhere('cbrt'),
  exp: partial('exp'),
  expm1: partial('expm1'),
  log: partial('log', 'log needs a positive argument'),
  log2: partial('log2', 'log2 needs a positive argument'),
  log10: partial('log10', 'log10 needs a positive argument'),
  log1p: partial('log1p', 'log1p needs an argument above -1'),
  erf: { code: 'erf($0)', isTotal: true },
  sin: everywhere('sin'),
  cos: everywhere('cos'),
  tan: everywhere('tan'),
  asin: partial('asin', 'asin needs an argument from -1 to 1'),
  acos: partial('acos', 'acos needs an argument from -1 to 1'),
  atan: everywhere('atan'),
  sinh: partial('sinh'),
  cosh: partial('cosh'),
  tanh: everywhere('tanh'),
  asinh: everywhere('asinh'),
  acosh: partial('acosh', 'acosh needs an argument that is 1 or more'),
  atanh: partial('atanh', 'atanh needs an argument between -1 and 1'),
} satisfies Record<string, Operation>

/** An undefined operand leaves a comparison undefined, so that a conditional cannot hide it. */
const comparison = (holds: string, fails: string): Operation => ({
  ...kinked(`$0 ${holds} $1 ? 1 : ${fails} ? 0 : NaN`),
  onNumbers: `$0 ${holds} $1 ? 1 : 0`,
})

const all = {
  ...elementary,
  add: plain('$0 + $1'),
  subtract: plain('$0 - $1'),
  multiply: plain('$0 * $1'),
  negate: plain('-$0'),
  divide: { code: '$0 / $1', isCheap: true, domain: 'it divides by zero' },
  power: {
    code: '$0 ** $1',
    domain: 'a fractional power needs a base that is 0 or more, and a negative one a nonzero base',
  },
  mod: kinked('$1 === 0 ? $0 : $0 - $1 * Math.floor($0 / $1)'),
  atan2: { code: 'Math.atan2($0, $1)', isTotal: true },
  max: kinked('Math.max($0, $1)'),
  min: kinked('Math.min($0, $1)'),
  less: comparison('<', '$0 >= $1'),
  atMost: comparison('<=', '$0 > $1'),
  equal: comparison('===', '$0 < $1 || $0 > $1'),
  choose: { ...plain('$0 ? $1 : $0 === 0 ? $2 : NaN'), onNumbers: '$0 ? $1 : $2' },
  /** The square root in a norm, whose argument is never negative. */
  root: { code: 'Math.sqrt($0)', isTotal: true, hasKink: true },
  /** A product in which 0 wins over ∞ and NaN: the chain rule through a branch not taken, or through a norm at 0. */
  chain: plain('$0 === 0 || $1 === 0 ? 0 : $0 * $1'),
  /** 1/u where log u is defined, so that a gradient is undefined wherever its function is. */
  logSlope: { code: '$0 >= 0 ? 1 / Math.abs($0) : NaN', isCheap: true },
  /** An index made safe to read. Where it is out of range its value is not used: `requireInRange` has seen to that. */
  position: plain('$0 >= 0 && $0 < $1 ? $0 | 0 : 0'),
} satisfies Record<string, Operation>

export type OperationName = keyof typeof all

export const operations: Readonly<Record<OperationName, Operation>> = all

/** By its series of positive terms, 2/√π · exp(−u²) · Σ u(2u²)ᵏ/(2k + 1)!!. Past 6 it is ±1 to rounding. */
function erf(u: number): number {
  if (!(Math.abs(u) < 6)) return Math.sign(u)
  let sum = u
  for (let k = 3, term = u; Math.abs(term) > 1e-17 * Math.abs(sum); k += 2) {
    term *= (2 * u * u) / k
    sum += term
  }
  return (2 / Math.sqrt(Math.PI)) * Math.exp(-u * u) * sum
}

/** Makes the function that `source` returns. The source may use `captured`, and the code of the operations. */
export function instantiate<F>(source: string, captured: readonly unknown[] = []): F {
  return new Function('erf', 'captured', `'use strict';\n${source}`)(erf, captured) as F
}

type Evaluator = (...values: number[]) => number
const evaluators = new Map<OperationName, Evaluator>()

export function applyOperation(name: OperationName, values: readonly number[]): number {
  const evaluator = evaluators.get(name) ?? instantiate<Evaluator>(`return ($0, $1, $2) => ${all[name].code}`)
  evaluators.set(name, evaluator)
  return evaluator(...values)
}
