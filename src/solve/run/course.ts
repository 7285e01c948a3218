// The interface between the driver and a source of iterates.
import type { Vector } from '../../linalg/vector.js'
import type { PrimalDual } from '../../program/affine-inequality.js'
import type { Finding } from '../certificate/finding.js'

/** `idle` is a step whose smallness means nothing; `paused` lets the driver look at the clock within a long step. */
export type Outcome = 'moved' | 'idle' | 'paused' | 'stalled' | 'ran away' | 'refuted'

/** Evidence that there is no solution: a ray, or weights under which the explicit constraints contradict each other. */
export type Refutation<V> =
  { readonly ray: V; readonly weights?: undefined } | { readonly weights: Vector; readonly ray?: undefined }

/** Thrown from a checkpoint, to end a run in the midst of a step. */
export class Interruption extends Error {
  constructor(readonly status: 'time-limit' | 'interrupted') {
    super(status)
  }
}

export interface Notes {
  readonly warnings: string[]
  /** What a `solved` run adds to its message. */
  remark: string
}

export interface Candidate<V> {
  readonly x: V
  /** Whether `x` is known to lie in C. */
  readonly isFeasible: boolean
  /** `x` as a point of the explicit conditions, if it came with multipliers. */
  readonly hint?: PrimalDual
}

/** A method, or the search that `auto` makes. Its `x` is the latest iterate, and is valid until the next call of `advance`. */
export interface Course<V> extends Candidate<V> {
  readonly name: string

  /** ‖xₖ − xₖ₋₁‖; not finite if the step broke down. */
  readonly change: number

  /** An earlier point of C that looked better than `x`. */
  readonly best?: V
  /** What the outcome `refuted` rests on. */
  readonly refutation?: Refutation<V>
  /** A cheap guess at the relative residual. */
  readonly estimate: number
  readonly notes: Notes
  advance(k: number): Outcome
  /** Whether the certificate, which costs some evaluations, is worth computing now. */
  isCandidate(k: number): boolean
  /** False if the course sees no use in going on. */
  rejected(k: number, finding: Finding<V>): boolean
}
