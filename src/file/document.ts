// YAML or JSON, as plain data that knows its lines.
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, parseDocument, visit, type YAMLError } from 'yaml'
import { excerpt, Fault, type Path, refuse } from '../symbolic/fault.js'
import { marked } from '../symbolic/read/spelling.js'
import { fileLimits, lineAt } from './text.js'

/** A fault in the text itself, which has a line but no key. */
export class SyntaxFault extends Fault {
  readonly line: number

  constructor(message: string, text: string, offset: number) {
    const start = text.lastIndexOf('\n', offset - 1) + 1
    const end = text.indexOf('\n', start)
    super(message + marked(text.slice(start, end < 0 ? undefined : end), Math.max(0, offset - start)), [])
    this.line = lineAt(text, offset)
  }
}

function parseYaml(text: string): Document {
  // Repeated keys are looked for later, in linear time.
  const options = { prettyErrors: false, merge: true, resolveKnownTags: false, uniqueKeys: false, stringKeys: true }
  return parseDocument(text, options)
}

function advice({ code, message }: YAMLError): string {
  if (code === 'MULTIPLE_DOCS') return 'a file holds one problem, but this starts a second document'
  if (code === 'TAB_AS_INDENT') return 'YAML is indented with spaces, not tabs'
  if (code === 'RESOURCE_EXHAUSTION') return `values may be nested at most ${fileLimits.nesting} deep`
  const reason = excerpt(message, 100)
  return `not valid YAML or JSON: ${reason}. Check the indentation and the brackets, and put quotes around a formula that has [ ], { }, a comma or a colon`
}

function requireShallow(text: string): void {
  let depth = 0
  for (const { 0: sign, index } of text.matchAll(/[[\]{}]/g)) {
    depth = Math.max(0, depth + ('[{'.includes(sign) ? 1 : -1))
    if (depth > fileLimits.nesting)
      throw new SyntaxFault(`values may be nested at most ${fileLimits.nesting} deep`, text, index)
  }
}

/** The number of values, with shared ones counted each time they stand. */
function expandedSize(value: unknown, sizes: Map<unknown, number>, depth = 0): number {
  if (typeof value !== 'object' || value === null) return typeof value === 'string' ? 1 + value.length / 8 : 1
  if (depth > fileLimits.nesting)
    refuse(`values may be nested at most ${fileLimits.nesting} deep, and an alias may not contain itself`)
  const size =
    sizes.get(value) ??
    Object.values(value).reduce<number>((sum, item) => sum + expandedSize(item, sizes, depth + 1), 1)
  sizes.set(value, size)
  return size
}

function requireSound(document: Document, text: string): void {
  const anchors = new Set<string | undefined>()
  let aliases = 0
  visit(document, (_key, node) => {
    if (!isNode(node)) return
    const fault = (message: string, at: unknown = node): never => {
      throw new SyntaxFault(message, text, (isNode(at) && at.range?.[0]) || 0)
    }
    if (!isAlias(node)) anchors.add(node.anchor)
    else if (!anchors.has(node.source)) fault(`the alias *${excerpt(node.source)} has no anchor before it`)
    else if (++aliases > fileLimits.aliases) fault(`a file may have at most ${fileLimits.aliases} aliases`)
    if (isScalar(node) && String(node.value).includes('\ufffd')) fault(notUnicode)
    const keys = new Set<string>()
    for (const { key } of isMap(node) ? node.items : []) {
      if (keys.has(String(key))) fault(`the key "${excerpt(String(key))}" is given twice`, key)
      keys.add(String(key))
    }
  })
}

const notUnicode = 'the file is in an old code page, and this character cannot be told; save the file as UTF-8'

function readYaml(text: string): unknown {
  if (text.length > fileLimits.yaml) {
    refuse(
      `a YAML file may have at most ${fileLimits.yaml / 2 ** 20} MB; use JSON, or keep the matrices in files of their own`,
    )
  }
  requireShallow(text)
  const document = parseYaml(text)
  const [error] = [...document.errors, ...document.warnings]
  const comment = error && /^ *\/[/*]/m.exec(text)
  if (comment) throw new SyntaxFault('a comment starts with #, not with /', text, comment.index)
  if (error) throw new SyntaxFault(advice(error), text, error.pos[0])
  requireSound(document, text)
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
  return value
}

/** The line of the value at the path, or of the nearest one that holds it. */
export function lineOf(text: string, path: Path): number | undefined {
  if (path.length === 0 || text.length > quickYaml) return undefined
  let node: unknown = parseYaml(text).contents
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
