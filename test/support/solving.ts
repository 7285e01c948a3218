// Stating and solving problems, and judging their answers.
import * as h from 'hilbert-ts'
import { expect } from 'vitest'
import { worstError } from '../generated/judge.mjs'
import { read } from './reading.js'

export function solveText(text: string, options = {}) {
  const { problem, start } = read(text)
  return h.solve(problem, { start, ...options })
}

/** A file that must be solved: the result, and the `file` as it was read. */
export function solvedFile(source, readOptions = {}, solveOptions = {}) {
  const file = read(source, readOptions)
  const result = h.solve(file.problem, { start: file.start, ...solveOptions })
  expect(result.status, result.message).toBe('solved')
  return { ...result, file }
}

/** The problem whose solution is the projection of the target. */
export const nearestTo = (H, target, set?) => h.variationalInequality(H, (x) => H.subtract(x, target), set)

/** A variational inequality in ℝⁿ. */
export function inequality(n: number, F, setOf = h.wholeSpace) {
  const H = h.euclidean(n)
  return h.variationalInequality(H, F, setOf(H))
}

/** Each unknown is right to 100 tolerances of its own size, or of 1 where it is 0. */
export function expectSolved({ status, solution }, wanted: number[], tolerance = 1e-8) {
  expect(status).toBe('solved')
  const ones = wanted.map(() => 1)
  expect(worstError(solution, wanted, ones)).toBeLessThanOrEqual(100 * tolerance)
}

/** The run may give up, but claims neither a wrong answer nor that there is none. */
export function expectHonest(result, wanted: number[], tolerance = 1e-8) {
  if (result.status === 'solved') expectSolved(result, wanted, tolerance)
  else expect(['stalled', 'iteration-limit', 'time-limit']).toContain(result.status)
}
