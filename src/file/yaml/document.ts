// YAML or JSON, as plain data that knows its lines.
import { isAlias, isMap, isNode, isPair, isScalar, isSeq } from 'yaml'
import { once } from '../../space/memo.js'
import { catchFault, excerpt, type Path, refuse, withDoubts } from '../../symbolic/fault.js'
import { fileLimits, lineAt } from '../text.js'
import { isBroken, partFormulas } from './lists.js'
import { parseYaml, tooNested } from './parse.js'
import { SyntaxFault } from './syntax-fault.js'

/** A table has millions of rows of at most this many values, which are quicker to count again than to remember. */
const shortRow = 32
/** Text counts as a value for each this many characters, which are the bytes of a number. */
const charactersPerValue = 8
/** Past this many characters, a file that starts as JSON is not tried as YAML, and a fault is given without its line. */
const quickYaml = 2 ** 20

const notUnicode = 'the file is in an old code page, and this character cannot be told; save the file as UTF-8'

/** The number of values, with shared ones counted each time they stand. */
function expandedSize(value: unknown, sizes: Map<unknown, number>, depth = 0): number {
  if (typeof value !== 'object' || value === null)
    return typeof value === 'string' ? 1 + value.length / charactersPerValue : 1
  if (depth > fileLimits.nesting) refuse(`${tooNested}, and an alias may not contain itself`)
  const known = sizes.get(value)
  if (known) return known
  let size = 1
  for (const item of Array.isArray(value) ? value : Object.values(value)) size += expandedSize(item, sizes, depth + 1)
  if (size > shortRow) sizes.set(value, size)
  return size
}

/** `anchors` are gathered only in a whole document, since a piece may use those of another. */
function requireSound(root: unknown, text: string, anchors?: Set<string | undefined>): void {
  let aliases = 0
  const fault = (message: string, at: unknown): never => {
    throw new SyntaxFault(message, text, (isNode(at) && at.range?.[0]) || 0)
  }
  const check = (node: unknown): void => {
    if (isPair(node)) for (const part of [node.key, node.value]) check(part)
    if (!isNode(node)) return
    if (!isAlias(node)) anchors?.add(node.anchor)
    else if (anchors && !anchors.has(node.source))
      fault(`the alias *${excerpt(node.source)} has no anchor before it`, node)
    else if (++aliases > fileLimits.aliases) fault(`a file may have at most ${fileLimits.aliases} aliases`, node)
    if (isScalar(node) && typeof node.value === 'string' && node.value.includes('\ufffd')) fault(notUnicode, node)
    if (isMap(node)) {
      const keys = new Set<string>()
      for (const { key } of node.items) {
        if (keys.has(String(key))) fault(`the key "${excerpt(String(key))}" is given twice`, key)
        keys.add(String(key))
      }
    }
    if (isMap(node) || isSeq(node)) for (const item of node.items) check(item)
  }
  check(root)
}

/** The node as plain data, but for what needs the whole document: anchors, aliases, merged keys and broken lines. */
function packed(node: unknown, text: string): unknown {
  if (isPair(node)) {
    if (isScalar(node.key) && node.key.value !== '<<' && typeof node.key.value === 'string')
      node.value = packed(node.value, text)
    return node
  }
  if (isScalar(node)) return node.anchor || isBroken(node, text) ? node : node.value
  if (!isSeq(node) && !isMap(node)) return node
  const items = node.items.map((item) => packed(item, text))
  node.items = items
  if (node.anchor) return node
  if (isSeq(node)) return items.some(isNode) ? node : items
  const isPlain = node.items.every(({ key, value }) => isScalar(key) && !key.anchor && !isNode(value))
  return isPlain ? Object.fromEntries(node.items.map(({ key, value }) => [String(key), value])) : node
}

function readYaml(text: string): unknown {
  if (text.length > fileLimits.yaml) {
    refuse(
      `a YAML file may have at most ${fileLimits.yaml / 2 ** 20} MB; use JSON, or keep the matrices in files of their own`,
    )
  }
  const document = parseYaml(text, (item) => {
    requireSound(item, text)
    return packed(item, text)
  })
  requireSound(document.contents, text, new Set())
  partFormulas(document, text)
  let value: unknown
  try {
    value = document.toJS({ maxAliasCount: -1 })
  } catch (cause) {
    refuse(`not valid YAML: ${excerpt((cause as Error).message, 100)}`)
  }
  if (expandedSize(value, new Map()) > fileLimits.values)
    refuse(`with its aliases written out, the file has over ${fileLimits.values} values`)
  return value
}

/** JSON.parse keeps the last of two equal keys in silence. */
function requireDistinctKeys(json: string): void {
  const open: Set<string>[] = []
  for (const { 0: token, 1: key, 2: colon, index } of json.matchAll(/[{}]|("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?/g)) {
    if (token === '{') open.push(new Set())
    else if (token === '}') open.pop()
    else if (colon && open.at(-1)?.has(key))
      throw new SyntaxFault(`the key ${excerpt(key)} is given twice`, json, index)
    else if (colon) open.at(-1)?.add(key)
  }
  if (json.includes('\ufffd')) throw new SyntaxFault(notUnicode, json, json.indexOf('\ufffd'))
}

export function readDocument(text: string): unknown {
  if (!/^\s*\{/.test(text)) return readYaml(text)
  let value: unknown
  try {
    value = JSON.parse(text)
  } catch (cause) {
    if (text.length <= quickYaml) return readYaml(text)
    const { message } = cause as Error
    throw new SyntaxFault(
      `not valid JSON: ${excerpt(message, 100)}`,
      text,
      Number(/position (\d+)/.exec(message)?.[1] ?? text.length),
    )
  }
  requireDistinctKeys(text)
  // Formulas may stand on the lines of one string.
  const isBrokenUp = text.length <= quickYaml && text.replace(/"description"\s*:\s*"[^"]*/, '').includes('\\n')
  return isBrokenUp ? readYaml(text) : value
}

/** The syntax tree with every node kept, which reading itself cannot afford. */
function rootOf(text: string): unknown {
  const parsed = catchFault(() => {
    const document = parseYaml(text, (item) => item)
    withDoubts(() => partFormulas(document, text))
    return document.contents
  })
  return parsed._tag === 'Right' ? parsed.right : undefined
}

/** Finds the line of the value at a path, or of the nearest one that holds it. */
export function linesIn(text: string): (path: Path) => number | undefined {
  const root = once(() => rootOf(text))
  return (path) => {
    if (path.length === 0 || text.length > quickYaml) return undefined
    let node = root()
    let offset: number | undefined
    for (const step of path) {
      const pair = isMap(node) ? node.items.find(({ key }) => String(key) === String(step)) : undefined
      node = isSeq(node) ? node.items[step as number] : pair?.value
      const place = pair?.key ?? node
      if (!isNode(place)) break
      offset = place.range?.[0]
    }
    return offset === undefined ? undefined : lineAt(text, offset)
  }
}
