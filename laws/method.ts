// The law that a method's runs keep a Fejér or Lyapunov inequality.
import fc from 'fast-check'
import { type GenericMethod, iterate, type Method, type Vector } from '../src/index.js'
import {
  type Example,
  examples,
  isInClass,
  type KnownProblem,
  type ProblemClass,
  pose,
  problemClasses,
} from './method/examples.js'
import { simplifyExample } from './method/simplify.js'
import { type Law, relative, runLaw } from './runner/law.js'
import { demand, demandCount, demandOneOf, isFunction, type LawOptions, plainSettings } from './runner/options.js'
import { type LawReport, reportOf } from './runner/report.js'
import { rounding } from './runner/rounding.js'

type State = { readonly x: Vector }
type StateOf<Vectors extends string, Numbers extends string> = State &
  Readonly<Record<Vectors, Vector>> &
  Readonly<Record<Numbers, number>>

/** A function of state k. `before` is state k − 1, and at the start the state itself. */
type Measure<S> = (state: S, known: KnownProblem & { readonly before: S; readonly k: number }) => number

/** What to hold a method to. S is its state. */
export interface MethodOptions<S> extends LawOptions {
  /** The class of the problems; `monotone` by default. */
  readonly problems?: ProblemClass
  /** What must not rise from one state to the next. By default ‖xₖ − x*‖². */
  readonly quantity?: Measure<S>
  /** The least by which it must fall on the way to this state. By default 0. */
  readonly decrease?: Measure<S>
  /** The length of each run. By default 30. */
  readonly iterations?: number
  /** The counterexample of an earlier report, to run in place of generated problems. */
  readonly example?: Readonly<Record<string, unknown>>
}

/** The law of a method. */
export interface MethodReport extends LawReport {
  /** The counterexample, ready for `iterate` or `solve`. */
  readonly failure?: KnownProblem
}

/** One step of a run, from state k to the next. */
interface Step {
  readonly k: number
  readonly from: number
  readonly to: number
  readonly decrease: number
  readonly violation: number
}

const usualIterations = 30
/** A run need not go on after a violation of this size. */
const plainViolation = 0.1
/** A step whose violation is within this factor of the worst is reported in its place, if it comes first. */
const nearlyAsBad = 10
/** A run magnifies a change in its start, so a nudge is only just above rounding. */
const startNudge = 1e-10
/** A start this near its solution, among data that are whole numbers, shows little but rounding. */
const nearestStart = 0.1

function squaredError({ x }: State, { space, solution }: KnownProblem): number {
  return space.distance(x, solution) ** 2
}

/** The first step that is nearly as bad as the worst. */
function worstStep(known: KnownProblem, method: Method<Vector>, options: MethodOptions<State>): Step {
  const { quantity = squaredError, decrease: least, iterations = usualIterations } = options
  const states = iterate(known.problem, method, known.start)
  let before = states.next().value
  let from = quantity(before, { ...known, before, k: 0 })
  const steps: Step[] = []
  for (let k = 0, highest = 0; k < iterations; k++) {
    const state = states.next().value
    const context = { ...known, before, k: k + 1 }
    const [to, decrease] = [quantity(state, context), least?.(state, context) ?? 0]
    const size = Math.abs(from) + Math.abs(to) + Math.abs(decrease)
    // Near the solution the quantity is small, but the rounding of the iterates is not.
    highest = Math.max(highest, size)
    const violation = relative(to + decrease - from, size + rounding * highest)
    if (Number.isNaN(violation)) return { k, from, to, decrease, violation }
    steps.push({ k, from, to, decrease, violation })
    ;[before, from] = [state, to]
    if (violation > plainViolation) break
  }
  const worst = steps.reduce((most, { violation }) => Math.max(most, violation), 0)
  return steps.find(({ violation }) => violation >= worst / nearlyAsBad) ?? steps[0]
}

