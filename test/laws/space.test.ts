import fc from 'fast-check'
import { euclidean, H10, hilbertSpace, L2, type SpacePrimitives, withInnerProduct } from 'hilbert-ts'
import { checkSpace, elements, formatReport, testLaws } from 'hilbert-ts/laws'
import { describe, expect, test } from 'vitest'
import { seededRandom } from '../../src/linalg/random.js'
import { dot } from '../generated/random.mjs'
import { table } from '../support/lists.js'
import { normals } from '../support/noise.js'
import { kernelSpace, kernels, merged, type Terms, terms } from './kernel-spaces.js'
import { expectBroken, expectSound, lawOf } from './support.js'

const lists = (n: number): SpacePrimitives<number[]> => ({
  zero: new Array(n).fill(0),
  add: (x, y) => x.map((v, i) => v + y[i]),
  scale: (c, x) => x.map((v) => c * v),
  inner: dot,
})
const gram = (G: number[][]) => (x: number[], y: number[]) =>
  dot(
    x,
    G.map((row) => dot(row, y)),
  )
const listsOf = (entry: fc.Arbitrary<number>, n = 3) => fc.array(entry, { minLength: n, maxLength: n })
const doubles = (n = 3) => listsOf(fc.double({ min: -10, max: 10, noNaN: true }), n)
const R3 = lists(3)
const quick = { runs: 40 }

describe('one line makes tests of a suite', () => {
  testLaws(test, checkSpace(hilbertSpace(R3), doubles()))
})

describe('sound spaces raise no alarm', () => {
  test.each([1e-20, 1e20, 1e-150, 1e150])('an inner product scaled by %d', (factor) => {
    expectSound(checkSpace(hilbertSpace({ ...R3, inner: (x, y) => factor * dot(x, y) }), doubles(), quick))
  })

  test.each([
    ['every double, NaN and infinities among them', listsOf(fc.double())],
    ['integers', listsOf(fc.integer())],
    ['entries near 1e-200', listsOf(fc.integer({ min: -9, max: 9 }).map((k) => k * 1e-200))],
  ])('elements of %s', (_name, arbitrary) => expectSound(checkSpace(hilbertSpace(R3), arbitrary, quick)))

  test.each([6, 10, 16])('polynomials of %d terms, whose Gram matrix is that of Hilbert', (n) => {
    const H = hilbertSpace({ ...lists(n), inner: gram(table(n, (i, j) => 1 / (i + j + 1))) })
    expectSound(checkSpace(H, doubles(n), quick))
    expectSound(checkSpace(H, elements(H), quick))
  })

  test('weights from 1e-20 to 1e20, a nearly singular Gram matrix, and a fine mesh', () => {
    const nearly = table(2, (i, j) => (i === j ? 1 : 1 - 1e-12))
    for (const H of [
      euclidean(3, { weights: [1e-20, 1, 1e20] }),
      withInnerProduct(euclidean(2), { gram: nearly }),
      H10({ interval: [0, 1], nodes: 1000 }),
    ]) {
      expectSound(checkSpace(H, elements(H), { runs: 30 }))
    }
  })

  test('compositions under the geometry of Aitchison, whose zero is (⅓, ⅓, ⅓)', () => {
    const close = (x: number[]) => R3.scale(1 / (x[0] + x[1] + x[2]), x)
    const centred = (x: number[]) => x.map((v) => Math.log(v) - Math.log(x[0] * x[1] * x[2]) / 3)
    const H = hilbertSpace<number[]>({
      zero: close([1, 1, 1]),
      add: (x, y) => close(x.map((v, i) => v * y[i])),
      scale: (c, x) => close(x.map((v) => v ** c)),
      inner: (x, y) => dot(centred(x), centred(y)),
    })
    expectSound(checkSpace(H, listsOf(fc.double({ min: 0.01, max: 1, noNaN: true })).map(close)))
  })

  test('elements that are closures, maps, class instances, or numbers under another addition', () => {
    type F = (t: number) => number
    const functions = hilbertSpace<F>({
      zero: () => 0,
      add: (f, g) => (t) => f(t) + g(t),
      scale: (c, f) => (t) => c * f(t),
      inner: (f, g) => [0, 0.5, 1].reduce((sum, t) => sum + f(t) * g(t), 0),
    })
    expectSound(
      checkSpace(
        functions,
        doubles().map(
          ([a, b, c]): F =>
            (t) =>
              a + b * t + c * t * t,
        ),
        quick,
      ),
    )
    const sparse = hilbertSpace<Map<number, number>>({
      zero: new Map(),
      add: (x, y) => new Map([...x, ...y].map(([i]) => [i, (x.get(i) ?? 0) + (y.get(i) ?? 0)])),
      scale: (c, x) => new Map([...x].map(([i, v]) => [i, c * v])),
      inner: (x, y) => [...x].reduce((sum, [i, v]) => sum + v * (y.get(i) ?? 0), 0),
    })
    const entries = fc.array(fc.tuple(fc.nat(30), fc.integer({ min: -9, max: 9 })))
    expectSound(
      checkSpace(
        sparse,
        entries.map((each) => new Map(each)),
        quick,
      ),
    )
    class Hidden {
      readonly #value: number
      constructor(value: number) {
        this.#value = value
      }
      get value() {
        return this.#value
      }
    }
    const hidden = hilbertSpace<Hidden>({
      zero: new Hidden(0),
      add: (x, y) => new Hidden(x.value + y.value),
      scale: (c, x) => new Hidden(c * x.value),
      inner: (x, y) => x.value * y.value,
    })
    expectSound(
      checkSpace(
        hidden,
        fc.integer().map((k) => new Hidden(k)),
        quick,
      ),
    )
    const positive = hilbertSpace<number>({
      zero: 1,
      add: (x, y) => x * y,
      scale: (c, x) => x ** c,
      inner: (x, y) => Math.log(x) * Math.log(y),
    })
    expectSound(
      checkSpace(
        positive,
        fc.integer({ min: 1, max: 100 }).map((k) => k / 10),
      ),
    )
  })
})

