// The numbers that stand under `where` in the editor, and the range of a slider for each.
import { ensureSyntaxTree, syntaxTree } from '@codemirror/language'
import type { EditorState } from '@codemirror/state'
import { plainNumber } from '../../symbolic/read/text/spelling.js'
import type { Stretch } from './marks.js'

export interface WrittenNumber extends Stretch {
  /** As in `cap`, or `capacity[north]` for an entry. */
  readonly name: string
  /** For an entry of a list or a mapping, the name of the whole. */
  readonly whole?: string
  readonly value: number
}

type Node = ReturnType<typeof syntaxTree>['topNode']

/** Data with more entries or characters are a table, and get no sliders. */
const [mostEntries, longestData] = [100, 20_000]
/** Each slider is several elements, which every keystroke updates. */
const mostNumbers = 500
/** An entry with more indices has too long a label. */
const deepestEntry = 4
/** In milliseconds. A text that takes longer to parse has sliders only for its beginning. */
const parseTime = 200

function* childrenOf(node: Node | null | undefined): Generator<Node> {
  for (let child = node?.firstChild; child; child = child.nextSibling)
    if (/^(Block|Flow)|Literal$|^(Pair|Item|Document|Anchored)$/.test(child.name)) yield child
}

const contentOf = (node: Node | undefined): Node | undefined =>
  node && /^(Pair|Item|Document|Anchored)$/.test(node.name) ? contentOf([...childrenOf(node)][0]) : node

export function numbersIn(state: EditorState): WrittenNumber[] {
  const textOf = (node: Stretch | null): string => (node ? state.sliceDoc(node.from, node.to) : '')
  const keyOf = (pair: Node): string => textOf(pair.getChild('Key')).replace(/^(['"])(.*)\1$/, '$2')
  function* numbersAt(node: Node | undefined, whole: string, labels: readonly string[]): Generator<WrittenNumber> {
    const value = node?.name === 'Literal' ? plainNumber(textOf(node)) : undefined
    if (node && value !== undefined && Number.isFinite(value)) {
      const naming = labels.length > 0 ? { name: `${whole}[${labels.join(', ')}]`, whole } : { name: whole }
      yield { ...naming, value, from: node.from, to: node.to }
    }
    const items = [...childrenOf(node)]
    // The numbers beside `file` say how to read it.
    if (labels.length >= deepestEntry || items.some((item) => keyOf(item) === 'file')) return
    for (const [k, item] of items.entries())
      yield* numbersAt(contentOf(item), whole, [...labels, keyOf(item) || `${k + 1}`])
  }
  const tree = ensureSyntaxTree(state, state.doc.length, parseTime) ?? syntaxTree(state)
  const root = contentOf([...childrenOf(tree.topNode)][0])
  const where = [...childrenOf(root)].find((pair) => keyOf(pair) === 'where')
  return [...childrenOf(contentOf(where))]
    .filter(({ from, to }) => to - from <= longestData)
    .flatMap((pair) => {
      const numbers = [...numbersAt(contentOf(pair), keyOf(pair).split('[')[0].trim(), [])]
      return numbers.length > mostEntries ? [] : numbers
    })
    .slice(0, mostNumbers)
}

export interface Range {
  readonly min: number
  readonly max: number
  readonly step: number
}

/** The least of 1, 2, 5, 10, 20, … times a power of ten that is no less than the size. */
function roundedUp(size: number): number {
  const exponent = Math.floor(Math.log10(size))
  return [1, 2, 5, 10].map((digit) => Number(`${digit}e${exponent}`)).find((each) => each >= size) ?? size
}

/** From 0 to a round number about twice as far out, in 100 steps or more. For 0, `sizeOfZero` stands in. */
export function rangeAround(value: number, isCount: boolean, sizeOfZero: number): Range {
  const end = roundedUp(Math.min(2 * (Math.abs(value) || sizeOfZero), Number.MAX_VALUE / 10))
  const fine = Number(`1e${Math.floor(Math.log10(end)) - 2}`)
  const [step, far] = isCount ? [Math.max(1, fine), Math.max(10, end)] : [fine, end]
  if (value < 0) return { min: -far, max: 0, step }
  return { min: isCount && value > 0 && step === 1 ? 1 : 0, max: far, step }
}
