// The one place where bytes become text.
import { refuse } from '../symbolic/fault.js'

/** What a file may ask for. docs/problem-files.md states these. */
export const fileLimits = {
  bytes: 256 * 2 ** 20,
  /** Characters. YAML takes far more time and memory than JSON. */
  yaml: 8 * 2 ** 20,
  nesting: 200,
  aliases: 10_000,
  /** Values in a YAML file, with its aliases written out. */
  values: 20_000_000,
} as const

const signatures: readonly (readonly [string, string])[] = [
  ['PK\x03\x04', 'a zip archive or a spreadsheet workbook; save it as text (CSV for a matrix)'],
  ['\xd0\xcf\x11\xe0', 'a spreadsheet workbook or a word-processor document; save it as text (CSV for a matrix)'],
  ['\x1f\x8b', 'compressed with gzip; unpack it first'],
  ['{\\rtf', 'rich text; save it as plain text'],
  ['\xff\xfe\0\0', 'in UTF-32; save it as UTF-8'],
  ['\0\0\xfe\xff', 'in UTF-32; save it as UTF-8'],
]

function encodingOf(bytes: Uint8Array): string {
  const head = String.fromCharCode(...bytes.subarray(0, 64))
  const [, kind] = signatures.find(([signature]) => head.startsWith(signature)) ?? []
  if (kind) refuse(`the file is ${kind}`)
  // Without a byte-order mark, UTF-16 shows in the zero byte of its first ASCII character.
  const zero = head.slice(0, 8).indexOf('\0')
  if (head.startsWith('\xff\xfe')) return 'utf-16le'
  if (head.startsWith('\xfe\xff')) return 'utf-16be'
  return zero < 0 || head[zero + 2] !== '\0' ? 'utf-8' : zero % 2 === 1 ? 'utf-16le' : 'utf-16be'
}

/** The text with plain line ends and spaces. A byte that is not of the encoding becomes U+FFFD. */
export function decodeText(source: string | Uint8Array): string {
  if (source.length > fileLimits.bytes) refuse(`the file is larger than the limit of ${fileLimits.bytes / 2 ** 20} MB`)
  const decoded = typeof source === 'string' ? source : new TextDecoder(encodingOf(source)).decode(source)
  let end = decoded.length
  while (end > 0 && '\0\x1a'.includes(decoded[end - 1])) end--
  const text = decoded.slice(0, end)
  if (/^\s*```/.test(text)) refuse('the file starts with a Markdown fence; remove the lines with ```')
  if (text.includes('\0')) refuse('the file is not text; save it as UTF-8')
  return text
    .replace(/\r\r?\n|\r/g, '\n')
    .replace(/[\ufeff\u200b]/g, '')
    .replace(/[\u00a0\u202f\u2009]/g, ' ')
}

export function lineAt(text: string, offset: number): number {
  let line = 1
  for (let k = text.indexOf('\n'); k >= 0 && k < offset; k = text.indexOf('\n', k + 1)) line++
  return line
}
