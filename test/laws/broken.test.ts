import {
  ball,
  box,
  convexSet,
  demicontractive,
  euclidean,
  H10,
  halfSpace,
  L2,
  linearOperator,
  scaledSpace,
} from 'hilbert-ts'
import {
  checkAdjoint,
  checkDemicontractive,
  checkGradient,
  checkProjection,
  checkProx,
  elements,
} from 'hilbert-ts/laws'
import { describe, expect, test } from 'vitest'
import { dot } from '../generated/random.mjs'
import { normals } from '../support/noise.js'
import { expectBroken, expectSound, lawOf } from './support.js'

type Vector = Float64Array
const R3 = euclidean(3)
const weighted = euclidean(3, { weights: [1, 1.01, 1] })
const L = L2({ interval: [0, 1], nodes: 16 })

describe('projections', () => {
  const check = (definition: Parameters<typeof convexSet<Vector>>[1], H = R3) =>
    checkProjection(convexSet(H, definition), elements(H), { runs: 100 })
  const unit = ball(R3)
  const sobolev = H10({ interval: [0, 1], nodes: 8 })

  test.each<[string, string, Parameters<typeof check>]>([
    ['purity', 'it works in place', [{ project: (x) => Object.assign(x, unit.project(x)) }]],
    ['membership', 'it lands outside', [{ project: ball(R3, { radius: 1.00001 }).project, contains: unit.contains }]],
    ['membership', 'it divides 0 by 0', [{ project: (x) => R3.scale(Math.min(1, R3.norm(x)) / R3.norm(x), x) }]],
    ['idempotence', 'it goes half way', [{ project: (x) => R3.combine(0.5, x, 0.5, unit.project(x)) }]],
    [
      'members stay',
      'its ball is too small',
      [{ project: ball(R3, { radius: 0.9 }).project, contains: unit.contains }],
    ],
    ['variational characterisation', 'the metric is 1% off', [unit, weighted]],
    ['variational characterisation', 'it clips in H¹₀', [{ project: (x) => x.map((v) => Math.max(v, 0)) }, sobolev]],
    ['variational characterisation', 'it ignores the quadrature', [ball(euclidean(16)), L]],
    ['variational characterisation', 'the ball is tiny', [ball(R3, { radius: 1e-15 }), weighted]],
    ['variational characterisation', 'the ball is huge', [ball(R3, { radius: 1e15 }), scaledSpace(weighted, 1e-20)]],
    ['firm nonexpansiveness', 'the set is not convex', [{ project: (x) => x.map((v) => (v < 0 ? -1 : 1)) }]],
  ])('%s fails when %s', (name, _fault, args) => {
    expectBroken(check(...args), name)
  })

  test('the counterexample is one', () => {
    const { x, Px, y } = expectBroken(check(unit, weighted), 'variational characterisation')
    expect(unit.contains(y)).toBe(true)
    expect(weighted.inner(R3.subtract(x, Px), R3.subtract(y, Px))).toBeGreaterThan(0)
  })

  test('textbook formulas pass, though they cancel far from the set', () => {
    const a = R3.vector([0.3, -1.7, 0.9])
    const project = (x: Vector) => R3.combine(1, x, -(dot(a, x) - 0.7) / dot(a, a), a)
    expectSound(check({ project }))
    expectSound(check({ project, contains: (x) => Math.abs(dot(a, x) - 0.7) <= 1e-9 * (1 + R3.norm(x)) }))
    const centre = R3.vector([1e4, 0, 0])
    const toBall = (x: Vector) =>
      R3.combine(1, centre, Math.min(1, 1e4 / R3.distance(x, centre)), R3.subtract(x, centre))
    expectSound(check({ project: toBall }))
  })
})

describe('prox steps', () => {
  const value = (x: Vector) => x.reduce((sum, v) => sum + Math.abs(v), 0)
  const soft = (x: Vector, step: number) => x.map((v) => Math.sign(v) * Math.max(0, Math.abs(v) - step))
  const check = (prox: typeof soft, H = R3, g = value) => checkProx(H, { value: g, prox }, elements(H))

  test('sound ones pass: in any units, with cancellation, and with infinite values', () => {
    expectSound(check(soft))
    expectSound(
      check(
        (x, step) => soft(x, 1e20 * step),
        R3,
        (x) => 1e20 * value(x),
      ),
    )
    expectSound(
      check(
        (x, step) => R3.scale(1 / (1 + 2 * step), x),
        R3,
        (x) => 1 + dot(x, x) - 1,
      ),
    )
    expectSound(
      check(
        (x) => x.map((v) => Math.max(v, 0)),
        R3,
        (x) => (x.some((v) => v < 0) ? Infinity : 0),
      ),
    )
  })

  test('each law fails', () => {
    expectBroken(check(soft, weighted), 'optimality')
    expectBroken(
      check((x) => soft(x, 1)),
      'optimality',
    )
    expectBroken(
      check(soft, R3, () => Number.NaN),
      'optimality',
    )
    expectBroken(
      check((x, step) => x.map((v) => (Math.abs(v) > step ? v : 0))),
      'firm nonexpansiveness',
    )
    expectBroken(
      check((x, step) => Object.assign(x, soft(x, step))),
      'purity',
    )
  })
})

