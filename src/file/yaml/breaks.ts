// Whether a line break continues a formula, or stands between two that YAML has joined. docs/problem-files.md states the rule.

export interface Line {
  readonly text: string
  readonly offset: number
}

/** What a list of formulas holds: constraints, a row for each unknown, or other values. */
export type Holds = 'relations' | 'rows' | 'values'

export interface Setting {
  readonly holds: Holds
  /** Whether the lines are an item of a list with dashes, or carry dashes themselves. */
  readonly hasDashes: boolean
  /** Whether the text names an unknown. */
  readonly varies: (text: string) => boolean
}

/**
 * What a break does. It `continues` the formula, or does so but is `doubtful`, or `parts` two formulas. It also parts them
 * at a `dash`, where the next line starts with the dash of a list, and where it is `unclear` whether that is a minus.
 */
export type Verdict = 'continues' | 'doubtful' | 'parts' | 'dash' | 'unclear'

export const isParting = (verdict: Verdict): boolean => verdict !== 'continues' && verdict !== 'doubtful'

/** Lines that must belong together, and how they start. */
export interface Stretch extends Line {
  readonly start: 'operand' | 'dash' | 'minus' | 'plus'
}

/** Operators that lack their right side at the end of a line, and their left side at the start of one. */
const endsOpen = /(?:[-+*/^<>=?:,&|−–·⋅×÷≤≥≠]|\b(?:and|or|not|mod))$/
const startsOpen = /^(?:[*/^<>=?:,&|)\]·⋅×÷≤≥≠]|!=|\.[*/^]|(?:and|or|mod)\b)/
const relations = /[<≤⩽≦]=?|=<|[>≥⩾≧]=?|=>|!=|≠|==?/g

function depthAfter(text: string, depth: number): number {
  for (const [sign] of text.matchAll(/[()[\]]/g)) depth += '(['.includes(sign) ? 1 : -1
  return depth
}

/** Joins the lines at each break inside brackets, or beside an operator that lacks a side without it. */
export function stretchesOf(lines: readonly Line[]): Stretch[] {
  const stretches: Stretch[] = []
  let depth = 0
  for (const [k, { text, offset }] of lines.entries()) {
    if (k > 0 && (depth > 0 || endsOpen.test(lines[k - 1].text.slice(-' and'.length)) || startsOpen.test(text))) {
      const last = stretches.pop() as Stretch
      stretches.push({ ...last, text: `${last.text} ${text}` })
    } else {
      const start = /^-\s/.test(text) ? 'dash' : /^[-−–]/.test(text) ? 'minus' : text[0] === '+' ? 'plus' : 'operand'
      stretches.push({ text, offset, start })
    }
    depth = depthAfter(text, depth)
  }
  return stretches
}

/** The signs of the relations outside brackets, and the sides between them. The test of a conditional is none. */
function relationIn(text: string): { signs: string[]; sides: string[] } {
  let depth = 0
  const outside = text.replace(/[()[\]<>=≤≥⩽⩾≦≧≠?]/g, (sign) => {
    depth = depthAfter(sign, depth)
    return depth > 0 ? '_' : sign
  })
  const bare = outside.includes('?')
    ? outside.replace(/(^|[<>=≤≥]=?)([^<>=≤≥?]*)[<>=!≤≥≠]=?(?=[^<>=≤≥?]*\?)/g, '$1$2_')
    : outside
  const signs = (bare.match(relations) ?? []).map((sign) =>
    /[<≤⩽≦]/.test(sign) ? '<' : /[>≥⩾≧]/.test(sign) ? '>' : '=',
  )
  return { signs, sides: bare.split(relations) }
}

const isSetWord = (text: string): boolean => /^(?:-\s+)?nonnegative$/.test(text)
const isNumber = (text: string): boolean => /^[\s+−-]*[\d.]+(?:e[+-]?\d+)?\s*$/i.test(text)
export const isRelation = (text: string): boolean => isSetWord(text) || relationIn(text).signs.length > 0

/** The break between a relation and a stretch that leads to another, which together would be a chain. */
function betweenRelations(before: string, next: Stretch, after: string, { hasDashes, varies }: Setting): Verdict {
  if (next.start === 'operand') return 'parts'
  const [{ signs, sides }, [sign]] = [relationIn(before), relationIn(after).signs]
  const isBound = (left: string, right: string): boolean =>
    !isNumber(left) && (isNumber(right) || (varies(left) && !varies(right)))
  const isRange = signs.length === 1 && signs[0] === sign && sign !== '=' && !isBound(sides[0], sides[1])
  if (isRange) return next.start === 'plus' || !isRelation(next.text) ? 'continues' : 'doubtful'
  if (next.start === 'plus') return 'parts'
  if (next.start === 'dash') return hasDashes ? 'dash' : 'unclear'
  return hasDashes ? 'unclear' : 'parts'
}

/** For each stretch, what the break before it is, where each formula has one relation. */
export function amongRelations(stretches: readonly Stretch[], setting: Setting): Verdict[] {
  const verdicts = stretches.map((): Verdict => 'continues')
  let [start, previous] = [0, -1]
  for (const [k, { text }] of stretches.entries()) {
    if (!isRelation(text)) continue
    if (previous >= 0) {
      // The next formula starts at the first line since the last relation that has no sign, or else with its own relation.
      const unsigned = stretches.slice(previous + 1, k + 1).findIndex((each) => each.start === 'operand')
      const at = unsigned >= 0 ? previous + 1 + unsigned : k
      const before = stretches
        .slice(start, at)
        .map((each) => each.text)
        .join(' ')
      verdicts[at] = betweenRelations(before, stretches[at], text, setting)
      if (isParting(verdicts[at])) start = at
    }
    previous = k
  }
  return verdicts
}

/** The same, where all lines that can start a formula do: those without a sign, or those with a minus too. */
export function atEvery(stretches: readonly Stretch[], atSigns: boolean, { hasDashes }: Setting): Verdict[] {
  return stretches.map(({ start }, k): Verdict => {
    if (k === 0 || start === 'plus' || (start !== 'operand' && !atSigns)) return 'continues'
    if (start === 'operand') return 'parts'
    return hasDashes ? (start === 'dash' ? 'dash' : 'unclear') : start === 'dash' ? 'unclear' : 'parts'
  })
}

/** No formula this short is broken for its length. */
const shortFormula = 40

/** The same for values, whose number nothing gives: only numbers are surely apart. */
export function amongValues(stretches: readonly Stretch[], setting: Setting): Verdict[] {
  if (stretches.every(({ text }) => isNumber(text))) return atEvery(stretches, true, setting)
  const isShort = stretches.reduce((length, { text }) => length + text.length, 0) <= shortFormula
  const mayPart = ({ start }: Stretch): boolean =>
    start === 'operand' || (start === 'dash' && setting.hasDashes && setting.holds === 'values')
  return stretches.map((stretch, k) => (k > 0 && isShort && mayPart(stretch) ? 'doubtful' : 'continues'))
}
