// Parameters that may depend on the iteration, checked term by term.
import { requireBetween, requirePositive } from '../argument/checks.js'

/** A parameter: a constant, or a function of the iteration k, counted from 0. */
export type Sequence = number | ((k: number) => number)

/** `check` builds the term's name, so a term that `isSurelyValid` is spared it. */
function checkedSequence(
  name: string,
  sequence: Sequence,
  isSurelyValid: (value: number) => boolean,
  check: (name: string, value: number) => unknown,
): (k: number) => number {
  if (typeof sequence !== 'function') {
    check(name, sequence)
    return () => sequence
  }
  return (k) => {
    const value = sequence(k)
    if (!isSurelyValid(value)) check(`${name} at k = ${k}`, value)
    return value
  }
}

export function stepSequence(name: string, sequence: Sequence | undefined): ((k: number) => number) | undefined {
  if (sequence === undefined) return undefined
  return checkedSequence(`${name}: step`, sequence, (value) => value > 0 && value < Infinity, requirePositive)
}

/** A sequence whose terms lie between `low` and `high`. `ends` says which of those they may equal. */
export function sequenceBetween(
  name: string,
  sequence: Sequence,
  low: number,
  high: number,
  ends: '()' | '[)' | '[]',
): (k: number) => number {
  const check = (what: string, value: number): number => requireBetween(what, value, low, high, ends)
  return checkedSequence(name, sequence, (value) => value > low && value < high, check)
}

/** Halpern's weights. The default has the best known rate for a nonexpansive map. */
export function alphaSequence(name: string, sequence: Sequence = (k) => 1 / (k + 2)): (k: number) => number {
  return sequenceBetween(`${name}: alpha`, sequence, 0, 1, '[]')
}