describe('adjoints', () => {
  const shift = (x: Vector) => x.map((_, i) => x[i - 1] ?? 0)
  const transpose = (y: Vector) => y.map((_, i) => y[i + 1] ?? 0)
  const check = (H: typeof R3, apply = shift, adjoint = transpose) =>
    checkAdjoint(linearOperator(H, { apply, adjoint }), elements(H), { runs: 50 })

  test('the transpose is the adjoint in ℝⁿ alone', () => {
    expectSound(check(scaledSpace(R3, 1e20)))
    for (const H of [euclidean(3, { weights: [1, 1 + 1e-6, 1] }), scaledSpace(L, 1e-20)])
      expectBroken(check(H), 'adjoint')
  })

  test('the other laws fail too', () => {
    expectBroken(
      check(R3, (x) => shift(x).map((v) => v + 1e-6)),
      'linearity',
    )
    expectBroken(
      check(R3, shift, (y) => y.copyWithin(0, 1)),
      'purity',
    )
  })
})

describe('gradients', () => {
  const value = (x: Vector) => dot(L.weights, x.map(Math.cosh))
  const gradient = (x: Vector) => x.map(Math.sinh)
  const check = (objective: { value: typeof value; gradient: typeof gradient }, H = L as typeof R3, options = {}) =>
    checkGradient(H, objective, elements(H), options)

  test('sound ones pass: with overflow, kinks, a large constant, fast waves, and a domain', () => {
    expectSound(check({ value, gradient }))
    expectSound(check({ value: (x) => 1e8 + value(x) - 1e8, gradient }))
    expectSound(check({ value: (x) => dot(x, x.map(Math.sign)), gradient: (x) => x.map(Math.sign) }, R3))
    expectSound(
      check({ value: (x) => Math.sin(200 * x[0]), gradient: (x) => R3.vector([200 * Math.cos(200 * x[0]), 0, 0]) }, R3),
    )
    const entropy = {
      value: (x: Vector) => dot(x, x.map(Math.log)),
      gradient: (x: Vector) => x.map((v) => 1 + Math.log(v)),
    }
    expectSound(check(entropy, R3, { set: box(R3, { lower: 0 }) }))
    expectBroken(check(entropy, R3), 'finite values')
  })

  test('partial derivatives are not the gradient of L², and nor is one that is 1e-5 off', () => {
    expectBroken(check({ value, gradient: (x) => gradient(x).map((v, i) => v * L.weights[i]) }), 'gradient')
    expectBroken(check({ value, gradient: (x) => L.scale(1 + 1e-5, gradient(x)) }), 'gradient')
    expectBroken(check({ value, gradient: () => L.zero }), 'gradient')
    expectBroken(check({ value, gradient: (x) => Object.assign(x, gradient(x)) }), 'purity')
  })
})

describe('demicontractive maps', () => {
  const check = (S: (x: Vector) => Vector, beta: number, H = R3, options = {}) =>
    checkDemicontractive(H, demicontractive(S, beta), elements(H), { runs: 60, ...options })

  test('x ↦ 3 − 2x needs β = 1/3', () => {
    const S = R3.pointwise((v) => 3 - 2 * v)
    expectSound(check(S, 1 / 3))
    expect(check(S, 0.9).beta).toBeCloseTo(1 / 3, 6)
    expectBroken(check(S, 0.333), 'demicontractivity')
  })

  test('sound maps pass: one that is not nonexpansive, a flat one, and a reflection', () => {
    expectSound(
      check(
        R3.pointwise((v) => (v === 0 ? 0 : (2 / 3) * v * Math.sin(1 / v))),
        0,
      ),
    )
    expectSound(
      check(
        R3.pointwise((v) => v - (v - 1) ** 3 / (1 + Math.abs(v - 1) ** 3)),
        0,
      ),
    )
    const { project } = halfSpace(R3, { normal: [1, 2, 3], offset: -1 })
    expectSound(check((x) => R3.combine(2, project(x), -1, x), 0))
  })

  test('a map that expands along one direction of 50 fails', () => {
    const [H, u] = [euclidean(50), normals(50, 1)]
    const report = check((x) => H.combine(0.5, x, (0.51 * dot(u, x)) / dot(u, u), u), 0.5, H)
    expectBroken(report, 'demicontractivity')
    expect(report.beta).toBeGreaterThan(1)
  })

  test('without a fixed point the law is untested, and the other laws fail where they should', () => {
    const drifting = check(
      R3.pointwise((v) => v + 1),
      0,
    )
    expect(drifting.ok).toBe(false)
    expect(lawOf(drifting, 'demicontractivity')).toMatchObject({
      status: 'untested',
      note: expect.stringContaining('no fixed point'),
    })
    expectBroken(
      check((x) => R3.scale(0.5, x), 0, R3, { fixedPoints: [R3.vector(1)] }),
      'fixed points',
    )
    expectBroken(check(R3.pointwise(Math.sqrt), 0), 'finite values')
    expectBroken(
      check((x) => x.reverse(), 0),
      'purity',
    )
  })
})
