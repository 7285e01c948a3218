import * as h from 'hilbert-ts'
import { inverse, Matrix } from 'ml-matrix'
import { describe, expect, test } from 'vitest'
import { times } from '../generated/random.mjs'
import { take } from '../support/lists.js'
import { expectHonest, expectSolved } from '../support/solving.js'

const [R1, R2, R3] = [1, 2, 3].map((n) => h.euclidean(n))
/** Of (a, b) ↦ (−b, a), which is no subdifferential. */
const rotation = ([a, b], l) => [(a + l * b) / (1 + l * l), (b - l * a) / (1 + l * l)]
/** Of x ↦ slopes · (x − zero), entry by entry. */
const springs = (slopes, zero) => (z, l) => z.map((entry, j) => (entry + l * slopes[j] * zero[j]) / (1 + l * slopes[j]))
const pull = ([a, b]) => [a - 1, b - 3]

// a − b = 1 and a + b = 3. With a ≤ 1.5, the second row gives b = 1.5.
const one = h.monotoneInclusion(R2, { operator: pull, resolvents: [rotation] })
const two = h.monotoneInclusion(R2, { resolvents: [rotation, springs([1, 1], [1, 3])] })
const capped = h.box(R2, { upper: [1.5, 9] }).project
const three = h.monotoneInclusion(R2, { operator: pull, resolvents: [rotation, capped] })

describe('auto', () => {
  test.each([
    [1, 1],
    [1e-12, 1e6],
    [1e12, 1e-6],
    [1e-20, 1e-9],
  ])('solves each form, with forces of %d and unknowns of %d', (force, unit) => {
    const operator = (x) => pull(R2.scale(1 / unit, x)).map((row) => force * row)
    const [A, B, cap, free] = [rotation, springs([1, 1], [1, 3]), capped, springs([1, 4], [2, 1])].map(
      (J) => (z, l) => R2.scale(unit, R2.vector(J(R2.scale(1 / unit, z), (l * force) / unit))),
    )
    for (const [terms, wanted] of [
      [{ resolvents: [free] }, [2, 1]],
      [{ operator, resolvents: [A] }, [2, 1]],
      [{ resolvents: [A, B] }, [2, 1]],
      [{ operator, resolvents: [A, cap] }, [1.5, 1.5]],
      [{ operator, resolvents: [cap, A] }, [1.5, 1.5]],
    ]) {
      const [problem, solution] = [h.monotoneInclusion(R2, terms), wanted.map((entry) => unit * entry)]
      expectSolved(h.solve(problem), solution)
      expect(h.certify(problem, solution).ok).toBe(true)
      expect(h.certify(problem, [solution[0], solution[1] * (1 + 1e-5)]).ok).toBe(false)
    }
  })

  test('takes a resolvent that solves with a singular matrix, and throws at long steps', () => {
    const singular = (z, l) =>
      times(
        inverse(Matrix.ones(3, 3).mul(l).add(Matrix.eye(3))).to2DArray(),
        z.map((entry) => entry + 3 * l),
      )
    const plane = h.monotoneInclusion(R3, { resolvents: [singular] })
    expectSolved(h.solve(plane, { start: [5, 2, 2], nearest: true }), [3, 0, 0])
    const held = h.monotoneInclusion(R3, { operator: ([a, b]) => [a - 2, b - 4, 0], resolvents: [singular] })
    expectSolved(h.solve(held), [2, 4, -3])
  })

  test('with a selection, and with a map', () => {
    const sets = h.monotoneInclusion(R2, { resolvents: [h.ball(R2).project, h.box(R2, { upper: [0.6, 9] }).project] })
    expectSolved(h.solve(h.withSelection(sets, ([a, b]) => [a - 4, b - 3])), [0.6, 0.8])
    const level = h.demicontractive(([a]) => [a, 0.8])
    const { status, solution } = h.solve(h.withFixedPoints(sets, [level]), { start: [3, 3] })
    expect(status).toBe('solved')
    expect(solution[1]).toBeCloseTo(0.8, 7)
    expect(Math.abs(solution[0])).toBeLessThan(0.6 + 1e-7)
  })

  test('in L² and in a space without coordinates', () => {
    const H = h.L2({ interval: [0, 1], nodes: 64 })
    const wave = H.sample((t) => 3 * Math.sin(6 * t))
    const resolvents = [h.l1Penalty(H).prox, h.orthant(H).project]
    const shrunk = h.solve(h.monotoneInclusion(H, { operator: (x) => H.subtract(x, wave), resolvents }))
    expect(shrunk.status).toBe('solved')
    expect(
      H.distance(
        shrunk.solution,
        wave.map((value) => Math.max(0, value - 1)),
      ),
    ).toBeLessThan(1e-7)
    const S = h.sequenceSpace()
    const terms = {
      operator: (x) => S.subtract(x, [6, 8]),
      resolvents: [(z, l) => S.scale(1 / (1 + l), z), h.ball(S).project],
    }
    expectSolved(h.solve(h.monotoneInclusion(S, terms)), [0.6, 0.8])
  })
})

