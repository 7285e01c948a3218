// The limits and small helpers that the portable code shares.
import { checkpoint, type Int, type Ints, intRoom, type Reals, reals } from './language.js'

/** The most doubles in one factorisation: 2 GB, half of what WebAssembly can address. */
export const mostDoubles: Int = 1 << 28
/** √(mostDoubles / 2): a wider front would not fit beside its own factors. */
export const widestFront: Int = 11585
/** About a millisecond of scalar work. */
const stepsPerCheckpoint: Int = 1 << 19
/** What a short inner loop costs to set up, in passes through it. */
export const stepsPerCall: Int = 8

let steps: Int = 0

/** Counts passes through an inner loop, and calls `checkpoint` when it is due. */
export function spend(count: Int): void {
  steps += count
  if (steps < stepsPerCheckpoint) return
  steps = 0
  checkpoint()
}

export function smaller(a: Int, b: Int): Int {
  return a < b ? a : b
}

export function larger(a: Int, b: Int): Int {
  return a > b ? a : b
}

export function filled(length: Int, value: Int): Ints {
  return intRoom(length).fill(value, 0, length)
}

export function zeros(length: Int): Reals {
  return reals(length).fill(0, 0, length)
}

/** Turns the size of each list, given at `start[list + 1]`, into where the lists start. */
export function accumulate(start: Ints, lists: Int): void {
  for (let i = 0; i < lists; i++) start[i + 1] += start[i]
}

export function copyOf(source: Ints, length: Int): Ints {
  const copy = intRoom(length)
  for (let i = 0; i < length; i++) copy[i] = source[i]
  return copy
}
