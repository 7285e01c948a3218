// Reading the problem in the editor, whose only files are its tables.
import { UsageError } from '../../command/errors.js'
import type { LoadedProblem, ReadOptions } from '../../file/index.js'
import { openProblem } from '../../file/read-problem.js'
import type { Complaint, Source, Tasks } from '../protocol.js'

function open({ text, tables }: Source): ReturnType<typeof openProblem> {
  const readFile = (path: string): string => {
    // A browser tells a file's name, but not its folder.
    const table = tables.find(({ name }) => name === path.split(/[/\\]/).at(-1))
    if (!table) throw new Error('give it to the playground with "Add a table"')
    return table.text
  }
  return openProblem(text, { readFile })
}

export function load(source: Source): LoadedProblem {
  const loaded = open(source)()
  if (loaded._tag === 'Left') throw new UsageError(loaded.left.message)
  return loaded.right
}

export function complaintsAbout(source: Source): Complaint[] {
  const loaded = open(source)()
  const warning = (message: string): Complaint => ({ severity: 'warning', message })
  if (loaded._tag === 'Right') return (loaded.right.warnings ?? []).map(warning)
  const [message, ...warnings] = loaded.left.message.split('\nwarning: ')
  return [{ severity: 'error', message }, ...warnings.map(warning)]
}

/** A number is no count if the file takes a half more, and keeps its number of unknowns with one more. */
export async function continuousAmong(
  source: Tasks['probe']['input'],
  signal: { readonly aborted: boolean },
): Promise<string[]> {
  const read = open(source)
  const unknownsWith = (where?: ReadOptions['where']): number => {
    const loaded = read({ where })
    return loaded._tag === 'Right' ? loaded.right.space.dimension : Number.NaN
  }
  const unknowns = unknownsWith()
  const found: string[] = []
  for (const { name, value } of source.numbers) {
    await new Promise((resume) => setTimeout(resume, 0))
    if (signal.aborted) throw new Error('the search for counts was stopped')
    const isFreeTowards = (side: number): boolean =>
      [side / 2, side].every((change) => unknownsWith({ [name]: value + change }) === unknowns)
    // The number may stand at the end of what the file allows.
    if (isFreeTowards(1) || isFreeTowards(-1)) found.push(name)
  }
  return found
}
