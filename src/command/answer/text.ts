// The answer of one run, as a terminal shows it.
import type { LoadedProblem } from '../../file/index.js'
import type { Vector } from '../../linalg/vector.js'
import { plainText } from '../../report/escape.js'
import { wrapped } from '../../report/text.js'
import type { Outcome } from '../solve.js'
import { captionOf, figuresOf, operatorOf, remarksOn, unknownsOf } from './answer.js'
import { constraintLines } from './constraints.js'
import { aligned, leftOut, mostNamed, mostUnnamed, shownFirst, valueText } from './lines.js'
import { quantityLines } from './listings.js'
import { describePoint } from './point.js'
import { reportedAt, worthsOf } from './quantities.js'

function pointLines(outcome: Outcome): string[] {
  const [{ posed }, { status, solution }] = [outcome, outcome.result]
  const unknowns = unknownsOf(outcome)
  // A lone function in L² is shown with F, which elsewhere is no force at a point.
  if (unknowns && !(posed.L2 && unknowns.length === 1)) return quantityLines(unknowns)
  return describePoint(posed, solution, { isSolved: status === 'solved', operator: operatorOf(outcome) })
}

function worthLines(posed: LoadedProblem, x: Vector): string[] {
  const worths = worthsOf(posed)
  const shown = worths.length > mostNamed ? worths.slice(0, shownFirst) : worths
  const lines = aligned(shown.map(({ name, value }) => [name, valueText(value(x))]))
  return shown === worths ? lines : [...lines, leftOut(worths.length - shown.length)]
}

function switchLines({ result: { switches = [] } }: Outcome): string[] {
  if (switches.length === 0) return []
  const times = switches.slice(0, mostUnnamed).map(valueText)
  if (switches.length > mostUnnamed) times.push(leftOut(switches.length - mostUnnamed))
  return wrapped(`${times.length > 1 ? 'switches' : 'a switch'} at t = ${times.join(', ')}`).split('\n')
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
