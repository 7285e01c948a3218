// The cases of `compare`: each combination of the values under --where, from each --start.
import type { FileCase } from '../../command/compare.js'
import { messageOf, UsageError } from '../../command/errors.js'
import { formatCount } from '../../report/numbers.js'
import { plainName } from '../../symbolic/read/text/spelling.js'
import { Grid, type Parameter, sweptAssignment } from '../flags/grid.js'
import { pieces } from '../flags/values.js'
import type { Reader, ReadFlags } from '../input/problem.js'

export interface CaseFlags extends Omit<ReadFlags, 'where' | 'start'> {
  readonly where?: Readonly<Record<string, string>>
  readonly start?: readonly string[]
}

/** Each has a group of columns or a block of rows in one table. */
const mostCases = 1000

/** To a formula, 1:5 is one value, a list. So it stays one, unless the file has a number there or this is one entry. */
function isSeveral(name: string, text: string, read: Reader, flags: CaseFlags): boolean {
  if (pieces(text, ',').length > 1) return true
  if (pieces(text, ':').length === 1 || text.includes('?')) return false
  try {
    const { constants } = read({ ...flags, where: undefined, start: undefined, measure: undefined })
    return name.includes('[') || Object.hasOwn(constants, plainName(name))
  } catch {
    return false
  }
}

function parameterOf(name: string, text: string): Parameter {
  try {
    const [{ values }] = sweptAssignment(`${name}=${text}`)
    return { name, values: [...new Set(values)] }
  } catch (error) {
    throw new UsageError(`--where ${name}=${text}: ${messageOf(error)}`)
  }
}

export function fileCases(read: Reader, flags: CaseFlags): FileCase[] {
  const { where: typed = {}, start: starts = [undefined] } = flags
  const parameters = Object.entries(typed)
    .filter(([name, text]) => isSeveral(name, text, read, flags))
    .map(([name, text]) => parameterOf(name, text))
  const count = parameters.reduce((product, { values }) => product * values.length, starts.length)
  if (count > mostCases)
    throw new UsageError(`--where and --start make ${formatCount(count, 'case')}, and the limit is ${mostCases}`)
  if (parameters.some(({ name }) => name === 'start'))
    throw new UsageError('--where: a name that takes several values cannot be start; rename it in the file')
  const grid = new Grid(parameters)
  return grid.points.flatMap((point) => {
    const where = grid.whereAt(point)
    return starts.map((start) => ({
      where,
      start: starts.length > 1 ? start : undefined,
      load: () => read({ ...flags, where: { ...typed, ...where }, start }),
    }))
  })
}
