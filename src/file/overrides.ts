// What a caller sets in place of the file's own values.
import { excerpt, refuse, suggestion, warn } from '../symbolic/fault.js'
import { declared } from '../symbolic/read/names.js'
import type { Change } from '../symbolic/read/scope.js'
import { plainName, plainNumber } from '../symbolic/read/text/spelling.js'
import { reworded } from './complaints.js'
import { decodeProblem, type ProblemFile } from './format/format.js'
import { overOf } from './keys/where.js'
import type { ReadOptions } from './loaded.js'
import { readDocument } from './yaml/document.js'

/** A file, with what only a caller can add to it. */
export type StatedFile = ProblemFile & { readonly measure?: string }

const bareName = (key: string): string => plainName(key.split(/[([]/)[0])
const spelling = (key: string): string => plainName(key).replace(/\s/g, '')

/** Whether a caller's name, with or without the indices, stands for all of the value under this key. */
export const standsFor = (name: string, key: string): boolean => [bareName(key), spelling(key)].includes(spelling(name))

const isSeries = (text: string): boolean =>
  /[:,]/.test(text) && text.split(/[:,]/).every((part) => plainNumber(part) !== undefined)

const keyPattern = String.raw`[^\s?:,[{]+(?:\[[^\]]*\])?\s*:\s`

/** A list, a mapping, or `a: 1, b: 2` is YAML. Anything else is a formula, in which a colon means something else. */
function startIn(text: string): ProblemFile['start'] {
  if (text.includes(',') && isSeries(text))
    refuse('write a list in square brackets, as [1, 2], and decimals with a point', ['start'])
  const lacksBraces = new RegExp(`^\\s*${keyPattern}`).test(text)
  const yaml = lacksBraces
    ? text.replace(new RegExp(`(?:^|,)\\s*(${keyPattern})`, 'g'), '\n  $1')
    : /^\s*[[{]/.test(text) && text
  return reworded(
    () => decodeProblem(yaml ? readDocument(`start: ${yaml}`) : { start: text }).start,
    ({ message }) => ({ message, path: ['start'] }),
  )
}

type Where = NonNullable<ProblemFile['where']>

/** A value in place of a table keeps the table's indices, which then have to stand in the key. */
function keyWithIndices(key: string, source: Where[string]): string {
  const over = declared(key).over ? undefined : overOf(key, source)
  return over ? `${key}[${over.join(', ')}]` : key
}

/** The values under `where` with those that are replaced whole, and the changes to single entries. */
function replaced(where: Where, given: NonNullable<ReadOptions['where']>): { where: Where; changes: Change[] } {
  const entries = Object.entries(where)
  const keys = Object.keys(where)
  const changes: Change[] = []
  for (const [name, value] of Object.entries(given)) {
    const whole = keys.findIndex((key) => standsFor(name, key))
    const k = whole >= 0 ? whole : keys.findIndex((key) => declared(name).over && bareName(key) === bareName(name))
    if (k < 0) {
      const advice = keys.length > 0 ? suggestion(name, keys.map(bareName), 'the names there') : 'the file has none'
      refuse(`cannot set "${excerpt(name)}", which is not a name under where; ${advice}`, [])
    }
    const [key, before] = entries[k]
    if (typeof before === 'number' && isSeries(`${value}`)) {
      const remedy = 'to solve for each of its values in turn, use hilbert-ts sweep'
      const complain = `${value}`.includes(',') ? refuse : warn
      complain(`the file has one number here, and this is a list; ${remedy}`, ['where', name])
    }
    if (whole < 0) changes.push({ name: bareName(name), entry: name, value })
    else entries[k] = [keyWithIndices(key, before), value]
  }
  return { where: Object.fromEntries(entries), changes }
}

export function overridden(
  file: ProblemFile,
  { where: given = {}, start, stationary, seed, measure }: ReadOptions,
): { readonly file: StatedFile; readonly changes: readonly Change[] } {
  if (seed !== undefined && !Number.isSafeInteger(seed))
    throw new RangeError(`readProblem: seed must be a whole number, but is ${seed}`)
  const { where, changes } = replaced(file.where ?? {}, given)
  return {
    file: {
      ...file,
      where,
      ...(seed !== undefined && { seed }),
      measure,
      ...(start !== undefined && { start: startIn(start) }),
      ...(stationary !== undefined && { solver: { ...file.solver, stationary } }),
    },
    changes,
  }
}
