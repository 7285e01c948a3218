// YAML or JSON, as plain data that knows its lines.
import { type Document, isAlias, isMap, isNode, isPair, isScalar, isSeq } from 'yaml'
import { catchFault, excerpt, type Path, refuse, withDoubts } from '../../symbolic/fault.js'
import { fileLimits, lineAt } from '../text.js'
import { isBroken, partFormulas } from './lists.js'
import { parseYaml, tooNested } from './parse.js'
import { SyntaxFault } from './syntax-fault.js'

export { SyntaxFault }

const shortRow = 32

/** The number of values, with shared ones counted each time they stand. */
function expandedSize(value: unknown, sizes: Map<unknown, number>, depth = 0): number {
  if (typeof value !== 'object' || value === null) return typeof value === 'string' ? 1 + value.length / 8 : 1
  if (depth > fileLimits.nesting) refuse(`${tooNested}, and an alias may not contain itself`)
  const known = sizes.get(value)
  if (known) return known
  let size = 1
  for (const item of Array.isArray(value) ? value : Object.values(value)) size += expandedSize(item, sizes, depth + 1)
  // A table has millions of short rows, which are quicker to count again than to remember.
  if (size > shortRow) sizes.set(value, size)
  return size
}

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

const notUnicode = 'the file is in an old code page, and this character cannot be told; save the file as UTF-8'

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

/** Past this size a file that starts as JSON is not tried as YAML, and its faults are given by key alone. */
const quickYaml = 2 ** 20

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

/** The last text whose lines were asked for. It is let go once the reading is over. */
let located: WeakRef<{ readonly text: string; readonly root: unknown }> | undefined

function rootOf(text: string): unknown {
  const known = located?.deref()
  if (known?.text === text) return known.root
  const parse = (): Document => {
    const document = parseYaml(text, (item) => item)
    withDoubts(() => partFormulas(document, text))
    return document
  }
  const parsed = catchFault(parse)
  const root = parsed._tag === 'Right' ? parsed.right.contents : undefined
  located = new WeakRef({ text, root })
  return root
}

/** The line of the value at the path, or of the nearest one that holds it. */
export function lineOf(text: string, path: Path): number | undefined {
  if (path.length === 0 || text.length > quickYaml) return undefined
  let node = rootOf(text)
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
