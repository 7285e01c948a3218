// YAML joins the lines of a value. Where they were meant as a list of formulas, this parts them again.
import { type Document, isMap, isScalar, isSeq, Scalar, YAMLSeq } from 'yaml'
import { excerpt, type Path, warn } from '../../symbolic/fault.js'
import { limits } from '../../symbolic/limits.js'
import {
  amongRelations,
  amongValues,
  atEvery,
  type Holds,
  isParting,
  isRelation,
  type Line,
  type Setting,
  type Stretch,
  stretchesOf,
  type Verdict,
} from './breaks.js'
import { SyntaxFault } from './syntax-fault.js'

/** Whether the value is text that is written on several lines, or holds line breaks. */
export function isBroken(node: unknown, text: string): node is Scalar<string> {
  if (!isScalar(node) || typeof node.value !== 'string' || !node.range) return false
  // It will be refused for its length.
  if (node.value.length > limits.length) return false
  return node.value.includes('\n') || text.slice(node.range[0], node.range[1]).includes('\n')
}

/** The lines as they were typed, without comments. */
function linesOf(node: Scalar<string>, text: string): Line[] {
  const [from, to] = node.range ?? [0, 0]
  const source = text.slice(from, to)
  const isEscaped = node.type === 'QUOTE_DOUBLE' && source.includes('\\')
  const isQuoted = node.type === 'QUOTE_DOUBLE' || node.type === 'QUOTE_SINGLE'
  const typed = isEscaped
    ? node.value
    : isQuoted
      ? source.slice(1, -1)
      : node.type === 'PLAIN'
        ? source
        : source.replace(/.*/, (head) => ' '.repeat(head.length))
  return [...typed.matchAll(/^([ \t]*)([^#\n]*)/gm)]
    .map(({ 1: indentation, 2: line, index }) => ({
      text: (node.type === 'QUOTE_SINGLE' ? line.replaceAll("''", "'") : line).trim(),
      offset: isEscaped ? from : from + Number(isQuoted) + index + indentation.length,
    }))
    .filter((line) => line.text !== '')
}

/** The keys whose own keys are a user's names. */
const naming = ['where', 'indices', 'conditions', 'report', 'start', 'exact']
/** The keys that hold text, and no formulas. */
const prose = ['name', 'description', 'file', 'column']

function holdsAt(path: Path): Holds {
  const key = path.findLast((step) => typeof step === 'string') as string
  if (path[0] === 'conditions') return 'relations'
  if (naming.includes(path[0] as string)) return 'values'
  if (['set', 'projection'].includes(key)) return 'relations'
  return ['operator', 'equations', 'map'].includes(key) ? 'rows' : 'values'
}

/** The names of the unknowns, and their number where the file states it plainly. */
function unknownsOf(document: Document): { names: ReadonlySet<string>; count?: number } {
  const listed = document.get('variables')
  const variables = isSeq(listed) ? listed.items.map(String) : []
  const stated = document.getIn(['space', 'euclidean'])
  const isPlain =
    variables.length > 0 && !variables.some((name) => name.includes('[')) && !document.hasIn(['space', 'L2'])
  return {
    names: new Set(['x', ...variables.map((name) => name.split('[')[0].trim())]),
    count: isPlain ? variables.length : typeof stated === 'number' ? stated : undefined,
  }
}

/** A value on several lines. */
interface Item {
  readonly node: Scalar<string>
  readonly stretches: readonly Stretch[]
  readonly setting: Setting
}

/** Rows without relations are parted in the way that gives one for each unknown. */
function rowVerdicts(items: readonly Item[], lacking: number, isList: boolean): Verdict[][] | undefined {
  // On its own, a formula in all of x gives every row.
  const isRow = ({ text }: Stretch, { varies }: Setting): boolean =>
    varies(text) && !/\b(?:x(?!\s*\[)|i)\b|(?:^|[^\w\s])\s*\[/.test(text)
  const mayPartAtSigns = ({ stretches, setting }: Item): boolean =>
    setting.hasDashes || stretches.every((each) => isRow(each, setting))
  return (isList || mayPartAtSigns(items[0]) ? [false, true] : [false])
    .map((atSigns) => items.map(({ stretches, setting }) => atEvery(stretches, atSigns, setting)))
    .find((verdicts) => verdicts.flat().filter(isParting).length === lacking)
}

const advice = {
  unclear:
    'this line starts another formula, but its - may be a minus or the dash of a list; give each item a dash of its own, one under the other',
  doubtful:
    'is read as part of the line above; if it is another item of a list, give it a dash in line with the others, and if not, end the line above with its operator',
  dash: 'is read as an item of the list, and not as a subtraction; put the dashes of a list one under the other, with no | or > before them',
}

class Parting {
  private readonly unknowns: ReturnType<typeof unknownsOf>

  constructor(
    document: Document,
    private readonly text: string,
  ) {
    this.unknowns = unknownsOf(document)
  }

  private readonly varies = (text: string): boolean =>
    (text.match(/[\p{L}_][\p{L}\p{N}_]*/gu) ?? []).some((name) => this.unknowns.names.has(name))

  private itemOf(node: Scalar<string>, holds: Holds, isDashed: boolean): Item {
    const lines = linesOf(node, this.text)
    // A comment would take with it the lines that are folded onto its own.
    if (/#.*\S/.test(node.value) && node.type !== 'BLOCK_LITERAL') node.value = lines.map(({ text }) => text).join('\n')
    const stretches = stretchesOf(lines)
    const hasOwnDashes =
      stretches[0]?.start === 'dash' && stretches.every(({ start }) => start === 'dash' || start === 'plus')
    return {
      node,
      stretches,
      setting: { holds, hasDashes: isDashed || (hasOwnDashes && holds !== 'values'), varies: this.varies },
    }
  }

  /** `size` is the length of the list that holds the items, if there is one. */
  private verdictsOn(items: readonly Item[], size: number | undefined): Verdict[][] {
    const { count } = this.unknowns
    const isCounted = (item: Item): boolean =>
      item.setting.holds === 'rows' && !item.stretches.some(({ text }) => isRelation(text))
    const counted =
      count !== undefined && items.every(isCounted) && rowVerdicts(items, count - (size ?? 1), size !== undefined)
    if (counted) return counted
    return items.map((item) => {
      const { stretches, setting } = item
      if (setting.holds !== 'values' && !isCounted(item)) return amongRelations(stretches, setting)
      return size === count && setting.holds === 'rows' && count !== undefined ? [] : amongValues(stretches, setting)
    })
  }

  /** The formulas of an item, where the first will stand at `pathOf(0)`. */
  private split(
    { node, stretches, setting }: Item,
    verdicts: readonly Verdict[],
    pathOf: (k: number) => Path,
  ): Scalar[] {
    const pieces: Line[] = []
    for (const [k, stretch] of stretches.entries()) {
      const [verdict = 'continues', shown] = [verdicts[k], `"${excerpt(stretch.text, 40)}"`]
      if (verdict === 'unclear') throw new SyntaxFault(advice.unclear, this.text, stretch.offset)
      if (verdict === 'doubtful') warn(`${shown} ${advice.doubtful}`, pathOf(pieces.length - 1))
      if (verdict === 'dash') warn(`${shown} ${advice.dash}`, pathOf(pieces.length))
      const isDash =
        verdict === 'dash' ||
        (k === 0 && stretch.start === 'dash' && node.type !== 'PLAIN' && setting.hasDashes && verdicts.includes('dash'))
      const last = k === 0 || isParting(verdict) ? undefined : pieces.pop()
      pieces.push(
        last
          ? { ...last, text: `${last.text} ${stretch.text}` }
          : { ...stretch, text: stretch.text.slice(Number(isDash)).trim() },
      )
    }
    if (pieces.length < 2) return [node]
    return pieces.map(({ text, offset }) => Object.assign(new Scalar(text), { range: [offset, offset, offset] }))
  }

  private list(list: YAMLSeq, path: Path): void {
    const items = list.items
      .filter((node) => isBroken(node, this.text))
      .map((node) => this.itemOf(node, holdsAt(path), !list.flow))
    const verdicts = this.verdictsOn(items, list.items.length)
    const result: unknown[] = []
    let next = 0
    for (const node of list.items) {
      const at = result.length
      if (node !== items[next]?.node) result.push(isMap(node) || isSeq(node) ? this.walk(node, [...path, at]) : node)
      else {
        const pieces = this.split(items[next], verdicts[next++], (k) => [...path, at + k])
        pieces[0].anchor = (node as Scalar).anchor
        for (const piece of pieces) result.push(piece)
      }
    }
    list.items = result
  }

  private single(node: Scalar<string>, path: Path): unknown {
    const item = this.itemOf(node, holdsAt(path), false)
    const { stretches, setting } = item
    const isNames =
      path.length === 1 && path[0] === 'report' && stretches.every(({ text }) => /^[\p{L}_][\p{L}\p{N}_]*$/u.test(text))
    if (setting.holds === 'values' && !isNames) return node
    const [verdicts] = isNames ? [atEvery(stretches, false, setting)] : this.verdictsOn([item], undefined)
    const second = verdicts.findIndex(isParting)
    if (second < 0 && !verdicts.includes('doubtful')) return node
    if (second >= 0 && path[0] === 'conditions')
      throw new SyntaxFault(
        'this line starts another relation, but a condition has one; write "variable: relation" for each',
        this.text,
        stretches[second].offset,
      )
    const items = this.split(item, verdicts, (k) => (second < 0 ? path : [...path, k]))
    return second < 0 ? node : Object.assign(new YAMLSeq(), { items, anchor: node.anchor, range: node.range })
  }

  /** The node, or the list that takes its place. */
  walk(node: unknown, path: Path): unknown {
    if (isBroken(node, this.text)) return path.length === 0 ? node : this.single(node, path)
    if (isSeq(node)) this.list(node, path)
    for (const pair of isMap(node) ? node.items : []) {
      const isProse = prose.includes(String(pair.key)) && !(path.length === 1 && naming.includes(path[0] as string))
      if (!isProse) pair.value = this.walk(pair.value, [...path, String(pair.key)])
    }
    return node
  }
}

export function partFormulas(document: Document, text: string): void {
  if (isMap(document.contents)) new Parting(document, text).walk(document.contents, [])
}
