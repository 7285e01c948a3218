// What the test behind `solved` says of a point.
import type { Ground, Objection, Verdict } from './verdict.js'

/** The test that every `solved` point has passed. */
export interface Certificate {
  readonly ok: boolean
  /** The largest relative residual found: that of the prox step, of a fixed-point map, or of a row against its terms. */
  readonly residual: number
  /** The λ of the prox residual. */
  readonly step: number
  /** The first test that failed. */
  readonly objection?: Objection
  /** The part of the problem that objects, if it is the selection or a split condition. */
  readonly unmet?: 'selection' | 'split'
  /** The estimated error of the worst unknown, against its own size; null where none can be had. */
  readonly errorEstimate?: number | null
}

/** A certificate as a run sees it. */
export interface Ruling extends Omit<Certificate, 'objection' | 'unmet'> {
  readonly objection?: Ground
}

/** A certificate, and what else was learnt on the way. */
export interface Finding<V> extends Pick<Verdict<V>, 'witness' | 'multipliers' | 'unsettled' | 'isOnKink'> {
  readonly certificate: Ruling
}

export interface Judged<V> extends Finding<V> {
  readonly x: V
}

export const unjudged: Finding<never> = {
  certificate: { ok: false, residual: Infinity, step: 0, objection: 'undefined', errorEstimate: null },
}

export function findingOf<V>(
  { objection, error, rows: _rows, isOpen: _isOpen, ...learnt }: Verdict<V>,
  residual: number,
  step = 0,
): Finding<V> {
  const outcome = objection ? { objection, errorEstimate: null } : { errorEstimate: error }
  return { ...learnt, certificate: { ok: !objection, residual: residual >= 0 ? residual : Infinity, step, ...outcome } }
}

/** The same certificate, overruled by a later test. */
export function refused(ruling: Ruling, objection: Ground, residual: number = ruling.residual): Ruling {
  return { ...ruling, ok: false, residual, objection, errorEstimate: null }
}