describe('solved is never a lie', () => {
  test.each([1e-6, 1e-12, 1e-20])('where one unknown is held %d times as softly', (softness) => {
    const soft = springs([1, softness], [1, 2])
    for (const terms of [
      { resolvents: [soft] },
      { operator: ([a]) => [a - 1, 0], resolvents: [soft] },
      { operator: ([a, b]) => [a - 1, softness * (b - 2)], resolvents: [soft] },
      { resolvents: [springs([1, softness], [1, 1]), springs([1, softness], [1, 3])] },
      { operator: ([a, b]) => [a - 1, softness * (b - 1)], resolvents: [(z) => z, springs([1, softness], [1, 3])] },
    ]) {
      const problem = h.monotoneInclusion(R2, terms)
      expectHonest(h.solve(problem, { start: [5, 5], maxIterations: 300 }), [1, 2])
      expect(h.certify(problem, [1, 1]).ok).toBe(false)
    }
  })

  test('where there is no solution', () => {
    const apart = [0, 3].map((a) => h.ball(R2, { center: [a, 0] }).project)
    const constant = ([a, b], l) => [a - l, b]
    for (const resolvents of [apart, [constant], [constant, (z) => z]])
      expect(h.solve(h.monotoneInclusion(R2, { resolvents }), { maxIterations: 500 }).status).not.toBe('solved')
  })

  test('nor is diverged, where B stops what F pushes', () => {
    const far = h.monotoneInclusion(R1, { operator: () => [-1], resolvents: [h.box(R1, { upper: 1e9 }).project] })
    expectSolved(h.solve(far), [1e9])
  })
})

describe('the methods', () => {
  test.each(['forward-backward', 'tseng', 'extragradient', 'proximal-point', 'douglas-rachford'])(
    '%s solves an inclusion with one resolvent',
    (method) => expectSolved(h.solve(one, { method }), [2, 1]),
  )

  test('only douglas-rachford takes two', () => {
    expectSolved(h.solve(two, { method: 'douglas-rachford' }), [2, 1])
    expectSolved(h.solve(three, { method: 'douglas-rachford' }), [1.5, 1.5])
    expect(() => h.solve(two, { method: 'tseng' })).toThrow(/resolvent of A \+ B.*use one of auto, douglas-rachford/)
  })

  test('proximal-point takes the resolvent, given or found', () => {
    const given = h.monotoneInclusion(R2, { resolvents: [rotation] })
    const found = h.variationalInequality(R2, ([a, b]) => [-b, a])
    const wanted = rotation(rotation([3, 1], 2), 7)
    for (const problem of [given, found]) {
      const [, , { x }] = take(h.iterate(problem, h.proximalPoint({ step: (k) => [2, 7][k] }), [3, 1]), 3)
      expect(R2.distance(x, R2.vector(wanted))).toBeLessThan(1e-13)
    }
  })

  test('douglas-rachford makes the steps of Lions and Mercier', () => {
    const inequality = h.variationalInequality(R2, ([a, b]) => [-b, a], h.box(R2, { upper: [1.5, 9] }))
    for (const problem of [h.monotoneInclusion(R2, { resolvents: [rotation, capped] }), inequality]) {
      let z = R2.vector([4, 2])
      for (const { x } of take(h.iterate(problem, h.douglasRachford({ step: 0.7 }), z), 6).slice(1)) {
        const shadow = capped(z)
        z = R2.add(z, R2.subtract(R2.vector(rotation(R2.combine(2, shadow, -1, z), 0.7)), shadow))
        expect(R2.distance(x, capped(z))).toBeLessThan(1e-13)
      }
    }
  })

  test('an inner solve that fails ends the run, and says why', () => {
    const result = h.solve(
      h.variationalInequality(R1, ([a]) => [1 - 3 * a]),
      { method: h.proximalPoint({ step: 1 }) },
    )
    expect(result.status).toBe('stalled')
    expect(result.message).toMatch(/inner solve/)
  })

  test("a caller's own reaches each resolvent", () => {
    const step = ({ space: H, resolvents: [A, B] }, { z }) => {
      const x = B(z, 1)
      return { x, z: H.combine(1, z, 1.5, H.subtract(A(H.combine(2, x, -1, z), 1), x)) }
    }
    expectSolved(h.solve(two, { method: { name: 'relaxed', initial: ({ start: x }) => ({ x, z: x }), step } }), [2, 1])
  })
})

test.each([
  [() => h.monotoneInclusion(R2, { resolvents: [] }), /one or two functions/],
  [() => h.monotoneInclusion(R2, { resolvents: [rotation, 3] }), /resolvents\[1\] must be a function/],
  [() => h.monotoneInclusion(R2, { resolvents: [rotation], set: h.ball(R2) }), /unknown option "set"/],
  [() => h.withPenalty(one, h.l1Penalty(R2)), /as one of its resolvents/],
  [() => h.solve(h.monotoneInclusion(R2, { resolvents: [() => [1]] })), /resolvents\[0\] must be a list of 2/],
])('a mistake in the call is named: %#', (call, message) => expect(call).toThrow(message))
