import { expect, test } from 'vitest'
import { Arena } from '../../src/linalg/kernel/arena.js'
import { kernelBackend, plainHeap, simdHeap } from '../../src/linalg/kernel/heap.js'
import { PlainVectors } from '../../src/linalg/kernel/vectors.js'
import { draws } from '../generated/random.mjs'

test('the SIMD kernels and the plain ones give the same bits, at every remainder of the block sizes', () => {
  expect(kernelBackend()).toBe('simd')
  const r = draws(1)
  const contents = r.list(4000)
  for (let rows = 0; rows < 10; rows++) {
    for (let n = 0; n < 14; n++) {
      const [simd, plain] = [simdHeap(4000), plainHeap(4000)].map(({ data, kernels }) => {
        data.set(contents)
        data[0] = kernels.dot(n, 1, 50)
        kernels.axpy(n, 0.3, 101, 150)
        kernels.rotate(n, 0.6, 0.8, 201, 250)
        kernels.gemv(rows, n, 301, 17, 600, 651)
        kernels.gemvTransposed(rows, n, -0.7, 701, 15, 1000, 1051)
        kernels.gemvAbsolute(rows, n, 301, 600, 671)
        kernels.raise(n, 0.9, 701, 1021)
        kernels.subtractProduct(rows, n, 7, 1101, 9, 1400, 19, 2001, 21)
        return Buffer.from(data.slice().buffer)
      })
      expect(simd.equals(plain)).toBe(true)
    }
  }
})

test.each([5, 24, 25, 26, 27, 1000])(
  'an arena of length %i gives the bits of plain loops, also once it is full',
  (n) => {
    const r = draws(n)
    const [x, y, z, w] = [r.normal, r.normal, r.normal, () => r.uniform(1, 2)].map((entry) =>
      Float64Array.from(r.list(n, entry)),
    )
    for (const weights of [undefined, w]) {
      const arena = Arena.open(n, weights)
      const [resident, plain] = [arena, new PlainVectors(n, weights)].map((vectors) =>
        r.list(100, () => {
          const sum = vectors.combine(0.3, vectors.scale(2, x), -1.7, y)
          const mixed = vectors.linearCombination([1, 2, 3, 4, 5], [sum, y, z, sum, vectors.clamp(sum, -0.5, 1)])
          return [mixed, vectors.inner(mixed, z), vectors.squaredDistance(sum, mixed)]
        }),
      )
      expect(resident).toEqual(plain)
      arena.recycle({ nested: [resident[3]] })
      for (let i = 0; i < 300; i++) arena.allocate().fill(0)
      expect(resident[3]).toEqual(plain[3])
      expect(resident[4]).not.toEqual(plain[4])
      arena.close()
    }
  },
)
