// The points that the projecting engines reach, each with a step that suits it.

import { sizeOf } from '../../../space/hilbert-space.js'
import { nudged, stepLimit } from '../../linearise/step-limits.js'
import type { Task } from '../task.js'

/** The rounding of one projected step, against the point. */
export const stepRounding: number = 4 * Number.EPSILON
/** Until F's slope is known, a step moves the point by this share of its size. */
const guessedMove = 0.1

/** A point of C that an engine has reached. */
export interface Trial<V> {
  readonly x: V
  readonly Fx: V
  /** max(1, ‖x‖) */
  readonly size: number
  /** A λ of about 1/L. */
  readonly step: number
  /** The step comes from F's size alone, and no slope has been measured. */
  readonly isGuess?: boolean
  /** The prox residual at that step, or a bound on it. */
  readonly length: number
  /** The engine's own estimate of the distance to a solution. */
  readonly correction: number
}

/** An engine's trials, each with the vectors that it still needs. Undefined is a pause in a long step. */
export type Engine<V> = Generator<{ readonly trial: Trial<V>; readonly live?: unknown } | undefined, void>

/** The residual in the units of F, in which trials with different steps can be compared. */
export function merit<V>({ length, step }: Trial<V>): number {
  return length / step
}

export function longestStep<V>(task: Task<V>, { x, Fx, size }: Pick<Trial<V>, 'x' | 'Fx' | 'size'>): number {
  const { oracle } = task
  return Math.min(stepLimit(oracle.problem), (task.longestThrow() * size) / oracle.force(x, Fx))
}

/** The first trial at a point of C. Without a step, it takes one that moves x by a tenth of its size. */
export function trialAt<V>(task: Task<V>, x: V, step?: number): Trial<V> {
  const { oracle, F } = task
  const Fx = F(x)
  const size = sizeOf(oracle.space, x)
  const force = oracle.force(x, Fx)
  const lambda = step ?? (force > 0 ? Math.min(stepLimit(oracle.problem), (guessedMove * size) / force) : 1)
  return { x, Fx, size, step: lambda, length: lambda * force, correction: Infinity, isGuess: step === undefined }
}

/** The trial with a step of 1/L, where one probe shows a slope. */
export function calibrated<V>(task: Task<V>, trial: Trial<V>): Trial<V> {
  const { oracle, F } = task
  const H = oracle.space
  const aim = H.combine(1, trial.x, -trial.step, trial.Fx)
  const y = oracle.resolvent(aim, trial.step)
  const inverseSlope = H.distance(y, trial.x) / H.distance(F(y), trial.Fx)
  const step =
    inverseSlope > 0 && inverseSlope < Infinity
      ? Math.min(inverseSlope, longestStep(task, trial))
      : trial.step / guessedMove
  return { ...trial, step, length: step * merit(trial), isGuess: false }
}

/** About 1/L near the trial. Where that already solves the task, F's scale shows only some way off. */
export function stepNear<V>(task: Task<V>, trial: Trial<V>): number {
  const { oracle } = task
  const { space: H, maps, project } = oracle
  const { x, Fx, size } = trial
  if (trial.length > 0) return calibrated(task, trial).step
  for (const y of [...maps.map(({ map }) => project(map(x))), project(H.scale(2, x)), nudged(oracle, x, size)]) {
    const step = H.distance(y, x) / H.distance(task.F(y), Fx)
    if (step > 0 && step < Infinity) return step
  }
  return 1
}
