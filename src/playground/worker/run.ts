// The three commands, each from a job to a report.
import { answerData, captionOf, explanation, figuresOf, remarksOn } from '../../command/answer/answer.js'
import { coursePanel, functionPanels, recordCourse } from '../../command/answer/plot.js'
import { checkFile } from '../../command/check.js'
import { entrantsOf } from '../../command/compare/entrants.js'
import { comparisonData, messagesOf, plainTable } from '../../command/compare/report.js'
import { runComparison } from '../../command/compare.js'
import { jsonText } from '../../command/json.js'
import { gauge, type Watch } from '../../command/progress.js'
import { comparisonLimits, limitsOf } from '../../command/settings/limits.js'
import { methodOf } from '../../command/settings/method.js'
import { isDone, solveFile } from '../../command/solve.js'
import type { LoadedProblem } from '../../file/index.js'
import { type FigureFormat, figure } from '../../report/figure.js'
import { textOf } from '../../report/label.js'
import { formatCount } from '../../report/numbers.js'
import type { Panel } from '../../report/panel.js'
import { studyPlot } from '../../report/study/plot.js'
import type { Table } from '../../report/table.js'
import type { FigurePart, Job, Part, Report, TextPart } from '../protocol.js'
import { answerTables, seriesPanels } from './answer-parts.js'
import { load } from './read.js'

interface Monitor extends Pick<Watch, 'signal'> {
  readonly draw: Parameters<typeof gauge>[1]
}

const message = (text: string): TextPart => ({ kind: 'message', text })
const remark = (text: string): TextPart => ({ kind: 'remark', text })
const warning = (text: string): TextPart => message(`warning: ${text}`)

async function figurePart(title: string, write: (format: FigureFormat) => Promise<string>): Promise<FigurePart> {
  return { kind: 'figure', title, svg: await write('svg'), pgfplots: await write('pgfplots') }
}

/** Each panel is a figure of its own, so that they can stand one below the other on a phone. */
const panelPart = (title: string, panel: Panel): Promise<FigurePart> =>
  figurePart(title, (format) => figure([panel], { format }))

async function solve(loaded: LoadedProblem, job: Job, { signal, draw }: Monitor): Promise<Report> {
  const limits = limitsOf({}, loaded)
  const method = await methodOf(job.method ? { method: job.method } : {}, loaded)
  const [{ trace, history }, { show }] = [recordCourse(loaded, limits.tolerance), gauge(limits.tolerance, draw)]
  const watch = { signal, onProgress: show }
  const outcome = await solveFile(loaded, { ...limits, ...watch, method, trace })
  const { status, warnings } = outcome.result
  const parts = async (): Promise<Part[]> => {
    const caption = captionOf(outcome)
    const panels = [...functionPanels(outcome), ...seriesPanels(outcome)]
    return [
      ...remarksOn(outcome).map(remark),
      ...(caption ? [remark(`${caption}:`)] : []),
      ...(await Promise.all(
        panels.map((panel) => panelPart(textOf(panel.title || panel.y.label) || 'Solution', panel)),
      )),
      ...answerTables(outcome),
      await panelPart('Convergence', coursePanel(history())),
    ]
  }
  return {
    status,
    tone: status === 'solved' ? 'good' : isDone(status) || status === 'interrupted' ? 'doubtful' : 'bad',
    summary: [outcome.result.method, ...figuresOf(outcome)].map((each) => each.replaceAll(' ', '\u00a0')).join(' · '),
    parts: [
      ...warnings.map(warning),
      ...(status === 'solved' ? [] : [message(explanation(outcome))]),
      ...(status === 'empty-set' ? [] : await parts()),
    ],
    json: jsonText(answerData(outcome)),
  }
}

async function compare(loaded: LoadedProblem, job: Job, { signal, draw }: Monitor): Promise<Report> {
  const entrants = await entrantsOf(job.allMethods ? { methods: ['all'] } : {}, loaded)
  const labels = entrants.map(({ label }) => label)
  const terms = { ...comparisonLimits(limitsOf({}, loaded)), history: true }
  const { show, announce } = gauge(terms.tolerance, draw)
  const onProgress: Watch['onProgress'] = (progress, label = 'auto') => {
    announce(label, labels.indexOf(label) / labels.length)
    show(progress, label)
  }
  const cases = [{ where: {}, load: () => loaded }]
  const audience = { watch: { signal, onProgress }, announce, warn: () => {} }
  const { study, isComplete } = await runComparison(cases, labels, async () => entrants, terms, audience)
  const solved = study.runs.filter(({ result }) => result && isDone(result.status)).length
  const axes = study.runs.length > 0 ? (['iterations', 'evaluations'] as const) : []
  const figures = axes.map((against) => figurePart(`By ${against}`, (format) => studyPlot(study, { against, format })))
  return {
    status: isComplete ? 'compared' : 'interrupted',
    tone: isComplete && solved > 0 ? 'good' : 'doubtful',
    summary: `${solved} of ${formatCount(labels.length, 'method')} reached the tolerance`,
    parts: [
      { kind: 'table', title: 'Methods', table: plainTable(study) },
      ...messagesOf(study).map(message),
      ...(await Promise.all(figures)),
    ],
    json: jsonText(comparisonData(study, entrants)),
  }
}

function check(loaded: LoadedProblem): Report {
  const { isPassed, verdict, data, tables, counterexamples } = checkFile(loaded)
  const tableOf = (title: string, table?: Table): Part[] => (table ? [{ kind: 'table', title, table }] : [])
  return {
    status: isPassed ? 'passed' : 'not passed',
    tone: isPassed ? 'good' : 'bad',
    summary: verdict,
    parts: [...tableOf('Laws', tables?.laws), ...counterexamples.map(message), ...tableOf('Methods', tables?.methods)],
    json: jsonText(data),
  }
}

export async function run(job: Job, monitor: Monitor): Promise<Report> {
  const loaded = load(job)
  const report = await { solve, check, compare }[job.command](loaded, job, monitor)
  return { ...report, parts: [...(loaded.warnings ?? []).map(warning), ...report.parts] }
}
