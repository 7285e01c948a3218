// Sets that show less of their structure than the built-in ones.
import { convexSet, ProjectionError, sublevelSet } from 'hilbert-ts'
import { expect } from 'vitest'

export const sum = (x, term) => x.reduce((total, value, i) => total + term(value, i), 0)

/** The same set, with its structure hidden. */
export const opaque = (set) => convexSet(set.space, { project: set.project })

/** {x : Σ term(xᵢ, i) ≤ level} */
export const separableSet = (H, term, slope, level) =>
  sublevelSet(H, { value: (x) => sum(x, term), gradient: (x) => H.riesz(x.map(slope)), level })

export function expectEmpty(project) {
  expect(project).toThrow(ProjectionError)
  expect(project).toThrow(expect.objectContaining({ reason: 'empty' }))
}
