// Labels, which are plain text unless they are marked as LaTeX.
import { latexText, plainOfLatex } from './latex.js'

/** A label that LaTeX gets as it is. */
export interface TeX {
  /** LaTeX as in a paragraph, with mathematics between dollars. */
  readonly tex: string
  /** What every other format shows. */
  readonly text: string
}

/** A string is text in every format. Only what `tex` has marked is markup. */
export type Label = string | TeX

/** Marks a label as LaTeX, such as `'$\\lambda_n$'`. By default its plain form spells the common commands: λₙ. */
export function tex(source: string, text?: string): TeX {
  if (typeof source !== 'string') throw new TypeError(`tex: source must be a string, but is ${typeof source}`)
  return requireLabel('tex: the result', { tex: source, text: text ?? plainOfLatex(source) })
}

export function requireLabel<L extends Label>(name: string, label: L): L {
  if (typeof label === 'string' || (typeof label?.tex === 'string' && typeof label.text === 'string')) return label
  throw new TypeError(`${name} must be a string or made by tex(…) from strings, but is ${JSON.stringify(label)}`)
}

export function requireLabelled(name: string, record: object, what: string): void {
  if (typeof record !== 'object' || record === null || Array.isArray(record) || ArrayBuffer.isView(record))
    throw new TypeError(`${name} must be an object from labels to ${what}`)
}

export function textOf(label: Label): string {
  return typeof label === 'string' ? label : label.text
}

/** The braces keep a declaration such as \bfseries to its label, and a first [ from a \\ before it. */
export function latexOf(label: Label): string {
  return typeof label === 'string' ? latexText(label) : `{${label.tex}}`
}

/** Equal for labels that look the same in every format. */
export function keyOf(label: Label): string {
  return JSON.stringify(typeof label === 'string' ? label : [label.tex, label.text])
}

/** One label of several, in which the text stays text. */
export function joinLabels(labels: readonly Label[], separator = ', '): Label {
  const text = labels.map(textOf).join(separator)
  if (labels.every((label) => typeof label === 'string')) return text
  return { tex: labels.map(latexOf).join(latexText(separator)), text }
}
