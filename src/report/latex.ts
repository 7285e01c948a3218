// Text spelt in LaTeX, so that it stays text, and LaTeX spelt as text.
import { plainText } from './escape.js'

const pairs = (characters: string, spellings: string, wrap: (spelling: string) => string): [string, string][] =>
  spellings.split(' ').map((spelling, i) => [characters[i], wrap(spelling)])
const symbol = (name: string): string => `$\\${name}$`

const latexSpellings = new Map([
  ...pairs('\\~^<>|', 'backslash asciitilde asciicircum less greater bar', (name) => `\\text${name}{}`),
  ...pairs('#$%&_{}', '# $ % & _ { }', (character) => `\\${character}`),
  // After \\, a bracket or a star would be taken for its argument; quotes start ligatures and shorthands.
  ...pairs('[]*`', '[ ] * `', (character) => `{${character}}`),
  ['"', "{''}"],
  // pdfLaTeX stops at the characters below.
  ...pairs('αβγδεζηθικλμ', 'alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu', symbol),
  ...pairs('νξπρστυφχψω', 'nu xi pi rho sigma tau upsilon varphi chi psi omega', symbol),
  ...pairs('ϑϕϵςϖϱ', 'vartheta phi epsilon varsigma varpi varrho', symbol),
  ...pairs('ΓΔΘΛΞΠΣΥΦΨΩ', 'Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega', symbol),
  ...pairs('ΑΒΕΖΗΙΚΜΝΟΡΤΧ', 'A B E Z H I K M N O P T X', (twin) => `$\\mathrm{${twin}}$`),
  ...pairs('·×≤≥≠≈∞‖†⟨⟩ℓ∈→⇒', 'cdot times le ge ne approx infty | dagger langle rangle ell in to Rightarrow', symbol),
  ...pairs('∂∇∆∑∏∫√∗⋅⊥≡∼«»', 'partial nabla Delta sum prod int surd ast cdot perp equiv sim ll gg', symbol),
  ...pairs('₀₁₂₃₄₅₆₇₈₉ₖ₊₋ᵢⱼₜₙ', '0 1 2 3 4 5 6 7 8 9 k + - i j t n', (index) => `$_{${index}}$`),
  ...pairs('⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺ⁱⁿᵀ′', '0 1 2 3 4 5 6 7 8 9 - + i n T \\prime', (power) => `$^{${power}}$`),
  ...pairs('−ο', '- o', (sign) => `$${sign}$`),
  // The default fonts lack these, so they are written as is usual without them.
  ...pairs('ÐðĐđÞþĦħŊŋŦŧƏə„‚‹›⁄ʻʼ', "D d D d Th th H h Ng ng T t E e ,, , ` ' / ` '", (plain) => `{${plain}}`),
])

/** The characters that LaTeX sets as they are, with no package. */
const known = /^(?![ĄąĘęĮįŲųĸĿŀŉſ])[ -~\u00a0-ſȘ-ț‐-―‘’“”‡•…‰₤₦₩₫€₱№™←↑↓]$/
/** Other scripts need a package or an engine, which their writers have. */
const foreign = /^(?![ -Ͽ\p{sc=Latin}\p{sc=Greek}\p{sc=Common}\p{sc=Inherited}\p{C}])/u

/** For each combining mark, its accent in text and in mathematics. A comma or an ogonek below is set as a cedilla. */
const accents = new Map(
  pairs(
    '\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327\u0328\u0331\u0342',
    '`:grave \':acute ^:hat ~:tilde =:bar u:breve .:dot ":ddot r:mathring H v:check d c c c b ~:tilde',
    String,
  ),
)
/** No language puts more on a letter, and each costs TeX a level of grouping. */
const mostAccents = 3

function accented(letter: string, mark: string): string {
  const [inText, inMathematics] = accents.get(mark)?.split(':') ?? []
  if (!/^\$[^$]*\$$/.test(letter)) return inText ? `\\${inText}{${letter}}` : letter
  return inMathematics ? `$\\${inMathematics}{${letter.slice(1, -1)}}$` : letter
}

/** One character with the marks on it. What has no likeness in the default fonts is given by its code. */
function latexCharacter(character: string): string {
  const spelt = latexSpellings.get(character)
  if (spelt || known.test(character) || foreign.test(character)) return spelt ?? character
  if (/^[\p{Cf}\p{M}]/u.test(character)) return ''
  const [base, ...marks] = character.normalize('NFD')
  if (marks.length > 0) return marks.slice(0, mostAccents).reduce(accented, latexCharacter(base))
  const plain = character.normalize('NFKC')
  if (plain !== character && !foreign.test(plain)) return latexText(plain)
  return `{[}U+${(character.codePointAt(0) as number).toString(16).toUpperCase().padStart(4, '0')}{]}`
}

export function latexText(text: string): string {
  return plainText(text)
    .normalize('NFC')
    .replace(/-(?=-)|[^-]\p{M}*/gu, (each) => (each === '-' ? '-{}' : latexCharacter(each)))
}

const signs = new Map([
  ...[...latexSpellings].reverse().map(([sign, spelling]): [string, string] => [spelling.replaceAll('$', ''), sign]),
  ...pairs('‖‖‖||≤≥≠…*±', 'Vert lVert rVert lvert rvert leq geq neq dots star pm', String).map(
    ([sign, name]): [string, string] => [`\\${name}`, sign],
  ),
])
const scripts: Readonly<Record<string, string>> = { _: '₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₘₙₜ', '^': '⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁱʲᵏᵐⁿᵗᵀ*†′' }
const unscripted = '0123456789+−ijkmntT*†′'

/** What a short piece of LaTeX says, in plain characters. Fonts are dropped, and an unknown command leaves its name. */
export function plainOfLatex(source: string): string {
  const scripted = (_: string, kind: string, braced: string | undefined, single: string): string => {
    const characters = [...(braced ?? single)]
    const small = characters.map((character) => scripts[kind][unscripted.indexOf(character)])
    if (small.every(Boolean)) return small.join('')
    return characters.length > 1 ? `${kind}(${braced})` : kind + characters[0]
  }
  // Escaped characters wait as their codes, so that they are not taken for markup.
  return source
    .replace(/\\([#$%&_{}])/g, (_, character: string) => `\0${character.charCodeAt(0)};`)
    .replace(/\$[^$]*\$/g, (mathematics) => mathematics.replaceAll('-', '−'))
    .replace(/\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}/g, (_, ...parts: string[]) =>
      parts
        .slice(0, 2)
        .map((part) => (/[+−/ ]/.test(part) ? `(${part})` : part))
        .join('/'),
    )
    .replace(/\\(?:(?:math|text)[a-z]*|emph|operatorname|boldsymbol)(?=\{)|\\(?:left|right|[bB]igg?)\b|\\!/g, '')
    .replace(/\\[,;: \\]|\\q?quad\b|~/g, ' ')
    .replace(/\\([a-zA-Z]+|\|)/g, (command, name: string) => signs.get(command) ?? name)
    .replace(/([_^])(?:\{([^{}]+)\}|([^{}]))/gu, scripted)
    .replace(/[${}]/g, '')
    .replace(/\0(\d\d\d?);/g, (_, code: string) => String.fromCharCode(Number(code)))
}
