// One small problem, and plain arithmetic for writing a method's steps out.
import * as h from 'hilbert-ts'
import { take } from '../support/lists.js'

/** A monotone, nonlinear and unsymmetric F on a box that binds, with the arithmetic of a textbook for checking steps. */
export const H = h.euclidean(3)
export const F = ([a, b, c]) => [2 * a + b - 4 + Math.atan(a), -a + b + c + 3, -b + 1.5 * c - 1]
export const P = (x) => x.map((value) => Math.min(1, Math.max(-1, value)))
export const problem = h.variationalInequality(H, F, h.box(H, { lower: -1, upper: 1 }))
export const [start, previous] = [
  [-2, 0.5, 3],
  [-1, 2, 2.5],
]

/** ax + by + …, from a, x, b, y, … */
export function sum(...terms) {
  return terms[1].map((_, i) => terms.reduce((total, a, j) => (j % 2 ? total : total + a * terms[j + 1][i]), 0))
}
export const minus = (x, y) => sum(1, x, -1, y)
export const distance = (x, y) => Math.hypot(...minus([...x], y))

/** The largest distance between the method's first iterates and those of `next`, which is called with n = 1, 2, … */
export function gapTo(method, next, on = problem) {
  let [before, x] = [previous, start]
  const gaps = take(h.iterate(on, method, start, previous), 13).map((state, k) => {
    const gap = distance(state.x, x)
    ;[before, x] = [x, next(x, before, k + 1)]
    return gap
  })
  return Math.max(...gaps)
}
