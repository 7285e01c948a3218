// What a caller sets in place of the file's own values.
import { excerpt, Fault, refuse, suggestion, warn } from '../symbolic/fault.js'
import { declared } from '../symbolic/read/names.js'
import type { Change } from '../symbolic/read/scope.js'
import { plainName, plainNumber } from '../symbolic/read/text/spelling.js'
import { decodeProblem, type ProblemFile } from './format/format.js'
import type { ReadOptions } from './loaded.js'
import { readDocument } from './yaml/document.js'

/** A file, with what only a caller can add to it. */
export type StatedFile = ProblemFile & { readonly measure?: string }

const bareName = (key: string): string => plainName(key.split(/[([]/)[0])
const spelling = (key: string): string => plainName(key).replace(/\s/g, '')

const isSeries = (text: string): boolean =>
  /[:,]/.test(text) && text.split(/[:,]/).every((part) => plainNumber(part) !== undefined)

const keyPattern = String.raw`[^\s?:,[{]+(?:\[[^\]]*\])?\s*:\s`

/** A list, a mapping, or `a: 1, b: 2` is YAML. Anything else is a formula, in which a colon means something else. */
function startIn(text: string): ProblemFile['start'] {
  const isBare = new RegExp(`^\\s*${keyPattern}`).test(text)
  const yaml = isBare
    ? text.replace(new RegExp(`(?:^|,)\\s*(${keyPattern})`, 'g'), '\n  $1')
    : /^\s*[[{]/.test(text) && text
  if (text.includes(',') && isSeries(text))
    refuse('write a list in square brackets, as [1, 2], and decimals with a point', ['start'])
  try {
    return decodeProblem(yaml ? readDocument(`start: ${yaml}`) : { start: text }).start
  } catch (cause) {
    if (cause instanceof Fault) refuse(cause.message, ['start'])
    throw cause
  }
}

export function overridden(
  file: ProblemFile,
  { where: given = {}, start, stationary, seed, measure }: ReadOptions,
): { readonly file: StatedFile; readonly changes: readonly Change[] } {
  if (seed !== undefined && !Number.isSafeInteger(seed))
    throw new RangeError(`readProblem: seed must be a whole number, but is ${seed}`)
  const where = new Map(Object.entries(file.where ?? {}))
  const keys = [...where.keys()]
  const changes: Change[] = []
  for (const [name, value] of Object.entries(given)) {
    const whole = keys.find((key) => [bareName(key), spelling(key)].includes(spelling(name)))
    const key = whole ?? keys.find((each) => declared(name).over && bareName(each) === bareName(name))
    if (key === undefined) {
      const advice = keys.length > 0 ? suggestion(name, keys.map(bareName), 'the names there') : 'the file has none'
      refuse(`cannot set "${excerpt(name)}", which is not a name under where; ${advice}`, [])
    }
    const before = where.get(key)
    if (typeof before === 'number' && isSeries(`${value}`)) {
      const remedy = 'to solve for each of its values in turn, use hilbert-ts sweep'
      const mishap = `${value}`.includes(',') ? refuse : warn
      mishap(`the file has one number here, and this is a list; ${remedy}`, ['where', name])
    }
    if (whole === undefined) changes.push({ name: bareName(name), entry: name, value })
    else where.set(key, value)
  }
  return {
    file: {
      ...file,
      where: Object.fromEntries(where),
      ...(seed !== undefined && { seed }),
      measure,
      ...(start !== undefined && { start: startIn(start) }),
      ...(stationary !== undefined && { solver: { ...file.solver, stationary } }),
    },
    changes,
  }
}
