import { requireBetween, requirePositive } from '../argument/checks.js'
import type { Oracle } from '../problem/oracle.js'

/** A parameter: a constant, or a function of the iteration k, counted from 0. */
export type Sequence = number | ((k: number) => number)

/** What a method carries from step to step. `x` is the iterate. */
export interface State<V> {
  readonly x: V
}

/** An iteration, as a pure step. The driver owns stopping, counting and the certificate. */
export interface Method<V, S extends State<V> = State<V>> {
  readonly name: string
  /** The state whose `x` is the oracle's `start`. */
  initial(oracle: Oracle<V>): S
  /** From the state of xₖ to that of xₖ₊₁. */
  step(oracle: Oracle<V>, state: S, k: number): S
  /** @internal What the method is after that the certificate does not test. */
  readonly caveat?: string
}

/** A state with the named further vectors and numbers. */
export type StateWith<V, Vectors extends string, Numbers extends string> = State<V> & {
  readonly [Name in Vectors]: V
} & { readonly [Name in Numbers]: number }

/** A method for every space, whose state holds the named vectors and numbers beside `x`. */
export interface GenericMethod<Vectors extends string = never, Numbers extends string = never> {
  readonly name: string
  /** The state whose `x` is the oracle's `start`. */
  initial<V>(oracle: Oracle<V>): StateWith<V, Vectors, Numbers>
  /** From the state of xₖ to that of xₖ₊₁. */
  step<V>(oracle: Oracle<V>, state: StateWith<V, Vectors, Numbers>, k: number): StateWith<V, Vectors, Numbers>
}

/** What the driver knows of the library's own methods. */
export interface Traits {
  /** It converges to the solution nearest the start. */
  readonly nearest?: boolean
  /** It takes account of fixed-point maps. */
  readonly fixedPoints?: boolean
  /** It is stated for variational inequalities, and runs on the one with F(x) ∈ ∂₂f(x,x). */
  readonly operatorOnly?: boolean
  readonly alpha?: (k: number) => number
}

// Keyed by the step, so that a caller's copy of a method with a step of its own is not taken for the library's.
const traitsOfStep = new WeakMap<object, Traits>()

export function builtIn<Vectors extends string, Numbers extends string>(
  traits: Traits,
  method: NoInfer<GenericMethod<Vectors, Numbers>>,
): GenericMethod<Vectors, Numbers> {
  traitsOfStep.set(method.step, traits).set(method.initial, traits)
  return method
}

export function traitsOf<V>(method: Method<V>): Traits | undefined {
  return traitsOfStep.has(method.initial) ? traitsOfStep.get(method.step) : undefined
}

function checkedSequence(
  name: string,
  sequence: Sequence,
  isValid: (value: number) => boolean,
  refuse: (name: string, value: number) => unknown,
): (k: number) => number {
  if (typeof sequence !== 'function') {
    refuse(name, sequence)
    return () => sequence
  }
  return (k) => {
    const value = sequence(k)
    if (!isValid(value)) refuse(`${name} at k = ${k}`, value)
    return value
  }
}

export function stepSequence(name: string, sequence: Sequence | undefined): ((k: number) => number) | undefined {
  if (sequence === undefined) return undefined
  return checkedSequence(`${name}: step`, sequence, (value) => value > 0 && value < Infinity, requirePositive)
}

/** Halpern's weights. The default is the one that forgets the early iterates fastest. */
export function alphaSequence(name: string, sequence: Sequence = (k) => 1 / (k + 2)): (k: number) => number {
  const refuse = (what: string, value: number): number => requireBetween(what, value, 0, 1, '[]')
  return checkedSequence(`${name}: alpha`, sequence, (value) => value >= 0 && value <= 1, refuse)
}
