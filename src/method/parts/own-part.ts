// A caller's own part: its definition, checked and turned into one of the library's.
import { requireFunction, requireKnownKeys, requirePositive } from '../../argument/checks.js'
import type { OracleWith } from '../../problem/oracle.js'
import type { ProxStep } from '../../problem/prox/prox-step.js'
import { toElement } from '../../space/hilbert-space.js'
import type { StateWith } from '../method.js'
import { adding } from './compose.js'
import type { Iteration, MethodPart, MethodPartIn, Part, PartsState } from './part.js'
import type { Prediction } from './prediction.js'
import { carriedStep } from './step-rules.js'

type Memory<V, Vectors extends string, Numbers extends string> = Omit<StateWith<V, Vectors, Numbers>, 'x'>
type Seen<V, Vectors extends string, Numbers extends string> = Iteration<V> & StateWith<V, Vectors, Numbers>

/** A part for every space. It gives one role or several, and may keep the named vectors and numbers in the state. */
export interface PartDefinition<Vectors extends string = never, Numbers extends string = never> {
  readonly name: string
  /** Returns w. */
  readonly inertia?: <V>(oracle: OracleWith<V>, now: Seen<V, Vectors, Numbers>, k: number) => V
  /** Returns this iteration's λ, once w is known. A search's last `prox(w, w, λ)` is not computed again. */
  readonly step?: <V>(oracle: OracleWith<V>, now: Seen<V, Vectors, Numbers>, k: number) => number
  /** In place of `step`: returns the next iteration's λ, once z is known. NaN, as from 0/0, keeps λ. */
  readonly nextStep?: <V>(oracle: OracleWith<V>, now: Seen<V, Vectors, Numbers>, k: number) => number
  /** The λ₀ of `nextStep`. Left out, it is found by a search at the start. */
  readonly firstStep?: number
  /** Returns z. `prediction` is the prox step that gave y. */
  readonly correction?: <V>(
    oracle: OracleWith<V>,
    now: Seen<V, Vectors, Numbers> & { readonly prediction: ProxStep<V> },
    k: number,
  ) => V
  /** Returns xₖ₊₁. */
  readonly outerStep?: <V>(oracle: OracleWith<V>, now: Seen<V, Vectors, Numbers>, k: number) => V
  /** The first values of what the part keeps. */
  readonly initial?: <V>(oracle: OracleWith<V>) => Memory<V, Vectors, Numbers>
  /** Their next values, at the end of an iteration. */
  readonly remember?: <V>(
    oracle: OracleWith<V>,
    now: Seen<V, Vectors, Numbers>,
    k: number,
  ) => Memory<V, Vectors, Numbers>
}

/** A part for the space of V alone, whose functions may use that space's vectors and maps. */
export interface PartDefinitionIn<V> extends Pick<PartDefinition, 'name' | 'firstStep'> {
  readonly inertia?: (oracle: OracleWith<V>, now: Iteration<V>, k: number) => V
  readonly step?: (oracle: OracleWith<V>, now: Iteration<V>, k: number) => number
  readonly nextStep?: (oracle: OracleWith<V>, now: Iteration<V>, k: number) => number
  readonly correction?: (
    oracle: OracleWith<V>,
    now: Iteration<V> & { readonly prediction: ProxStep<V> },
    k: number,
  ) => V
  readonly outerStep?: (oracle: OracleWith<V>, now: Iteration<V>, k: number) => V
}

const roles = ['inertia', 'step', 'nextStep', 'correction', 'outerStep'] as const
const reserved = ['previous', 'x', 'w', 'lambda', 'y', 'z', 'nextLambda', 'inner', 'search', 'prediction']

function requireSound(definition: PartDefinition): void {
  requireKnownKeys('withPart', definition, ['name', ...roles, 'firstStep', 'initial', 'remember'])
  if (typeof definition?.name !== 'string') throw new TypeError('withPart: name must be a string')
  for (const key of [...roles, 'initial', 'remember'] as const)
    if (definition[key] !== undefined) requireFunction(`withPart: ${key}`, definition[key])
  const { step, nextStep, firstStep } = definition
  if (!roles.some((role) => definition[role])) throw new RangeError(`withPart: give one of ${roles.join(', ')}`)
  if (step && nextStep) throw new RangeError('withPart: give step or nextStep, not both')
  if (firstStep !== undefined && !nextStep) throw new RangeError('withPart: firstStep goes with nextStep')
}

