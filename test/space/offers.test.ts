import * as lib from 'hilbert-ts'
import { describe, expect, it, vi as mocks } from 'vitest'
import { near } from '../support/closeness.js'

const { box, convexSet, euclidean, hilbertSpace, solve, withConstraints, withCoordinates } = lib
const vi = lib.variationalInequality

describe("a caller's coordinates", () => {
  const series = lib.sequenceSpace()
  const padded = (x) => [0, 1, 2].map((k) => x[k] ?? 0)
  const offer = { space: euclidean(3), to: padded, from: (v) => [...v] }
  const F = (x) => padded(x).map((value, k) => 10 ** (3 * k) * (value - 2 + k * k))

  it('give boxes, and the steps of the bare space', () => {
    const [H, R3] = [withCoordinates(series, offer), euclidean(3)]
    const [own, bare] = [H, R3].map((K) => solve(vi(K, F, lib.orthant(K))))
    expect([own.status, own.solution, own.evaluations]).toEqual(['solved', near([2, 1, 0]), bare.evaluations])
    expect(() => lib.orthant(series)).toThrow(/needs a space of coordinates/)
  })

  it.each([
    [{ space: euclidean(3, { weights: [1, 1, 1.0001] }) }, /must have the inner product of H/],
    [{ from: (v) => [...v].reverse() }, /to must undo from/],
    [{ to: (x) => padded(x).map(Math.cbrt), from: (v) => [...v].map((c) => c ** 3) }, /to must be linear/],
    [{ to: () => [1] }, /to\(x\) must be a list of 3/],
  ])('are refused if they are wrong: %j', (change, message) => {
    expect(() => withCoordinates(series, { ...offer, ...change })).toThrow(message)
  })

  it('are refused when F leaves them', () => {
    const H = withCoordinates(series, offer)
    expect(() => solve(vi(H, (x) => H.subtract(x, [1, 1, 1, 0.01])))).toThrow(/leave out part of an element/)
  })
})

describe("a caller's constraints", () => {
  const n = 60
  const H = euclidean(n)
  const F = (u) => u.map((v, i) => (2 * v - (u[i - 1] ?? 0) - (u[i + 1] ?? 0)) * (n + 1) ** 2 - 8)
  const below = (top) => convexSet(H, { project: (x) => x.map((value) => Math.min(value, top)) })

  it('make a set as quick as a built-in one, also inside a product', () => {
    const [built, offered] = [box(H, { upper: 0.8 }), withConstraints(below(0.8), box(H, { upper: 0.8 }))]
    const [bare, own] = [built, offered].map((set) => solve(vi(H, F, set)))
    const K = lib.tupleSpace(H)
    const inside = solve(vi(K, ([u]) => [F(u)], lib.productSet(K, [offered])))
    expect([own.status, inside.status, ...own.solution]).toEqual(['solved', 'solved', ...near(bare.solution)])
    expect(Math.max(own.evaluations, inside.evaluations)).toBeLessThan(1.5 * bare.evaluations)
  })

  it('are refused where they are too tight or too loose', () => {
    expect(() => withConstraints(below(0.8), box(H, { upper: 0.7 }))).toThrow(/a member of the set fails/)
    expect(() => withConstraints(below(0.8), below(0.8))).toThrow(/must be explicit/)
    const loose = withConstraints(below(0.8), box(H, { upper: 0.9 }))
    expect(() => solve(vi(H, F, loose), { maxIterations: 50 })).toThrow(/meets the constraints lies outside/)
  })

  it('give no false solved where they differ only far from the origin', () => {
    const R = euclidean(1)
    const own = convexSet(R, { project: ([x]) => R.vector(Math.min(x, 2e6)) })
    const problem = vi(R, ([x]) => [x - 3e6], withConstraints(own, box(R, { upper: 1e6 })))
    expect(() => solve(problem, { maxIterations: 200 })).toThrow(/a member of the set fails/)
    expect(lib.certify(problem, [2e6 - 1e5]).ok).toBe(false)
  })
})

