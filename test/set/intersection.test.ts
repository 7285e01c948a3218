import {
  affineSubspace,
  ball,
  box,
  euclidean,
  frobenius,
  H10,
  halfSpace,
  hyperplane,
  intersection,
  L2,
  l1Ball,
  minimization,
  orthant,
  polyhedron,
  productSet,
  secondOrderCone,
  semidefiniteCone,
  sequenceSpace,
  simplex,
  solve,
  sublevelSet,
  translation,
  tupleSpace,
} from 'hilbert-ts'
import { describe, expect, it } from 'vitest'
import { watched } from '../../src/linalg/checkpoint.js'
import { openSet } from '../../src/set/convex-set.js'
import { openWorkspace, plainWorkspace } from '../../src/space/workspace.js'
import { byQuadprog } from '../generated/peers.mjs'
import { expectNear } from '../support/closeness.js'
import { table } from '../support/lists.js'
import { seededNoise } from '../support/noise.js'
import { expectEmpty, opaque, separableSet, sum } from './support.js'

const { noise, random } = seededNoise()

const R2 = euclidean(2)
const R5 = euclidean(5)
const squares = (H, center, radius) =>
  separableSet(
    H,
    (v, i) => (v - center[i]) ** 2,
    (v, i) => 2 * (v - center[i]),
    radius ** 2,
  )

describe('polyhedral pieces', () => {
  it('agree with quadprog in a space without coordinates', () => {
    const H = sequenceSpace()
    for (let trial = 0; trial < 20; trial++) {
      const normals = Array.from({ length: 2 + (trial % 7) }, () => [...noise(R5)])
      const offsets = normals.map(random)
      const z = [...noise(R5, 4)]
      const identity = table(5, (i, j) => Number(i === j))
      const wanted = byQuadprog({ H: identity, c: z.map((value) => -value), A: normals, b: offsets })
      const set = intersection(...normals.map((normal, j) => halfSpace(H, { normal, offset: offsets[j] })))
      expectNear(H, set.project([...z, 7]), [...wanted, 7], 1e-12)
    }
  })

  it('merge into one polyhedron', () => {
    const set = intersection(box(R2, { lower: -1, upper: 1 }), hyperplane(R2, { normal: [1, 1], offset: 1 }))
    expectNear(R2, set.project([-4, 1.4]), [0, 1])
    expect(set.constraints().A.rows).toBe(1)
  })
})

/** Sets that all pass through y, each with its outward normal there, so that y is the projection of y + Σ μ·normal. */
function through(H, y) {
  const scales = y.map(() => 1 + 9 * random())
  const smooth = (term, slope) => [separableSet(H, term, slope, sum(y, term)), H.riesz(y.map(slope))]
  const sphere = () => {
    const normal = noise(H)
    return [ball(H, { center: H.subtract(y, normal), radius: H.norm(normal) }), normal]
  }
  const normal = noise(H)
  return {
    ball: sphere(),
    secondBall: sphere(),
    ellipsoid: smooth(
      (v, i) => scales[i] * v * v,
      (v, i) => 2 * scales[i] * v,
    ),
    exponential: smooth(Math.exp, Math.exp),
    halfSpace: [halfSpace(H, { normal, offset: H.inner(normal, y) }), normal],
    box: [box(H, { lower: y.map((v, i) => (i % 3 ? v - 1 : v)) }), H.riesz(y.map((_, i) => (i % 3 ? 0 : -random())))],
    opaque: ((set, outward) => [opaque(set), outward])(...sphere()),
  }
}

describe.each([
  ['ℝ⁸', euclidean(8)],
  ['L²', L2({ interval: [0, 1], nodes: 64 })],
  ['H¹₀', H10({ interval: [0, 1], nodes: 9 })],
])('a projection built from its optimality conditions in %s', (_name, H) => {
  it.each([
    ['ball box'],
    ['ball secondBall halfSpace'],
    ['opaque halfSpace'],
    ['opaque box'],
    ['ellipsoid'],
    ['ellipsoid exponential box'],
    ['exponential ball halfSpace'],
    ['ellipsoid opaque ball'],
  ])('is found for %s, near and far, cold and warm', (names) => {
    const y = noise(H)
    const all = through(H, y)
    const pieces = names.split(' ').map((name) => all[name])
    const set = intersection(...pieces.map(([piece]) => piece))
    const work = openWorkspace(H)
    const warm = openSet(set, work)
    for (const distance of [1e-6, 1, 1e4, 1e17, 1]) {
      const z = pieces.reduce(
        (point, [, normal]) => H.combine(1, point, (distance * (0.5 + random())) / H.norm(normal), normal),
        y,
      )
      for (const found of [set.project(z), warm(z)]) {
        expectNear(H, found, y, 2e-12)
        expect(set.contains(found)).toBe(true)
      }
      work.recycle(undefined)
    }
  })
})

