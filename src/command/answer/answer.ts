// The answer of one run, as text, as data and as a table.
import type { LoadedProblem } from '../../file/loaded.js'
import type { Vector } from '../../linalg/vector.js'
import { plainText } from '../../report/escape.js'
import { formatCount, formatNumber, formatScientific } from '../../report/numbers.js'
import type { Table } from '../../report/table.js'
import { wrapped } from '../../report/text.js'
import { coordinateName } from '../../space/meaning.js'
import type { Outcome } from '../solve.js'
import { constraintLines } from './constraints.js'
import { functionData, nodeCount, nodeTable } from './functions.js'
import { quantityLines, type Shown } from './listings.js'
import { aligned, describePoint, forcesAt, type Line } from './point.js'
import { entryNames, graphsAt, reportedAt } from './quantities.js'

const mostPlayers = 100
const mostSwitches = 20

/** The objective, or each player's cost or payoff. */
function worthLines({ objective, players = [] }: LoadedProblem, x: Vector): string[] {
  const shown = players.length > mostPlayers ? players.slice(0, 8) : players
  const lines = aligned([
    ...(objective ? [['objective', formatNumber(objective(x), 8)] as const] : []),
    ...shown.map(({ name, kind, value }): Line => [`${kind} of ${name}`, formatNumber(value(x), 8)]),
  ])
  return shown === players ? lines : [...lines, `… ${players.length - shown.length} more; --json lists them all`]
}

function switchLines({ result: { switches = [] } }: Outcome): string[] {
  const times = switches.slice(0, mostSwitches).map((time) => formatNumber(time, 8))
  if (switches.length > mostSwitches) times.push(`… ${switches.length - mostSwitches} more; --json lists them all`)
  return times.length > 0
    ? wrapped(`${times.length > 1 ? 'switches' : 'a switch'} at t = ${times.join(', ')}`).split('\n')
    : []
}

/** The library's message and, where F was undefined, the formula and the point that are to blame. */
export function explanation({ posed, result: { message, undefinedAt } }: Outcome): string {
  if (!undefinedAt) return message
  const place = posed.functions || undefinedAt.length > 8 ? undefined : describePoint(posed, undefinedAt).join(', ')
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
  const {
    posed,
    result: { solution },
  } = outcome
  const { byVariable, functions } = posed
  if (functions) return [...functions.numbers(solution), ...graphsAt(functions, solution)]
  const operator = operatorOf(outcome)
  const forces = operator && byVariable?.(forcesAt(posed, solution, operator))
  return byVariable?.(solution).map((variable, k) => ({ ...variable, forces: forces?.[k].values }))
}

function pointLines(outcome: Outcome): string[] {
  const {
    posed,
    result: { status, solution },
  } = outcome
  const unknowns = unknownsOf(outcome)
  // A lone function in L² is shown with F, which elsewhere is no force at a point.
  if (unknowns && !(posed.L2 && unknowns.length === 1)) return quantityLines(unknowns)
  return describePoint(posed, solution, { isSolved: status === 'solved', operator: operatorOf(outcome) })
}

/** How good the answer is, and what it cost. */
export function figuresOf({ posed, result }: Outcome): string[] {
  const { status, iterations, evaluations, seconds, residual, errorEstimate, discretizationError } = result
  const estimate = Number.isFinite(errorEstimate)
    ? `estimated error ${formatScientific(errorEstimate ?? 0, 2)}`
    : 'no error estimate'
  return [
    ...(Number.isFinite(residual) ? [`residual ${formatScientific(residual, 2)}`] : []),
    ...(status === 'empty-set' ? [] : [estimate]),
    ...(result.error === undefined ? [] : [`error ${formatScientific(result.error, 2)}`]),
    ...(result.measure === undefined ? [] : [`measure ${formatNumber(result.measure)}`]),
    ...(posed.functions ? [nodeCount(posed.functions)] : []),
    ...(Number.isFinite(discretizationError) ? [`mesh error ${formatScientific(discretizationError ?? 0, 2)}`] : []),
    formatCount(iterations, 'iteration'),
    formatCount(evaluations, 'evaluation'),
    `${formatNumber(seconds, 2)} s`,
  ]
}

/** What the point is, where it is no solution. */
export function captionOf({ result: { status } }: Outcome): string | undefined {
  if (status === 'solved') return undefined
  return status === 'stopped' ? 'The last iterate' : 'The best point so far'
}

export function answerText(outcome: Outcome): string {
  const { posed, result } = outcome
  const { status, method, solution, constraints = [] } = result
  const figures = figuresOf(outcome)
  const heading = [...(posed.name ? [plainText(posed.name)] : []), `${status} (${method}): ${figures.join(', ')}`]
  if (status === 'empty-set') return heading.join('\n')
  const caption = captionOf(outcome)
  const indented = (lines: readonly string[]): string[] => lines.map((line) => line && `  ${line}`)
  return [
    heading,
    [...(caption ? [`${caption}:`] : []), ...indented(pointLines(outcome))],
    indented(switchLines(outcome)),
    indented(worthLines(posed, solution)),
    indented(quantityLines(reportedAt(posed, solution))),
    indented(constraintLines(constraints, posed.functions !== undefined)),
    remarksOn(outcome).map((remark) => wrapped(plainText(remark))),
  ]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')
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