describe('elements that grow', () => {
  /** A clock that advances a microsecond for each unit of work that is reported to it. */
  function clock() {
    let work = 0
    mocks.spyOn(performance, 'now').mockImplementation(() => work / 1000)
    return (units) => {
      work += units
    }
  }
  const kernel = (a, b) => Math.exp(-((a - b) ** 2))
  const valueAt = (f, t) => f.reduce((sum, [centre, c]) => sum + c * kernel(centre, t), 0)
  const merged = (f) => [...f.reduce((all, [centre, c]) => all.set(centre, (all.get(centre) ?? 0) + c), new Map())]
  const expansions = (compress, spend = (_) => {}) =>
    hilbertSpace({
      zero: [],
      add: (f, g) => [...f, ...g],
      scale: (c, f) => f.map(([centre, v]) => [centre, c * v]),
      inner: (f, g) => {
        spend(f.length * g.length)
        return f.reduce((sum, [centre, c]) => sum + c * valueAt(g, centre), 0)
      },
      compress,
    })
  const data = [0, 1, 2.5].map((t) => [t, Math.sin(t) + 1])
  /** Kernel ridge regression, whose solution has f(tᵢ) + cᵢ/10 = yᵢ. */
  const ridge = (H) => (f) =>
    H.add(
      H.scale(0.1, f),
      data.map(([t, y]) => [t, valueAt(f, t) - y]),
    )
  const misfit = (f) => Math.max(...merged(f).map(([t, c]) => Math.abs(valueAt(f, t) + c / 10 - Math.sin(t) - 1)))

  it('stay short under a compression, in a product too, and for Algorithm 3.2', () => {
    const H = expansions(merged)
    const { status, solution } = solve(vi(H, ridge(H)))
    expect([status, solution.length, misfit(solution)]).toEqual(['solved', 3, expect.closeTo(0, 7)])
    const K = lib.structSpace({ f: lib.scaledSpace(H, 1) })
    const halpern = solve(
      vi(K, ({ f }) => ({ f: ridge(H)(f) })),
      { method: 'halpern-subgradient', tolerance: 1e-2 },
    )
    expect([halpern.status, halpern.solution.f.length, misfit(halpern.solution.f)]).toEqual([
      'solved',
      3,
      expect.closeTo(0, 0),
    ])
  })

  it('have the norm 0 where their terms cancel', () => {
    expect(
      expansions(undefined).norm([
        [0, 0.2],
        [0, -0.2],
      ]),
    ).toBe(0)
  })

  it('overrule a compression that loses too much', () => {
    const H = hilbertSpace({ ...lib.sequenceSpace(), compress: (x) => x.slice(0, 5) })
    // xₖ = 4⁻ᵏ
    const { status, solution } = solve(vi(H, (x) => H.subtract(x, [1, ...x.map((value) => value / 4)])))
    expect([status, solution[8] * 4 ** 8]).toEqual(['solved', expect.closeTo(1, 2)])
  })

  it.each(['auto', 'halpern-subgradient'])('end a run of %s with the reason, if there is none', (method) => {
    const H = expansions(undefined, clock())
    const { status, message } = solve(vi(H, ridge(H)), { method })
    expect([status, message]).toEqual(['stalled', expect.stringMatching(/grow with every step.*compress/)])
  })

  it('are seen in the values of F, and on the stack', () => {
    const [spend, series] = [clock(), lib.sequenceSpace()]
    const doubling = (x) => {
      spend(x.length ** 2)
      return series.subtract(
        x,
        [1, ...x, ...x].map((value) => Math.sin(value) / 2),
      )
    }
    expect(solve(vi(series, doubling)).message).toMatch(/grow with every step, and one operation/)
    const closures = hilbertSpace({
      zero: () => 0,
      add: (f, g) => (t) => f(t) + g(t),
      scale: (c, f) => (t) => c * f(t),
      inner: (f, g) => f(0) * g(0),
    })
    const deep = Array.from({ length: 1e5 }).reduce((f) => closures.scale(1, f), Math.cos)
    expect(solve(vi(closures, (f) => closures.subtract(f, deep))).message).toMatch(/overflowed the stack/)
  })
})