describe('harder sets', () => {
  const cone = sublevelSet(R5, {
    value: (x) => Math.hypot(...x.slice(0, 4)) - x[4],
    gradient: (x) => x.map((v, i) => (i < 4 ? v / Math.hypot(...x.slice(0, 4)) : -1)),
  })
  const corner = polyhedron(R5, { A: [[1, 1, 0, 0, 1]], b: -0.3 })

  it.each([
    ['kinks', separableSet(R5, Math.abs, Math.sign, 1), l1Ball(R5)],
    ['an apex', cone, secondOrderCone(R5)],
    ['a tiny sphere', squares(R5, R5.zero, 1e-17), ball(R5, { radius: 1e-17 })],
    ['a distant sphere', squares(R5, R5.vector(1e5), 1), ball(R5, { center: R5.vector(1e5) })],
    [
      'a hidden simplex',
      intersection(opaque(simplex(R5)), box(R5, { upper: 0.3 })),
      intersection(simplex(R5), box(R5, { upper: 0.3 })),
    ],
    ['a cut ℓ¹ ball', intersection(opaque(l1Ball(R5)), corner), intersection(l1Ball(R5), corner)],
  ])('%s: iteration agrees with the formula', (_name, set, exact) => {
    for (const scale of [1, 1, 1, 30, 30, 1e4, 1e17]) {
      const z = noise(R5, scale)
      expectNear(R5, set.project(z), exact.project(z), 1e-12)
    }
  })

  it('follows a curved ridge', () => {
    const set = separableSet(
      R5,
      (v) => v * v + Math.abs(v),
      (v) => 2 * v + Math.sign(v),
      2.75,
    )
    const y = R5.vector([1, -0.5, 0, 0, 0])
    for (const distance of [0.1, 30, 1e9]) {
      expectNear(R5, set.project(R5.combine(1, y, distance, R5.vector([3, -2, 0.5, -0.9, 0]))), y, 1e-12)
    }
  })

  it('keeps to the domain of a logarithm', () => {
    const hyperbola = separableSet(
      R2,
      (v) => -Math.log(v),
      (v) => -1 / v,
      0,
    )
    for (const set of [hyperbola, intersection(hyperbola, orthant(R2))]) {
      expectNear(R2, set.project([0.5 - 2e3, 2 - 0.5e3]), [0.5, 2], 1e-12)
    }
  })

  it('copes with a convex set whose function is not convex', () => {
    const product = sublevelSet(R2, { value: ([a, b]) => -a * b, gradient: ([a, b]) => [-b, -a], level: -4 })
    const set = intersection(product, orthant(R2))
    for (const mu of [0.1, 1, 10]) expectNear(R2, set.project([1 - 4 * mu, 4 - mu]), [1, 4], 1e-9)
  })

  it('says so where formulas only touch', () => {
    const set = intersection(squares(R2, [0, 0], 1), squares(R2, [2, 0], 1))
    expect(() => set.project([3, 4])).toThrow(expect.objectContaining({ reason: 'inexact' }))
  })

  it('works in a product space', () => {
    const H = tupleSpace(R2, sequenceSpace())
    const set = sublevelSet(H, { value: (x) => H.inner(x, x), gradient: (x) => H.scale(2, x), level: 25 })
    expectNear(
      H,
      set.project([
        [6, 0],
        [0, 0, 8],
      ]),
      [
        [3, 0],
        [0, 0, 4],
      ],
    )
  })

  it('gives the nearest correlation matrix of Higham (2002)', () => {
    const H = frobenius(3)
    const normals = [0, 4, 8].map((k) => H.zero.with(k, 1))
    const set = intersection(semidefiniteCone(H), affineSubspace(H, { normals, offsets: 1 }))
    const y = set.project([1, 1, 0, 1, 1, 1, 0, 1, 1])
    expectNear(H, y, [1, 0.7607, 0.1573, 0.7607, 1, 0.7607, 0.1573, 0.7607, 1], 3e-5)
    expect(set.contains(y)).toBe(true)
  })

  it('finds the one point where two balls touch', () => {
    expectNear(R2, intersection(ball(R2), ball(R2, { center: [2, 0] })).project([3, 4]), [1, 0])
  })

  it('lets the solver reach ten digits on curved constraints', () => {
    const set = intersection(squares(R2, [0, 0], 5), squares(R2, [6, 0], 5), orthant(R2))
    const problem = minimization(R2, { value: ([a, b]) => 0.1 * a - b, gradient: () => [0.1, -1] }, set)
    const { status, solution } = solve(problem, { tolerance: 1e-10 })
    expect(status).toBe('solved')
    expectNear(R2, solution, [3, 4], 1e-10)
  })
})

