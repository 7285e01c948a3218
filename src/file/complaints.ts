// Faults and doubts on their way out of a file: reworded by the key that they come through, and then given their place.
import { type Doubt, excerpt, Fault, type FormulaError, type Path, warn, withDoubts } from '../symbolic/fault.js'
import type { ProblemError, ReadOptions } from './loaded.js'
import { standsFor } from './overrides.js'

/** As in `players[1].cost`. */
export function pathName(path: Path): string {
  return path
    .map((step, k) => (typeof step === 'number' ? `[${step + 1}]` : `${k > 0 ? '.' : ''}${excerpt(step, 40)}`))
    .join('')
}

/** Runs `read`, and changes each of its doubts, or its fault. */
export function reworded<A>(read: () => A, change: (complaint: Doubt) => Doubt): A {
  try {
    const { value, doubts } = withDoubts(read)
    for (const { message, path } of doubts.map(change)) warn(message, path)
    return value
  } catch (cause) {
    if (cause instanceof Fault) Object.assign(cause, change(cause))
    throw cause
  }
}

/** What the caller gave in place of the file's value at this path, if anything. */
function givenAt([key, name]: Path, { where = {}, start, measure }: ReadOptions): string | undefined {
  if (key === 'start' && start !== undefined) return 'the given start'
  if (key === 'measure' && measure !== undefined) return 'the given measure'
  const given = key === 'where' && Object.keys(where).find((each) => standsFor(each, String(name ?? '')))
  return given ? `the value given for ${given}` : undefined
}

/** The message after the name of the file, the line and the path. */
export function placed(
  { message, path }: FormulaError,
  options: ReadOptions,
  lineOf: (path: Path) => number | undefined,
): ProblemError {
  const given = givenAt(path, options)
  const line = given ? undefined : lineOf(path)
  const place = [options.fileName, line && `line ${line}`, given ?? pathName(path)].filter(Boolean).join(', ')
  return { message: place ? `${place}: ${message}` : message, path, line }
}