describe('every law fails on a broken space', () => {
  const sound = hilbertSpace(R3)
  const scratch = [0, 0, 0]
  const broken: [string, object][] = [
    ['associativity', { add: (x: number[], y: number[]) => R3.scale(0.5, R3.add(x, y)) }],
    ['commutativity', { add: (x: number[], y: number[]) => R3.add(x, R3.scale(1.000001, y)) }],
    ['additive identity', { zero: [0, 1e-6, 0] }],
    ['additive inverse', { scale: (c: number, x: number[]) => R3.scale(Math.abs(c), x) }],
    ['scalar identity', { scale: (c: number, x: number[]) => [c * x[0], c * x[1], 0] }],
    ['scalar associativity', { scale: (c: number, x: number[]) => R3.scale(Math.round(c), x) }],
    ['distributivity over vectors', { scale: (c: number, x: number[]) => [c * x[0], c * x[1], c * Math.abs(x[2])] }],
    ['distributivity over scalars', { scale: (c: number, x: number[]) => R3.scale(c ** 3, x) }],
    ['symmetry', { inner: (x: number[], y: number[]) => dot(x, y) + 1e-6 * x[0] * y[1] }],
    ['additivity', { inner: (x: number[], y: number[]) => Math.abs(dot(x, y)) }],
    ['homogeneity', { inner: (x: number[], y: number[]) => dot(x, y) + 1e-12 }],
    ['Cauchy–Schwarz', { inner: gram(table(3, (i, j) => (i === j ? 1 : 2))) }],
    ['positive definiteness', { inner: (x: number[], y: number[]) => -dot(x, y) }],
    ['subtract', { subtract: (x: number[], y: number[]) => sound.subtract(y, x) }],
    ['combine', { combine: (a: number, x: number[], _b: number, y: number[]) => sound.combine(a, x, a, y) }],
    ['linearCombination', { linearCombination: (c: number[], v: number[][]) => sound.combine(c[0], v[0], c[1], v[1]) }],
    ['norm', { norm: (x: number[]) => Math.max(...x.map(Math.abs)) }],
    ['distance', { distance: (x: number[], y: number[]) => sound.distance(x, y) ** 2 }],
    ['group and equality', { equals: (x: number[], y: number[]) => x[0] === y[0] || x[0] * y[0] > 0 }],
    ['purity', { add: (x: number[], y: number[]) => Object.assign(x, R3.add(x, y)) }],
    ['purity', { scale: (c: number, x: number[]) => Object.assign(scratch, R3.scale(c, x)) }],
  ]

  test.each(broken)('%s', (name, fault) => {
    for (const factor of [1e-20, 1e20]) {
      const space = { ...hilbertSpace({ ...R3, zero: [0, 0, 0], ...fault }), ...fault }
      const { inner, norm, distance } = space
      const scaled = {
        ...space,
        inner: (x: number[], y: number[]) => factor * inner(x, y),
        norm: (x: number[]) => Math.sqrt(factor) * norm(x),
        distance: (x: number[], y: number[]) => Math.sqrt(factor) * distance(x, y),
      }
      expect(expectBroken(checkSpace(scaled, doubles(), quick), name)).toBeDefined()
    }
  })

  test('the list above covers every law', () => {
    expect(new Set(broken.map(([name]) => name))).toEqual(
      new Set(checkSpace(R3, doubles(), quick).laws.map((l) => l.name)),
    )
  })

  test.each([
    ['ignores one coordinate of 20', 20, (x: number[], y: number[]) => dot(x.with(7, 0), y)],
    [
      'is blind to constants',
      8,
      (x: number[], y: number[]) =>
        dot(...([x, y].map((v) => v.slice(1).map((e, i) => e - v[i])) as [number[], number[]])),
    ],
    ['has rank 2 of 3', 3, gram(table(3, (i, j) => 0.3 * (i + 1) * (j + 1) + 0.7 * Math.cos(i) * Math.cos(j)))],
    [
      'is negative along one direction of 50',
      50,
      (
        (u) => (x: number[], y: number[]) =>
          dot(x, y) - (1.001 * dot(u, x) * dot(u, y)) / dot(u, u)
      )(normals(50, 1)),
    ],
  ])('an inner product that %s', (_name, n, inner) => {
    const { x } = expectBroken<{ x: number[] }>(checkSpace({ ...lists(n), inner }, doubles(n)), 'positive definiteness')
    expect(inner(x, x)).toBeLessThan(1e-14 * dot(x, x))
  })

  test('NaN, an error, random results and single precision all fail', () => {
    const check = (fault: Partial<typeof R3>) => checkSpace({ ...R3, ...fault }, doubles(), quick)
    expect(lawOf(check({ inner: (x, y) => (x[0] > 5 ? Number.NaN : dot(x, y)) }), 'symmetry').worst).toBeNaN()
    expect(check({ inner: () => Number.NaN }).ok).toBe(false)
    expect(check({ add: (x, y) => R3.add(x, y).map((v, i) => (v * y[i]) / y[i]) }).ok).toBe(false)
    expect(formatReport(check({ add: () => JSON.parse('{') }))).toContain('a call threw SyntaxError')
    const random = seededRandom(1)
    expectBroken(check({ inner: (x, y) => dot(x, y) * (1 + 1e-4 * random()) }), 'symmetry')
    const single = { ...R3, add: (x: number[], y: number[]) => R3.add(x, y).map(Math.fround) }
    const ordinary = elements(single, { kinds: ['rough'] })
    expect(checkSpace(single, ordinary, quick).ok).toBe(false)
    expectSound(checkSpace(single, ordinary, { ...quick, tolerance: 1e-5 }))
  })
})

