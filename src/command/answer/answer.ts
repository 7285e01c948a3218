// What the answer of one run says, whoever shows it.
import type { Vector } from '../../linalg/vector.js'
import { formatCount, formatNumber, formatScientific } from '../../report/numbers.js'
import type { Table } from '../../report/table.js'
import { coordinateName } from '../../space/meaning.js'
import type { Outcome } from '../solve.js'
import { functionData, nodeCount, nodeTable } from './functions.js'
import { shownFirst } from './lines.js'
import type { Shown } from './listings.js'
import { describePoint, forcesAt } from './point.js'
import { entryNames, graphsAt } from './quantities.js'

/** The digits of a residual, an error or a time, of which only the size matters. */
const figureDigits = 2

/** The library's message and, where F was undefined, the formula and the point that are to blame. */
export function explanation({ posed, result: { message, undefinedAt } }: Outcome): string {
  if (!undefinedAt) return message
  const place =
    posed.functions || undefinedAt.length > shownFirst ? undefined : describePoint(posed, undefinedAt).join(', ')
  return [message, place && `The point: ${place.replace(/ +/g, ' ')}`, posed.explain(undefinedAt)]
    .filter(Boolean)
    .join('\n')
}

/** What the file has to say about a solution. It may not be true of any other point. */
export function remarksOn({ posed, result: { status, solution } }: Outcome): readonly string[] {
  return (status === 'solved' && posed.remarks?.(solution)) || []
}

/** F at the solution. An equation belongs to no unknown, so equations have none to show. */
export const operatorOf = ({ posed, result }: Outcome): Vector | undefined =>
  posed.problem.rootsIn ? undefined : result.operator

/** The unknowns, if they are functions or any of them has indices. */
export function unknownsOf(outcome: Outcome): Shown[] | undefined {
  const [{ posed }, { solution }] = [outcome, outcome.result]
  const { byVariable, functions } = posed
  if (functions) return [...functions.numbers(solution), ...graphsAt(functions, solution)]
  const operator = operatorOf(outcome)
  const forces = operator && byVariable?.(forcesAt(posed, solution, operator))
  return byVariable?.(solution).map((variable, k) => ({ ...variable, forces: forces?.[k].values }))
}

/** How good the answer is, and what it cost. */
export function figuresOf({ posed, result }: Outcome): string[] {
  const { status, iterations, evaluations, seconds, residual, errorEstimate, discretizationError } = result
  const estimate = Number.isFinite(errorEstimate)
    ? `estimated error ${formatScientific(errorEstimate ?? 0, figureDigits)}`
    : 'no error estimate'
  return [
    ...(Number.isFinite(residual) ? [`residual ${formatScientific(residual, figureDigits)}`] : []),
    ...(status === 'empty-set' ? [] : [estimate]),
    ...(result.error === undefined ? [] : [`error ${formatScientific(result.error, figureDigits)}`]),
    ...(result.measure === undefined ? [] : [`measure ${formatNumber(result.measure)}`]),
    ...(posed.functions ? [nodeCount(posed.functions)] : []),
    ...(Number.isFinite(discretizationError)
      ? [`mesh error ${formatScientific(discretizationError ?? 0, figureDigits)}`]
      : []),
    formatCount(iterations, 'iteration'),
    formatCount(evaluations, 'evaluation'),
    `${formatNumber(seconds, figureDigits)} s`,
  ]
}

/** What the point is, where it is no solution. */
export function captionOf({ result: { status } }: Outcome): string | undefined {
  if (status === 'solved') return undefined
  return status === 'stopped' ? 'The last iterate' : 'The best point so far'
}

export function answerData(outcome: Outcome): object {
  const { posed, result } = outcome
  return {
    ...result,
    message: explanation(outcome),
    warnings: [...(posed.warnings ?? []), ...result.warnings],
    remarks: remarksOn(outcome),
    errorEstimate: result.errorEstimate ?? null,
    operator: result.operator ?? null,
    constraints: result.constraints ?? [],
    variables: posed.variables,
    ...(posed.functions && functionData(posed.functions, result.solution)),
    objective: posed.objective?.(result.solution),
    players: posed.players?.map(({ name, kind, value }) => ({ name, [kind]: value(result.solution) })),
    report: posed.report?.(result.solution),
  }
}

/** Every coordinate of the solution, and every reported value. */
export function solutionTable({ posed, result: { solution } }: Outcome): Table {
  if (posed.functions) return nodeTable(posed, posed.functions, solution)
  const reported = posed.reported?.(solution) ?? []
  const rows = Array.from(solution, (value, i) => [coordinateName(posed.space, i), value])
  const columns = [{ title: 'variable' }, { title: 'value' }]
  if (reported.length === 0) return { columns, rows }
  const more = reported.flatMap((each) => entryNames(each).map((name, k) => [name, each.values[k], 'report']))
  return { columns: [...columns, { title: 'kind' }], rows: [...rows.map((row) => [...row, 'variable']), ...more] }
}