function requireExample(given: object, kind: ProblemClass): Example {
  const { matrix, solution, start, set, force, kink, damping, factor } = given as Example
  const example = { matrix, solution, start, set, force, kink, damping, factor }
  const isVector = (list: unknown): boolean =>
    Array.isArray(list) && list.length === matrix.length && list.every(Number.isFinite)
  const isWhole = Array.isArray(matrix) && [...matrix, solution, start, force ?? start].every(isVector)
  demand(isWhole, 'checkMethod: example', 'the counterexample of an earlier report')
  demand(isInClass(example, kind), 'checkMethod: example', `a problem that is ${kind}`)
  return example
}

/**
 * Tests a Fejér or Lyapunov inequality at every step of runs on generated variational inequalities with known solutions.
 * Give a function that makes the method from a problem's constants, or else a method, whose problems then have L = 1.
 */
export function checkMethod<Vectors extends string, Numbers extends string>(
  method: GenericMethod<Vectors, Numbers> | ((known: KnownProblem) => GenericMethod<Vectors, Numbers>),
  options?: MethodOptions<NoInfer<StateOf<Vectors, Numbers>>>,
): MethodReport
/** The same for a method on coordinates alone. */
export function checkMethod<S extends State>(
  method: Method<Vector, S> | ((known: KnownProblem) => Method<Vector, S>),
  options?: MethodOptions<NoInfer<S>>,
): MethodReport
export function checkMethod(
  method: Method<Vector> | ((known: KnownProblem) => Method<Vector>),
  ofItsState: MethodOptions<never> = {},
): MethodReport {
  const options = ofItsState as MethodOptions<State>
  const settings = plainSettings('checkMethod', options, ['problems', 'quantity', 'decrease', 'iterations', 'example'])
  const { problems: kind = 'monotone', quantity, decrease, iterations = usualIterations } = options
  demandOneOf('checkMethod: problems', kind, problemClasses)
  demandCount('checkMethod: iterations', iterations)
  for (const [name, measure] of Object.entries({ quantity, decrease }))
    demand(measure === undefined || isFunction(measure), `checkMethod: ${name}`, 'a function of the state')
  const wanted = 'a method, or a function that returns one, such as ({ L }) => tseng({ step: 0.9 / L })'
  demand(isFunction(method) || isFunction((method as Method<Vector>)?.step), 'checkMethod: method', wanted)
  const given = options.example && requireExample(options.example, kind)

  const scaled = (example: Example): Example =>
    typeof method === 'function' ? example : { ...example, factor: 1 / pose({ ...example, factor: 1 }).L }
  const run = (known: KnownProblem): Step =>
    worstStep(known, typeof method === 'function' ? method(known) : method, options)
  const V = (index: string): string => (quantity ? `V${index}` : `‖x${index} − x*‖²`)
  let failure: KnownProblem | undefined
  const law: Law<Example> = {
    name: quantity ? 'Lyapunov inequality' : 'Fejér monotonicity',
    statement: `${V('ₖ₊₁')} ≤ ${V('ₖ')}${decrease ? ' − decrease' : ''} on ${kind} problems`,
    unmet: 'no start was apart from its solution',
    cases: given ? fc.constant(given) : examples(kind),
    nudge: (example, [amount]) => ({
      ...example,
      start: example.start.map((v, i) => v + startNudge * amount * (i + 1)),
    }),
    simplify: given ? undefined : simplifyExample,
    violation: (example) => {
      if (!isInClass(example, kind)) return undefined
      const known = pose(scaled(example))
      return known.space.distance(known.start, known.solution) < nearestStart ? undefined : run(known).violation
    },
    show: (example) => {
      failure = pose(scaled(example))
      const { matrix, solution, set, force, kink, damping, factor } = scaled(example)
      const extras = Object.entries({ force, kink, damping, factor: factor === 1 ? 0 : factor })
      const { k, from, to, decrease: fall } = run(failure)
      return {
        ...{ matrix, solution, start: [...failure.start], set },
        ...Object.fromEntries(extras.filter(([, value]) => value)),
        ...{ L: failure.L, k, [V('ₖ')]: from, [V('ₖ₊₁')]: to, ...(decrease && { decrease: fall }) },
      }
    },
  }
  const report = reportOf([runLaw(law, given ? { ...settings, runs: 1 } : settings)])
  return failure ? { ...report, failure } : report
}
