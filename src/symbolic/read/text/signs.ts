// What mathjs would take wrongly from the text: % for per cent, and 0x1 for 0 times x1.
import { excerpt, refuse, warn } from '../../fault.js'
import type { IsName } from './scripts.js'
import { digits, rewritten, type Spelt } from './spelling.js'

/** Patterns for the words of a formula in plain spelling. Each matches a whole word or nothing. */
export const label = String.raw`"(?:[^"\\]|\\.)*"?`
export const number = String.raw`(?<![\p{L}\d_.])${digits}(?!\d|\.(?![*/^])|[eE][+-]?\d)`
export const name = String.raw`(?!(?:mod|and|or|not)(?![\p{L}\d_]))[\p{L}_][\p{L}\d_]*(?![\p{L}\d_])`

const signs = new RegExp(
  [
    label,
    String.raw`%(?<=(?<left>${number})?(?<before> *)%)(?=(?<after> *)(?<next>[-+] ?|\.?\d|[([]|${name})?)`,
    String.raw`0(?<![\p{L}\d_.]0)(?=(?<word>[box][\p{L}\d_]*))`,
    '!(?!=)',
    String.raw`\.(?<=(?<owner>(?<![\p{L}\d_])[\p{L}_](?<![\d.][eE])[\p{L}\d_]*)\.)(?=\d)`,
  ].join('|'),
  'gu',
)

/** % means per cent where nothing follows that it could divide by, and in 10% p. Otherwise it is `mod`. */
function percentOrMod({ left, before, after, next }: Partial<Record<string, string>>): string {
  const isNumeric = /\d/.test(next?.slice(0, 2).replace(/^\p{L}.*/u, '') ?? '')
  const clings = left !== undefined && before === ''
  if (next === undefined || /^\+|^- /.test(next) || (clings && (next === '-' || (after !== '' && !isNumeric))))
    return '! '
  if ((left !== undefined && !isNumeric) || (before === '' && (after !== '' || next === '-'))) {
    const share = left ?? 'r'
    warn(`% is read here as mod, a remainder; write mod for that, or ${share}% * … for a percentage`)
  }
  return ' mod '
}

/** The plain formula as mathjs must see it. */
export function settleSigns(plain: string, isName: IsName): Spelt {
  return rewritten(plain, signs, ({ 0: sign, groups = {} }) => {
    const { word, owner } = groups
    if (sign === '%') return percentOrMod(groups)
    if (sign === '!') refuse('! is not mathematics that a formula may use; write prod(1:n) for a factorial, or not')
    if (owner)
      refuse(
        `a point cannot follow the name ${excerpt(owner)}; write ${excerpt(owner)}[1] for an entry, or * for a product`,
      )
    if (!word) return sign
    if (isName(word)) return '0 '
    const base = { b: 2, o: 8, x: 16 }[word[0]]
    warn(
      `0${excerpt(word)} is read as a number in base ${base}; write it in decimals, or 0 * ${excerpt(word)} for a product`,
    )
    return sign
  })
}
