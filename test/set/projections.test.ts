import {
  affineSubspace,
  ball,
  box,
  euclidean,
  frobenius,
  H1,
  halfSpace,
  hyperplane,
  intersection,
  L2,
  l1Ball,
  orthant,
  productSet,
  secondOrderCone,
  semidefiniteCone,
  sequenceSpace,
  simplex,
  slab,
  structSpace,
  translation,
  withInnerProduct,
} from 'hilbert-ts'
import { EigenvalueDecomposition, Matrix } from 'ml-matrix'
import { describe, expect, it } from 'vitest'
import { constrainedSet } from '../../src/set/polyhedron.js'
import { expectNear } from '../support/closeness.js'
import { seededNoise } from '../support/noise.js'
import { expectEmpty, separableSet } from './support.js'

const { noise } = seededNoise()

const R2 = euclidean(2)
const R3 = euclidean(3)
const W = euclidean(3, { weights: [1, 2, 2] })
const L = L2({ interval: [0, 1], breakpoints: [0.5] })
const spaces = {
  euclidean: R3,
  weighted: W,
  gram: withInnerProduct(R3, {
    gram: [
      [2, 1, 0],
      [1, 2, 1],
      [0, 1, 2],
    ],
  }),
}

describe('closed forms', () => {
  it.each([
    ['ball', ball(R2, { center: [1, 1], radius: 5 }), [7, 9], [4, 5]],
    ['point', ball(R2, { center: [1, 1], radius: 0 }), [7, 9], [1, 1]],
    ['half-space', halfSpace(W, { normal: [1, 0.5, 0.5], offset: 1 }), [1, 1, 1], [0, 0.5, 0.5]],
    ['hyperplane', hyperplane(R2, { normal: [1e-200, 1e-200], offset: 2e-200 }), [0, 0], [1, 1]],
    ['slab', slab(R2, { normal: [0, 2], lower: 2, upper: 4 }), [5, -1], [5, 1]],
    ['box', box(R3, { lower: [0, -Infinity, 1], upper: 2 }), [-1, -1e17, 3], [0, -1e17, 2]],
    ['simplex', simplex(R3), [1, 0.5, -1], [0.75, 0.25, 0]],
    ['far simplex', simplex(R3), [1e17, 1e17, 1e-17], [0.5, 0.5, 0]],
    ['density', simplex(L, { total: 1 / 8 }), L.sample((t) => t), L.sample((t) => Math.max(0, t - 0.5))],
    ['ℓ¹ ball', l1Ball(R3, { radius: 2 }), [3, -2, 0.5], [1.5, -0.5, 0]],
    ['ℓ¹ ball in L²', l1Ball(L, { radius: 1 / 8 }), L.sample((t) => -t), L.sample((t) => Math.min(0, 0.5 - t))],
    ['cone', secondOrderCone(R3), [3, 4, 1], [1.8, 2.4, 3]],
    ['polar of a cone', secondOrderCone(R3), [3, 4, -6], [0, 0, 0]],
    ['narrow cone', secondOrderCone(R2, { axis: [2, 0], slope: 0.75 }), [0, 5], [2.4, 1.8]],
    [
      'line by normals',
      affineSubspace(R3, {
        normals: [
          [1, -1, 0],
          [0, 1, -1],
          [1, 0, -1],
        ],
      }),
      [1, 2, 6],
      [3, 3, 3],
    ],
    [
      'line by direction',
      affineSubspace(R3, {
        point: [1, 0, 0],
        directions: [
          [0, 1, 1],
          [0, 2, 2],
        ],
      }),
      [5, 1, 3],
      [1, 2, 2],
    ],
    ['translation', translation(l1Ball(R2), [10, 0]), [13, 1], [11, 0]],
    ['two simplices', productSet(euclidean(5), [simplex(R2), simplex(R3)]), [1, 1, 5, 0, 0], [0.5, 0.5, 1, 0, 0]],
    ['ℓ² ball', ball(sequenceSpace(), { center: [0, 0, 2] }), [0, 0, 2, 0, 3], [0, 0, 2, 0, 1]],
  ])('%s', (_name, set, x, expected) => {
    expectNear(set.space, set.project(x), expected)
  })

  it('projects a record part by part', () => {
    const H = structSpace({ u: R2, v: R3 })
    const set = productSet(H, { u: ball(R2), v: orthant(R3) })
    expectNear(H, set.project({ u: [0, 3], v: [1, -1, 2] }), { u: [0, 1], v: [1, 0, 2] })
    expect(set.contains({ u: [0, 1.001], v: [1, 0, 2] })).toBe(false)
  })

  it.each([1, 2, 7, 60])('clips the eigenvalues of a %i-row matrix as another library does', (n) => {
    const H = frobenius(n)
    for (const x of [noise(H), noise(H, 1e150), H.vector(1), H.vector(-1), H.zero]) {
      const unit = H.norm(x) || 1
      const X = new Matrix(H.toRows(x)).div(unit)
      const { eigenvectorMatrix: Q, realEigenvalues } = new EigenvalueDecomposition(X.add(X.transpose()).div(2))
      const clipped = Q.mmul(Matrix.diag(realEigenvalues.map((value) => Math.max(0, value)))).mmul(Q.transpose())
      expect(H.distance(semidefiniteCone(H).project(x), H.fromRows(clipped.mul(unit).to2DArray()))).toBeLessThan(
        1e-13 * unit,
      )
    }
  })
})

