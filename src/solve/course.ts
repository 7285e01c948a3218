import type { Certificate } from './certificate/certificate.js'

/** `idle` is a step whose smallness means nothing; `paused` lets the driver look at the clock within a long step. */
export type Outcome = 'moved' | 'idle' | 'paused' | 'stalled' | 'diverged'

/** A source of iterates, as the driver sees it: a method, or the search that `auto` makes. */
export interface Course<V> {
  readonly name: string
  /** The latest iterate. It is valid until the next call of `advance`. */
  readonly x: V
  /** ‖xₖ − xₖ₋₁‖; not finite if the step broke down. */
  readonly change: number
  /** Whether `x` is known to lie in C. */
  readonly isFeasible: boolean
  /** An earlier point of C that looked better than `x`. */
  readonly best?: V
  /** A cheap guess at the relative residual. */
  readonly estimate: number
  readonly warnings: readonly string[]
  /** What a `solved` run adds to its message. */
  readonly remark: string
  advance(k: number): Outcome
  /** Whether the certificate, which costs a few evaluations, is worth computing now. */
  isCandidate(k: number): boolean
  rejected(k: number, certificate: Certificate): void
}
