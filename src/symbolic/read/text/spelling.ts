// What people paste, as mathjs spells it.
import { excerpt, lineWidth } from '../../fault.js'
import {
  fraction,
  type IsName,
  lowered,
  spellFraction,
  spellPi,
  spellSubscript,
  spellSuperscript,
  subscript,
  superscript,
} from './scripts.js'

const spellings: Readonly<Record<string, string>> = {
  '**': '^',
  '=': '==',
  '=<': '<=',
  '=>': '>=',
  '&&': ' and ',
  ...Object.fromEntries(
    Object.entries({
      '-': '−–—‐‑',
      '*': '·⋅∙•×∗',
      '/': '÷∕⁄',
      '<=': '≤⩽≦',
      '>=': '≥⩾≧',
      '!=': '≠',
      "'": 'ᵀ′’',
      ' Infinity ': '∞',
      ' sqrt': '√',
      '': '\u200b\u2060\ufeff\u00ad',
    }).flatMap(([plain, signs]) => [...signs].map((sign) => [sign, plain])),
  ),
}

/** Text in quotes. An apostrophe opens it only where it cannot transpose. */
export const quoted = String.raw`"(?:[^"\\\n]|\\.)*"?|“[^“”\n]*”|‘[^‘’\n]*’|'(?<=(?:^|[-+*/[(,;=<>≠?:])\s*')[^'\n]*'`
export const digits = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?`
const ofName = String.raw`\p{Lu}\p{Ll}\p{Lo}\d_${lowered}`

const tokens = new RegExp(
  [
    `(?<label>${quoted})`,
    '(?<comment>#.*)',
    String.raw`√(?=(?<root>${digits}[${ofName}]*|[${ofName}]+))\k<root>(?![.(])`,
    `(?<fraction>${fraction})`,
    `(?<superscript>${superscript})`,
    `(?<subscript>${subscript})`,
    String.raw`\*\*|[<>=!]=|=[<>]|&&|\p{L}\p{M}+|[^ -<>-~]`,
  ].join('|'),
  'gu',
)

function respell({ 0: token, index, input, groups: is = {} }: RegExpExecArray, isName: IsName): string {
  if (is.label) return token.startsWith('"') ? token : JSON.stringify(token.slice(1, -1))
  // A comment ends with its line, and lines are being joined.
  if (is.comment) return ' '.repeat(token.length)
  if (is.root) return ` sqrt(${plainSpelling(is.root, isName).plain})`
  if (is.fraction) return spellFraction(token)
  if (is.superscript) return spellSuperscript(token, input, index, isName)
  if (is.subscript) return spellSubscript(token, input, index, isName)
  if (token === 'π') return spellPi(input, index, isName)
  return spellings[token] ?? (/\s/.test(token) ? ' ' : token.normalize('NFKC'))
}

/** A text that was rewritten, and where each of its characters stood in the original. */
export interface Spelt {
  readonly plain: string
  readonly sourceOf: (position: number) => number
}

export function rewritten(text: string, pattern: RegExp, replace: (match: RegExpExecArray) => string): Spelt {
  const shifts: [end: number, shift: number][] = []
  let [plain, done] = ['', 0]
  for (const match of text.matchAll(pattern)) {
    plain += text.slice(done, match.index) + replace(match)
    done = match.index + match[0].length
    shifts.push([plain.length, plain.length - done])
  }
  return {
    plain: plain + text.slice(done),
    sourceOf: (position) => position - (shifts.findLast(([end]) => end <= position)?.[1] ?? 0),
  }
}

/** The formula in plain spelling. Text in quotes stays as it is, and gets double quotes. */
export function plainSpelling(text: string, isName: IsName = () => false): Spelt {
  return rewritten(text, tokens, (match) => respell(match, isName))
}

/** A name as formulas see it: x₁ is x1, and the micro sign is μ. */
export function plainName(name: string): string {
  return name.trim().normalize('NFKC')
}

/** The characters that are shown before a mark. */
const lead = 40

/** The formula, or the stretch of it around `at`, with a mark beneath. */
export function marked(text: string, at: number, length = 1): string {
  const from = Math.max(0, at - lead)
  const shown = `${from > 0 ? '…' : ''}${excerpt(text.slice(from), lineWidth)}`
  const column = at - from + Number(from > 0)
  return `\n    ${shown}\n    ${' '.repeat(column)}${'^'.repeat(Math.max(1, Math.min(length, shown.length - column)))}`
}

const decimal = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i

/** The number that the text is, if it is nothing more. */
export function plainNumber(text: string): number | undefined {
  const bare = text.trim().replaceAll('−', '-')
  return decimal.test(bare) ? Number(bare) : undefined
}
