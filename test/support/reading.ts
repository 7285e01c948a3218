// Reading problem files and formulas.
import { readProblem } from 'hilbert-ts/file'
import { orThrow } from 'hilbert-ts/symbolic'
import { expect } from 'vitest'

export const read = (source, options = {}) => orThrow(readProblem(source, options))

/** The message of a result that must be a refusal. */
export function refusal(result): string {
  expect(result._tag).toBe('Left')
  return result.left.message
}
