// Comparing numbers, lists and elements with what they should be.
import { expect } from 'vitest'

/** Matchers for a list whose entries are right to so many decimal places. */
export const near = (values: ArrayLike<number>, digits = 7) =>
  Array.from(values, (value) => expect.closeTo(value, digits))

/** The largest difference between two entries. */
export const gap = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  Math.max(0, ...Array.from(a, (value, i) => Math.abs(value - b[i])))

/** Entry by entry, relative to the larger of its size and 1. */
export function expectClose(actual, expected, tolerance = 1e-12) {
  expect(actual.length).toBe(expected.length)
  const errors = Array.from(expected, (value: number, k) => Math.abs(actual[k] - value) / Math.max(1, Math.abs(value)))
  expect(errors.reduce((a, b) => Math.max(a, b), 0)).toBeLessThanOrEqual(tolerance)
}

/** In the norm of H, relative to that of the expected element. */
export function expectNear(H, actual, expected, tolerance = 1e-13) {
  const wanted = H.vector?.(expected) ?? expected
  expect(H.distance(actual, wanted)).toBeLessThanOrEqual(tolerance * (H.norm(wanted) || 1))
}

/** Partial derivatives by fourth-order central differences. */
export function differences(f, x, h = 1e-3) {
  const at = (k, step) => f(x.map((value, j) => (j === k ? value + step : value)))
  return x.map((_, k) => (8 * (at(k, h) - at(k, -h)) - (at(k, 2 * h) - at(k, -2 * h))) / (12 * h))
}
