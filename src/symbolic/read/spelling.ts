// What people paste, as mathjs spells it.
import { excerpt } from '../fault.js'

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

const tokens = /\*\*|[<>=!]=|=[<>]|&&|√[\p{L}\d.]+(?![\p{L}\d.(])|[⁻⁺]?[⁰¹²³⁴-⁹]+|(?<!\p{L})π(?![\p{L}\d_])|[^ -<>-~]/gu

function respell(token: string): string {
  if (/^[⁻⁺⁰¹²³⁴-⁹]/.test(token)) return `^(${token.normalize('NFKC').replace('−', '-')})`
  if (/^√./.test(token)) return ` sqrt(${token.slice(1)})`
  if (token === 'π') return ' π '
  return spellings[token] ?? (/\s/.test(token) ? ' ' : token.normalize('NFKC'))
}

/** The formula in plain spelling, and where each of its characters stood in the original. */
export function plainSpelling(text: string): { plain: string; sourceOf: (position: number) => number } {
  const shifts: [end: number, shift: number][] = []
  let shift = 0
  // A comment ends with its line, and lines are about to be joined.
  const plain = text
    .replace(/#.*/g, (comment) => ' '.repeat(comment.length))
    .replace(tokens, (token, at: number) => {
      const spelt = respell(token)
      shift += spelt.length - token.length
      shifts.push([at + token.length + shift, shift])
      return spelt
    })
  return { plain, sourceOf: (position) => position - (shifts.findLast(([end]) => end <= position)?.[1] ?? 0) }
}

/** A name as formulas see it: x₁ is x1, and the micro sign is μ. */
export function plainName(name: string): string {
  return name.trim().normalize('NFKC')
}

/** The formula, or the stretch of it around `at`, with a mark beneath. */
export function marked(text: string, at: number, length = 1): string {
  const from = Math.max(0, at - 40)
  const shown = `${from > 0 ? '…' : ''}${excerpt(text.slice(from), 90)}`
  const column = at - from + Number(from > 0)
  return `\n    ${shown}\n    ${' '.repeat(column)}${'^'.repeat(Math.max(1, Math.min(length, shown.length - column)))}`
}

const decimal = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i

/** The number that the text is, if it is nothing more. */
export function plainNumber(text: string): number | undefined {
  const bare = text.trim().replaceAll('−', '-')
  return decimal.test(bare) ? Number(bare) : undefined
}