describe.each(Object.entries(spaces))('in a %s space', (kind, H) => {
  const polyhedra = {
    halfSpace: halfSpace(H, { normal: [1, 1, 1] }),
    hyperplane: hyperplane(H, { normal: [1, 2, 3], offset: 0.1 }),
    slab: slab(H, { normal: [1, 1, 1], lower: -1e-17, upper: 1 }),
    box: box(H, { lower: -1, upper: [1e-17, 1, 1e17] }),
    orthant: orthant(H),
    simplex: simplex(H),
    normals: affineSubspace(H, {
      normals: [
        [1, 1, 1],
        [1, 0, 2],
      ],
      offsets: [1, 2],
    }),
    directions: affineSubspace(H, { point: [1, 2, 3], directions: [[1, 0.3, 2]] }),
    wedge: intersection(halfSpace(H, { normal: [1, 1, 1] }), halfSpace(H, { normal: [1, -2, 0], offset: 1 })),
    movedSimplex: translation(simplex(H), [1, 2, 3]),
    movedPlane: translation(hyperplane(H, { normal: [1, 2, 3] }), [1, 2, 3]),
  }
  const ellipsoid = separableSet(
    H,
    (v, i) => (i + 1) * v * v,
    (v, i) => 2 * (i + 1) * v,
    1,
  )
  const curved = {
    ball: ball(H, { center: [1, 2, 3] }),
    tinyBall: ball(H, { radius: 1e-17 }),
    cone: secondOrderCone(H, { axis: [1, 1, 1] }),
    ellipsoid,
    movedEllipsoid: translation(ellipsoid, [1, 2, 3]),
    cap: intersection(ball(H), halfSpace(H, { normal: [1, 0, 0], offset: -0.5 })),
    ...(kind !== 'gram' && { l1Ball: l1Ball(H) }),
  }
  const sizes = [0, 1, -3, 1e17, -1e17, 1e-17]
  const extremes = sizes.flatMap((a) => sizes.flatMap((b) => sizes.map((c) => H.vector([a, b, c]))))

  it.each(Object.entries({ ...polyhedra, ...curved }))(
    '%s holds what it projects, and leaves it there',
    (_name, set) => {
      for (const x of [...extremes, noise(H), noise(H, 1e17)]) {
        const y = set.project(x)
        expect(set.contains(y), `${x}`).toBe(true)
        expect(H.distance(set.project(y), y), `${x}`).toBeLessThanOrEqual(1e-14 * H.norm(y))
      }
      expect(set.contains(new Float64Array(3).fill(Number.NaN))).toBe(false)
    },
  )

  it.each(Object.entries(polyhedra))('%s offers constraints with the same projection', (_name, set) => {
    for (let k = 0; k < 10; k++) {
      const x = noise(H, 3)
      expect(H.distance(set.project(x), constrainedSet(H, set.constraints()).project(x))).toBeLessThan(1e-13)
    }
  })
})

describe('refusals', () => {
  it.each([
    [() => ball({ radius: 1 }), /ball: H must be a space/],
    [() => ball(R2, { radius: -1 }), /ball: radius/],
    [() => ball(R2, { centre: [0, 0] }), /unknown option "centre"/],
    [() => halfSpace(R2, { normal: [1] }), /halfSpace: normal must be a list of 2/],
    [() => slab(R2, { normal: [1, 1], lower: 2, upper: 1 }), /slab: lower/],
    [() => box(R2, { lower: [0, 2], upper: 1 }), /lower\[1\] is 2, above upper\[1\]/],
    [() => box(R2, { lower: [0, Number.NaN] }), /box: lower\[1\]/],
    [() => orthant(sequenceSpace()), /orthant needs a space of coordinates/],
    [() => l1Ball(H1({ interval: [0, 1] })), /does not couple coordinates/],
    [() => secondOrderCone(W), /give an axis/],
    [() => semidefiniteCone(frobenius(2, 3)), /square matrices/],
    [() => productSet(W, [ball(R2), ball(euclidean(1))]), /inner product/],
    [() => productSet(R3, [ball(R2)]), /3 coordinates in all, but have 2/],
    [() => intersection(ball(R3), ball(W)), /another space/],
    [() => intersection([ball(R3)]), /must be a set/],
  ])('mistake %#', (make, message) => {
    expect(make).toThrow(message)
  })

  it('reads a zero normal as all or nothing', () => {
    expectNear(R2, halfSpace(R2, { normal: [0, 0], offset: 1 }).project([5, 6]), [5, 6], 0)
    expectEmpty(() => halfSpace(R2, { normal: [0, 0], offset: -1 }).project([5, 6]))
  })
})

it('a bare number is not taken for the options', () => {
  expect(() => ball(euclidean(2), 2)).toThrow('ball: the options must be an object with some of center, radius')
})