/** Predicts with the λ that `choose` returns, and reuses its last trial, so that a search costs what the library's would. */
function predictWith<V>(oracle: OracleWith<V>, w: V, choose: (watched: OracleWith<V>) => number): Prediction<V> {
  let last: { readonly step: ProxStep<V>; readonly lambda: number } | undefined
  const prox: OracleWith<V>['prox'] = (a, c, lambda, epsilon) => {
    const step = oracle.prox(a, c, lambda, epsilon)
    if (a === w && c === w) last = { step, lambda }
    return step
  }
  const lambda = choose({ ...oracle, prox })
  return { step: last?.lambda === lambda ? last.step : oracle.prox(w, w, lambda), lambda, nextLambda: lambda }
}

/** A rule's quotient is 0/0 at a solution, where papers say that λ stays. */
const orElse = (value: number, last: number): number => (Number.isNaN(value) ? last : value)

/** The caller's functions get copies of the iteration, which the method goes on filling in, and their results are checked. */
function partOf(definition: PartDefinition): Part {
  const { name, inertia, step, nextStep, correction, outerStep, initial, remember } = definition
  const carried = carriedStep('withPart', definition.firstStep)
  const point = <V>({ space }: OracleWith<V>, role: string, value: V): V => {
    const isLike = typeof value === typeof space.zero && value !== null
    if (!isLike) throw new TypeError(`${name}: ${role} must return a vector, but returned ${value}`)
    return space.zero instanceof Float64Array && !(value instanceof Float64Array && value.length === space.zero.length)
      ? toElement(space, `${name}: the value of ${role}`, value)
      : value
  }
  const length = (role: string, k: number, value: number): number =>
    value > 0 && value < Infinity ? value : requirePositive(`${name}: ${role} at k = ${k}`, value)
  const kept = (role: string, memory: object): object => {
    if (typeof memory !== 'object')
      throw new TypeError(`${name}: ${role} must return an object, but returned ${memory}`)
    const taken = reserved.find((key) => key in memory)
    if (taken) throw new RangeError(`${name}: ${role} may not set ${taken}, which is the method's own`)
    return memory
  }
  const searched: Part['stepRule'] =
    step &&
    ((oracle, now, k) => predictWith(oracle, now.w, (watched) => length('step', k, step(watched, { ...now }, k))))
  const inherited: Part['stepRule'] =
    nextStep && ((oracle, now) => predictWith(oracle, now.w, () => carried(oracle, now)))
  return {
    name,
    // What follows the prediction may anchor the method, so there the caller is believed.
    traits: { isMixed: true, ...((correction || outerStep) && { nearest: true }) },
    fades: true,
    initial: initial && ((oracle) => kept('initial', initial(oracle))),
    inertia: inertia && ((oracle, now, k) => point(oracle, 'inertia', inertia(oracle, now, k))),
    stepRule: searched ?? inherited,
    correction:
      correction &&
      ((oracle, now, k, { step: prediction }) => ({
        z: point(oracle, 'correction', correction(oracle, { ...now, prediction }, k)),
      })),
    outerStep: outerStep && ((oracle, now, k) => point(oracle, 'outerStep', outerStep(oracle, { ...now }, k))),
    remember: <V>(oracle: OracleWith<V>, now: PartsState<V>, k: number) => ({
      ...(remember && kept('remember', remember(oracle, { ...now }, k))),
      ...(nextStep && { nextLambda: length('nextStep', k, orElse(nextStep(oracle, { ...now }, k), now.lambda)) }),
    }),
  }
}

/** Adds an inertia, a step rule, a correction or an outer step of the caller's own. */
export function withPart<Vectors extends string = never, Numbers extends string = never>(
  definition: NoInfer<PartDefinition<Vectors, Numbers>>,
): MethodPart<Vectors, Numbers>
/** The same in one space: name its elements' type, as in `withPart<Vector>(…)`. */
export function withPart<V>(definition: PartDefinitionIn<V>): MethodPartIn<V>
export function withPart(definition: unknown): unknown {
  requireSound(definition as PartDefinition)
  return adding('withPart', partOf(definition as PartDefinition))
}
