// The flag --previous, which is read as a start is.

import { UsageError } from '../../command/usage-error.js'
import type { LoadedProblem } from '../../file/index.js'

function paired(loaded: LoadedProblem, earlier: LoadedProblem): LoadedProblem {
  const [{ functions }, others] = [loaded, earlier.functions]
  const onEachMesh: LoadedProblem['functions'] = functions &&
    others && { ...functions, on: (base) => paired(functions.on(base), others.on(base)) }
  return { ...loaded, previous: earlier.start, functions: onEachMesh }
}

/** The problem with a second start. `readFrom` reads the same file with the given text as its start. */
export function withPrevious(
  loaded: LoadedProblem,
  text: string | undefined,
  readFrom: (start: string) => LoadedProblem,
): LoadedProblem {
  if (text === undefined) return loaded
  try {
    return paired(loaded, readFrom(text))
  } catch (error) {
    if (!(error instanceof UsageError)) throw error
    throw new UsageError(`--previous: ${error.message.replace(/^--start: /, '')}`)
  }
}