describe('sums of kernels, whose inner products cancel', () => {
  const real = fc.double({ min: -1, max: 1, noNaN: true })
  const anywhere = fc.array(fc.tuple(real, real), { maxLength: 3 })
  const repeating = fc.array(fc.tuple(fc.constantFrom(0, 0.1), fc.constantFrom(-0.3, 0.1, 0.2)), { maxLength: 3 })
  const joining = kernelSpace()
  const few = { runs: 12 }

  test.each<[string, SpacePrimitives<Terms>, fc.Arbitrary<Terms>]>([
    ['joined', joining, terms],
    ['joined, with centres that repeat', kernelSpace(kernels.Laplace), repeating],
    ['compressed', { ...kernelSpace(kernels.polynomial), compress: merged }, anywhere],
    ['merged', { ...kernelSpace(kernels.wide), add: (f, g) => merged([...f, ...g]) }, anywhere],
  ])('pass when %s', (_name, H, arbitrary) => expectSound(checkSpace(H, arbitrary, few)))

  test.each<[string, Partial<SpacePrimitives<Terms>>]>([
    ['commutativity', { add: (f, g) => [...f, ...joining.scale(1 + 1e-8, g)] }],
    ['symmetry', kernelSpace((a, b) => kernels.narrow(a, b + 1e-7))],
    ['positive definiteness', kernelSpace((a, b) => Number(Math.abs(a - b) < 0.9) - 0.5)],
    ['compression', { compress: (f, tolerance) => f.filter(([, v]) => Math.abs(v) > tolerance) }],
  ])('still fail %s', (name, fault) => void expectBroken(checkSpace({ ...joining, ...fault }, terms, quick), name))
})

