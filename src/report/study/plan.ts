// A caller's plan for a study, checked and turned into cases.
import { requireKnownKeys } from '../../argument/checks.js'
import type { Problem } from '../../problem/problem.js'
import { optionNames, type SolveOptions } from '../../solve/options.js'
import type { ElementLike, HilbertSpace } from '../../space/hilbert-space.js'
import { type Label, requireLabel, requireLabelled } from '../label.js'
import { type Case, conditionsOf, type OpenCase, type Particulars, runCases } from './cases.js'
import { type Chosen, type CompareOptions, contestOptions } from './contest.js'
import { combinations, mostRuns, requirePlainValues } from './grid.js'
import type { Study, Where } from './study.js'

/** A problem with what depends on it, as a problem file has. Anything else in it, such as a constant L, is for the methods. */
export interface PosedProblem<V> extends Pick<SolveOptions<V>, 'start' | 'previous' | 'exact' | 'measure'> {
  readonly problem: Problem<V>
  /** The problem's space. Give it, and the starts see its full type. */
  readonly space?: HilbertSpace<V>
}

type Given<V> = Problem<V> | PosedProblem<V>
type SpaceOf<V, Made> = Made extends { readonly space: infer Space } ? Space : HilbertSpace<V>
/** An element, or a function that makes one. A bare V, while it is unknown, would hide the function's signature. */
type Point<V, Made, W> =
  | NonNullable<NoInfer<V | ElementLike<V>>>
  | ((H: SpaceOf<NoInfer<V>, NoInfer<Made>>, where: NoInfer<W>) => NoInfer<V | ElementLike<V>>)
type Start<One> = One | { readonly start: One; readonly previous: One }

/** What a study runs, with the options of `compareMethods`. `Made` is what its function `problem` returns. */
export interface StudyPlan<V, Made = Given<V>, W extends Where = Where> extends CompareOptions<NoInfer<V>> {
  /** The values of each parameter of the problem, such as `{ n: [10, 100] }`. Every combination is run. */
  readonly where?: { readonly [Name in keyof W]: readonly W[Name][] }
  /** The problem, or a function that states it, which is called once for each combination. */
  readonly problem: Given<V> | ((where: NoInfer<W>) => Made & Given<V>)
  /** By label: an element or a function of the space; or two of them, for methods that take two starts. */
  readonly starts?: Readonly<Record<string, Start<Point<V, Made, W>>>>
  /** By label: a method, its name, or a function from what `problem` gave to either. `methodGrid` makes many. */
  readonly methods: Readonly<
    Record<string, Chosen<NoInfer<V>> | ((posed: NoInfer<Made>, where: NoInfer<W>) => Chosen<NoInfer<V>>)>
  >
  /** What tables and figures print for the name of a method, a start, a parameter, a column or an axis, such as a `tex` label. */
  readonly labels?: Readonly<Record<string, Label>>
}

const ofSolveAlone = ['method', 'trace', 'warmStart', 'freshVectors', 'onStep']
const planKeys = [
  ...['where', 'problem', 'starts', 'methods', 'labels', ...contestOptions],
  ...optionNames.filter((name) => !ofSolveAlone.includes(name)),
]

function labelsIn(name: string, record: object, what: string): string[] {
  requireLabelled(`runStudy: ${name}`, record, what)
  if (Object.keys(record).length === 0) throw new RangeError(`runStudy: ${name} is empty`)
  return Object.keys(record)
}

function pointsOf(where: NonNullable<StudyPlan<unknown>['where']>): Where[] {
  requireLabelled('runStudy: where', where, 'lists of values')
  const lists = Object.entries(where).map(([name, values]) => {
    if (name === 'start') throw new RangeError('runStudy: a parameter cannot be called start; use starts')
    requirePlainValues(`runStudy: where.${name}`, values)
    return values.map((value) => [name, value] as const)
  })
  return combinations('runStudy: where', lists).map((entries) => Object.fromEntries(entries))
}

function casesOf<V>({ where: lists = {}, problem: stated, starts, methods }: StudyPlan<V>): Case<V>[] {
  let latest: { readonly where: Where; readonly given: Given<V> } | undefined
  const open = (where: Where, label: string | undefined): OpenCase<V> => {
    if (latest?.where !== where) latest = { where, given: typeof stated === 'function' ? stated(where) : stated }
    const { given } = latest
    const posed: PosedProblem<V> = (given as PosedProblem<V>)?.problem
      ? (given as PosedProblem<V>)
      : { problem: given as Problem<V> }
    const { problem, start, previous, exact, measure } = posed
    if (!problem?.bifunction) throw new TypeError('runStudy: problem must give a problem, or { problem, exact, … }')
    const made = (point: unknown): V => {
      const value = typeof point === 'function' ? point(problem.space, where) : point
      if (value === undefined || value === null) throw new TypeError(`runStudy: the start "${label}" is ${value}`)
      return value
    }
    const entry = label === undefined ? undefined : (starts?.[label] as Particulars<V> | undefined)
    const isPair = entry?.previous !== undefined
    const all: Particulars<V> = {
      ...{ start, previous, exact, measure },
      ...(label !== undefined && { start: made(isPair ? entry.start : entry) }),
      ...(isPair && { previous: made(entry.previous) }),
    }
    return {
      problem,
      particulars: Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)),
      methodOf: (name) => {
        const listed = methods[name]
        return typeof listed === 'function' ? listed(given, where) : listed
      },
    }
  }
  const labels = starts === undefined ? [undefined] : labelsIn('starts', starts, 'starts')
  return pointsOf(lists).flatMap((where) =>
    labels.map((start) => ({ where, ...(start !== undefined && { start }), open: () => open(where, start) })),
  )
}

/**
 * Runs every method from every start, for every combination of the problem's parameters, and times them on equal terms.
 * A run that throws, or whose method does not fit, is kept with its `failure`; only if all do is the error thrown.
 */
export async function runStudy<V, Made = Given<V>, W extends Where = Record<never, never>>(
  plan: StudyPlan<V, Made, W>,
): Promise<Study<V>> {
  requireKnownKeys('runStudy', plan, planKeys)
  const untyped = plan as unknown as StudyPlan<V>
  const { where: _where, problem: _problem, starts: _starts, methods, labels = {}, ...options } = untyped
  requireLabelled('runStudy: labels', labels, 'what is printed')
  for (const [name, label] of Object.entries(labels)) requireLabel(`runStudy: labels.${name}`, label)
  const [names, cases, conditions] = [labelsIn('methods', methods, 'methods'), casesOf(untyped), conditionsOf(options)]
  if (names.length * cases.length > mostRuns)
    throw new RangeError(`runStudy: the plan makes ${names.length * cases.length} runs, and the limit is ${mostRuns}`)
  const study = await runCases(cases, names, options)
  return { ...study, notes: [`${conditions}.`, ...study.notes], labels }
}
