// Each parser takes a flag's text and returns its value, or says what would be right.
import { InvalidArgumentError } from 'commander'
import type { Limits } from '../../command/settings/limits.js'
import { figureFormatOf } from '../../report/figure.js'
import type { TableFormat } from '../../report/table.js'

/** The flags that say in which form a command prints and draws. */
export interface OutputFlags {
  readonly json?: boolean
  readonly format: TableFormat
  readonly booktabs?: boolean
  readonly plot?: string
}

/** The flags that `solve`, `sweep` and `compare` share. */
export interface RunFlags extends OutputFlags, Partial<Limits> {}

function numberWhere(holds: (value: number) => boolean, wanted: string): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? Number.NaN : Number(text)
    if (Number.isFinite(value) && holds(value)) return value
    throw new InvalidArgumentError(`It must be ${wanted}.`)
  }
}

export const positiveNumber = numberWhere((value) => value > 0, 'a positive number, such as 0.5 or 1e-8')
export const count = numberWhere((value) => Number.isSafeInteger(value) && value > 0, 'a whole number, 1 or more')
export const countFromZero = numberWhere(
  (value) => Number.isSafeInteger(value) && value >= 0,
  'a whole number, 0 or more',
)
export const integer = numberWhere(Number.isSafeInteger, 'a whole number')

export function assignment(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [, name, value] = /^\s*([^=]*[^=\s])\s*=\s*(\S.*)$/s.exec(text) ?? []
  if (!name) throw new InvalidArgumentError('It must be NAME=VALUE, such as cap=50.')
  return { ...earlier, [name]: value }
}

/** The pieces between the separators. One inside brackets, as in min(1, 1/k), belongs to its piece. */
export function pieces(text: string, separator: ',' | ':'): string[] {
  const items = ['']
  let depth = 0
  for (const character of text) {
    depth += Number('([{'.includes(character)) - Number(')]}'.includes(character))
    if (character === separator && depth === 0) items.push('')
    else items[items.length - 1] += character
  }
  return items.map((item) => item.trim())
}

export function itemsOf(text: string): string[] {
  const items = pieces(text, ',')
  if (items.includes('')) throw new InvalidArgumentError('An item of the list is empty.')
  return items
}

/** Adds the items of a list. */
export function list(text: string, earlier: readonly string[] = []): string[] {
  return [...new Set([...earlier, ...itemsOf(text)])]
}

export function listOf(known: readonly string[]): typeof list {
  return (text, earlier) => {
    const items = list(text, earlier)
    if (items.every((item) => known.includes(item))) return items
    throw new InvalidArgumentError(`It must be a list of some of ${known.join(', ')}.`)
  }
}

export function startText(text: string): string {
  if (text.trim() !== '' && !/^--\p{L}/u.test(text)) return text
  throw new InvalidArgumentError('It must be a number, a list, a formula, {name: value}, or the path of a JSON answer.')
}

/** Adds a start. */
export function startTexts(text: string, earlier: readonly string[] = []): string[] {
  return [...new Set([...earlier, startText(text)])]
}

export function outputPath(text: string): string {
  if (text === '' || text.startsWith('-')) throw new InvalidArgumentError('It must be the name of a file to write.')
  return text
}

export function plotPath(text: string): string {
  if (/\.[a-z]+$/i.test(text) && !figureFormatOf(text))
    throw new InvalidArgumentError('A plot is an SVG file, or LaTeX for pgfplots: end its name in .svg or .tex.')
  return outputPath(text)
}