test.each<[string, (x: number[]) => number[]]>([
  ['linear coordinates', ([a, b, c]) => [a, b, Math.abs(c)]],
  ['isometric coordinates', ([a, b, c]) => [a, b, 1.000001 * c]],
  ['complete coordinates', ([a, b]) => [a, b, 0]],
])('a space fails the law of %s', (name, to) => {
  const coordinates = { space: euclidean(3), to: (x: number[]) => new Float64Array(to(x)), from: Array.from }
  expectBroken(checkSpace({ ...R3, coordinates } as typeof R3, doubles(), { runs: 20 }), name)
})

describe('the report', () => {
  const skewed = hilbertSpace({ ...R3, inner: (x, y) => dot(x, y) + x[0] * y[1] })
  const integers = listsOf(fc.integer({ min: -1000, max: 1000 }))

  test('has a shrunk counterexample, and a seed that repeats it', () => {
    const report = checkSpace(skewed, integers, { seed: 42 })
    const { x, y } = expectBroken<Record<string, number[]>>(report, 'symmetry')
    expect([...x, ...y].filter((entry) => entry !== 0)).toHaveLength(2)
    expect(Math.hypot(...x, ...y)).toBeLessThan(10)
    expect(lawOf(report, 'symmetry').worst).toBeGreaterThan(0.5)
    expect(checkSpace(skewed, integers, { seed: lawOf(report, 'symmetry').seed })).toEqual(report)
    expect(formatReport(report)).toMatch(/FAILED +symmetry: .*\n +x = .*\n +y = .*\n +seed 42/)
  })

  test('says when a premise was never met, and calls a pass evidence', () => {
    const report = checkSpace(R3, fc.constant([0, 0, 0]), quick)
    expect(report.ok).toBe(false)
    expect(lawOf(report, 'positive definiteness')).toMatchObject({ status: 'untested', cases: 0 })
    expect(formatReport(checkSpace(R3, integers, quick))).toContain('evidence, not proof')
  })

  test('becomes tests that throw for the failed laws alone', () => {
    const failed: string[] = []
    const run = (name: string, body: () => void) => {
      try {
        body()
      } catch {
        failed.push(name)
      }
    }
    testLaws(run, checkSpace({ ...hilbertSpace(R3), norm: () => 1 }, integers, quick))
    expect(failed).toEqual(['norm: norm(x) = √⟨x,x⟩'])
  })

  test('a mistake in the call names the argument', () => {
    expect(() => checkSpace(R3, undefined as never)).toThrow('checkSpace: arbitrary')
    expect(() => checkSpace(R3, integers, { numRuns: 5 } as never)).toThrow('"numRuns"')
    expect(() => checkSpace(R3, integers, { runs: 0 })).toThrow('checkSpace: runs')
    expect(() => elements({ ...R3, zero: new Map() })).toThrow('write a generator')
  })
})

test('the generators give constant, smooth, rough and extreme elements', () => {
  const H = L2({ interval: [2, 5], nodes: 256 })
  const draw = (kind: 'constant' | 'smooth' | 'rough' | 'extreme') =>
    fc.sample(elements(H, { kinds: [kind], scale: 10 }), { seed: 1, numRuns: 60 })
  const jump = (x: Float64Array) => Math.max(...x.slice(1).map((v, i) => Math.abs(v - x[i])))
  expect(Math.max(...draw('constant').map(jump))).toBe(0)
  expect(Math.max(...draw('smooth').map(jump))).toBeLessThan(5)
  expect(Math.min(...draw('rough').map(jump))).toBeGreaterThan(20)
  const sizes = draw('extreme').flatMap((x) => [...x].map(Math.abs).filter(Boolean))
  expect(Math.max(...sizes)).toBeGreaterThan(1e17)
  expect(Math.min(...sizes)).toBeLessThan(1e-16)
})