describe.each([
  ['ℝ²', R2],
  ['ℝ⁴⁰⁰', euclidean(400)],
])('an empty intersection in %s', (_name, H) => {
  const at = (t) => H.zero.with(0, t)
  const beyond = (t) => halfSpace(H, { normal: at(-1), offset: -t })

  describe.each([1, 1e-3])('with a gap of %f', (gap) => {
    it.each([
      ['two half-spaces', [halfSpace(H, { normal: at(1), offset: 1 }), beyond(1 + gap)]],
      ['two boxes', [box(H, { upper: 1 }), box(H, { lower: 1 + gap })]],
      ['two balls', [ball(H), ball(H, { center: at(2 + gap) })]],
      ['a ball and a half-space', [ball(H), beyond(1 + gap)]],
      ['a black box and a half-space', [opaque(ball(H)), beyond(1 + gap)]],
      ['two black boxes', [opaque(ball(H)), opaque(beyond(1 + gap))]],
      ['two formulas', [squares(H, at(0), 1), squares(H, at(2 + gap), 1)]],
      ['a formula and a box', [squares(H, at(-1 - gap), 1), orthant(H)]],
      [
        'one formula',
        [
          separableSet(
            H,
            (v) => (v - 1) ** 2,
            (v) => 2 * (v - 1),
            -gap,
          ),
        ],
      ],
    ])('is reported for %s', (_kind, sets) => {
      for (const z of [H.zero, noise(H, 10)]) expectEmpty(() => intersection(...sets).project(z))
    })
  })
})

describe('a set is called empty only on evidence', () => {
  const H = euclidean(2)
  const reasonOf = (set) => {
    try {
      return set.contains(set.project(H.vector([0, 5])), 1e-9) ? 'member' : 'wrong'
    } catch (error) {
      return error.reason
    }
  }
  const above = opaque(halfSpace(H, { normal: [0, -1], offset: -1 }))
  const below = (tilt) => halfSpace(H, { normal: [-tilt, 1] })

  it.each([1e-4, 1e-6, 1e-8, 1e-11])('a wedge of angle %s has members far away', (tilt) => {
    for (const plane of [below(tilt), opaque(below(tilt))])
      expect(reasonOf(intersection(above, plane))).toMatch(/member|inexact/)
  })

  it('parallel planes, and discs that are apart, have none', () => {
    const [disc, other] = [0, 2.1].map((at) => ball(H, { center: [at, 0] }))
    const sets = [
      intersection(above, below(0)),
      intersection(above, opaque(below(0))),
      intersection(opaque(disc), opaque(other)),
      intersection(opaque(disc), halfSpace(H, { normal: [1, 0], offset: -1 - 1e-9 })),
    ]
    expect(sets.map(reasonOf)).toEqual(['empty', 'empty', 'empty', 'empty'])
  })
})

it('an iterative projection can be cut short, and used again', () => {
  const H = euclidean(2)
  const set = intersection(opaque(ball(H)), opaque(ball(H, { center: [1, 0] })))
  const project = openSet(set, plainWorkspace(H))
  const stop = () => {
    throw new Error('stop')
  }
  expect(() => watched(stop, () => project(H.vector([0.5, 5])))).toThrow('stop')
  expectNear(H, project(H.vector([0.5, 5])), [0.5, Math.sqrt(0.75)], 1e-12)
})

it('a copy of a set with a projection of its own keeps that within other sets', () => {
  const { project, contains } = ball(R2, { radius: 2 })
  const copy = { ...ball(R2), project, contains }
  expectNear(R2, intersection(copy, orthant(R2)).project([5, -1]), [2, 0], 1e-12)
  expectNear(R2, translation(copy, [1, 0]).project([5, 0]), [3, 0])
  expect([...productSet(R2, [copy]).project([0, 4])]).toEqual([0, 2])
})
