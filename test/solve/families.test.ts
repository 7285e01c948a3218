import { expect, test } from 'vitest'
import { families } from '../generated/families.mjs'
import { judge } from '../generated/judge.mjs'
import { inUnits } from '../generated/units/law.mjs'

// The benchmark test/bench/robustness.mjs goes on from these seeds.
test.each([
  ['units', 150],
  ['tight', 40],
  ['published', 20, { maxIterations: 150 }],
  ['markets', 8],
  ['budgets', 20],
  ['vertices', 40],
  ['nearZero', 60],
  ['manySolutions', 30],
  ['fading', 20],
  ['limits', 30],
  ['nearest', 20],
  ['selection', 32],
  ['meshes', 12],
  ['vanishingWeights', 12],
])('the family %s keeps every promise on its first %i seeds', (family, count, limits = {}) => {
  const faults = Array.from({ length: count }, (_, seed) => {
    const trial = families[family](seed)
    const { fault } = judge(trial, limits)
    return fault ? [`${fault}: ${seed} ${trial.label}`] : []
  })
  expect(faults.flat()).toEqual([])
})

test('the judge sees an error of 1000 tolerances in the smallest unknown, a failure, and a solution where none is', () => {
  const seeds = Array.from({ length: 30 }, (_, seed) => inUnits(seed))
  const separate = seeds.filter(({ alone, solution }) => alone === solution.length)
  expect(separate.length).toBeGreaterThan(10)
  for (const { solution, space, errorOf } of separate) {
    const smallest = Math.min(...space.units)
    const moved = solution.map((v, i) => (space.units[i] === smallest ? v + 1e-5 * (v || smallest) : v))
    expect(errorOf(space.embed(moved))).toBeCloseTo(1e-5, 9)
  }
  const [trial] = seeds
  expect(judge({ ...trial, errorOf: () => 1e-5 }).fault).toBe('wrong')
  expect(judge({ ...trial, isUnsolvable: true }).fault).toBe('wrong')
  expect(judge(trial, { maxIterations: 0 }).fault).toBe('unsolved')
})
