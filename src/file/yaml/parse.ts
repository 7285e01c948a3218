// YAML in bounded memory. The library's syntax tree takes 500 bytes for each number, so the finished items of
// long lists and mappings are taken out of it while it grows.
import { Composer, CST, type Document, isCollection, isPair, Lexer, Parser, type YAMLError } from 'yaml'
import { excerpt } from '../../symbolic/fault.js'
import { fileLimits } from '../text.js'
import { SyntaxFault } from './syntax-fault.js'

type Collection = CST.BlockMap | CST.BlockSequence | CST.FlowCollection

// Repeated keys are looked for later, in linear time.
const options = { prettyErrors: false, merge: true, resolveKnownTags: false, uniqueKeys: false, stringKeys: true }

/** The tokens between two harvests. So few die young, which is cheap. */
const batch = 4096
/** No problem file has so many tokens in a row outside the items of a long list or mapping. */
const mostUnharvested = 64 * batch

export const tooNested = `values may be nested at most ${fileLimits.nesting} deep`

function faultOf({ code, message, pos }: YAMLError, text: string): SyntaxFault {
  const comment = /^ *\/[/*]/m.exec(text)
  if (comment) return new SyntaxFault('a comment starts with #, not with /', text, comment.index)
  if (code === 'TAB_AS_INDENT') return new SyntaxFault('YAML is indented with spaces, not tabs', text, pos[0])
  if (code === 'RESOURCE_EXHAUSTION') return new SyntaxFault(tooNested, text, pos[0])
  const advice =
    'Check the indentation and the brackets, and put quotes around a formula that has [ ], { }, a comma or a colon'
  return new SyntaxFault(`not valid YAML or JSON: ${excerpt(message, 100)}. ${advice}`, text, pos[0])
}

/**
 * The library's tokens, but with all the lines inside a run of comments and blank lines as one comment of the same length.
 * Such a run lies within one item, so no harvest could shorten it.
 */
function* lexemesOf(text: string): Generator<string> {
  // The line breaks of the run so far, the characters of its whole lines that are held back, and whether a scalar's text is next.
  let [breaks, held, isText] = [0, 0, false]
  let indentation = ''
  const release = (): string[] =>
    (held > 0 ? [...(held > 1 ? ['#'.repeat(held - 1)] : []), '\n', indentation] : [indentation]).filter(Boolean)
  for (const lexeme of new Lexer().lex(text)) {
    const isIdle: boolean = !isText && /^[#\n \t]/.test(lexeme)
    isText = !isText && lexeme === CST.SCALAR
    if (isIdle && breaks >= 2) {
      if (lexeme === '\n') [held, indentation] = [held + indentation.length + 1, '']
      else indentation += lexeme
      continue
    }
    if (breaks >= 2) {
      yield* release().flatMap((piece) => piece.match(/^ +(?=\t)|[\s\S]+/g) ?? [])
      ;[held, indentation] = [0, '']
    }
    breaks = isIdle ? breaks + Number(lexeme === '\n') : 0
    yield lexeme
  }
}

/** Until its closing bracket, the parser holds each item of a list in brackets as a key that may yet get a value. */
function settled(item: CST.CollectionItem): CST.CollectionItem {
  const { start, key, sep, value } = item
  if (
    !sep ||
    value ||
    sep.some(({ type }) => type === 'map-value-ind') ||
    start.some(({ type }) => type === 'explicit-key-ind')
  )
    return item
  return key
    ? {
        start,
        value: sep.length > 0 ? ({ ...key, end: [...((key as CST.FlowScalar).end ?? []), ...sep] } as CST.Token) : key,
      }
    : { start: [...start, ...sep] }
}

/** A key with nothing before it is taken to begin where the item above ends, which after a cut is far away. */
function anchor({ start, key }: CST.CollectionItem): void {
  if (start.length === 0 && key) start.push({ type: 'space', offset: key.offset, indent: 0, source: '' })
}

/** The items between the first and the last two, which the parser may still look at, as a collection of their own. */
function cut(token: Collection): Collection {
  const items = token.items.splice(1, token.items.length - 3)
  if (token.type === 'block-map') for (const item of [items[0], token.items[1]]) anchor(item)
  if (token.type !== 'flow-collection') return { ...token, items } as Collection
  // An empty first item stands before the comma of the second.
  const blank: CST.FlowScalar = {
    type: 'single-quoted-scalar',
    offset: token.offset,
    indent: token.indent,
    source: "''",
  }
  const isMap = token.start.source === '{'
  const end: CST.SourceToken = {
    ...token.start,
    type: isMap ? 'flow-map-end' : 'flow-seq-end',
    source: isMap ? '}' : ']',
  }
  const all = [{ start: [], key: blank, sep: [] }, ...items]
  return { ...token, items: isMap ? all : all.map(settled), end: [end] }
}

/** `pack` gets each item that is taken out, and gives what the document will hold in its place. */
export function parseYaml(text: string, pack: (item: unknown) => unknown): Document {
  const parser = new Parser()
  const directives: CST.Token[] = []
  const outer: CST.Token[] = []
  /** By the offset of their collection. */
  const harvested = new Map<number, unknown[]>()

  const restore = (node: unknown): void => {
    if (isPair(node)) restore(node.value)
    if (!isCollection(node)) return
    for (const item of node.items) restore(item)
    const offset = node.range?.[0] ?? -1
    const middle = harvested.get(offset)
    if (middle) node.items = node.items.slice(0, 1).concat(middle, node.items.slice(1))
    harvested.delete(offset)
  }
  const compose = (tokens: readonly CST.Token[]): Document => {
    const [document, second] = new Composer(options).compose(tokens, true, text.length)
    const [error] = [...document.errors, ...document.warnings]
    if (error) throw faultOf(error, text)
    if (second)
      throw new SyntaxFault('a file holds one problem, but this starts a second document', text, second.range[0])
    return document
  }
  const harvest = (token: Collection): void => {
    const { offset, indent } = token
    const start: CST.SourceToken[] = [
      { type: 'doc-start', offset, indent, source: '---' },
      { type: 'newline', offset, indent, source: '\n' },
    ]
    const { contents } = compose([...directives, { type: 'document', offset, start, value: cut(token) }])
    const items = harvested.get(offset) ?? []
    harvested.set(offset, items)
    for (const item of isCollection(contents) ? contents.items.slice(Number(token.type === 'flow-collection')) : []) {
      restore(item)
      items.push(pack(item))
    }
  }

  let [count, unharvested] = [0, 0]
  for (const lexeme of lexemesOf(text)) {
    for (const token of parser.next(lexeme)) {
      outer.push(token)
      if (token.type === 'directive') directives.push(token)
    }
    // Each list or mapping is one level, with a document below and a scalar above.
    if (parser.stack.length > fileLimits.nesting + 2) throw new SyntaxFault(tooNested, text, parser.offset)
    if (++count % batch > 0) continue
    if (outer.some(({ type }) => type === 'document' || type === 'error')) compose(outer)
    const long = parser.stack.filter(CST.isCollection).filter(({ items }) => items.length > 3)
    for (const token of long) harvest(token)
    unharvested = long.length > 0 ? 0 : unharvested + batch
    if (unharvested > mostUnharvested)
      throw new SyntaxFault(
        'this is not a problem file: it has too much outside its lists and mappings',
        text,
        parser.offset,
      )
  }
  const document = compose([...outer, ...parser.end()])
  if (harvested.size > 0) restore(document.contents)
  return document
}
