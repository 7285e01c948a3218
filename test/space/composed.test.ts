import * as lib from 'hilbert-ts'
import { checkAdjoint, checkProjection, checkSpace, elements } from 'hilbert-ts/laws'
import { orThrow, parseElement, parseGame, parseObjective, parseOperator, parseSet } from 'hilbert-ts/symbolic'
import { describe, expect, it } from 'vitest'
import { near } from '../support/closeness.js'
import { nearestTo } from '../support/solving.js'

const { ball, box, euclidean, halfSpace, intersection, L2, orthant, pointwiseSet, polyhedron, solve, structSpace } = lib
const vi = lib.variationalInequality
const few = { runs: 15 }

describe('a composed space is as good as the bare one', () => {
  const [R2, R3, R5] = [2, 3, 5].map((n) => euclidean(n))
  const H = structSpace({ u: R2, v: R3 })
  const { to, from } = H.coordinates
  const matrix = [0, 1, 2, 3, 4].map((i) => [0, 1, 2, 3, 4].map((j) => (i === j ? 3 + i : (i - j) / 3)))
  const offset = [-9, 4, -7, 1, -2]
  const cubic = (x) => x.map((value, i) => value ** 3 + value + offset[i])
  const slopes = (x) => Array.from(x, (value, i) => Array.from(x, (_, j) => (i === j ? 3 * value ** 2 + 1 : 0)))
  const A = [[1, 1, 1, 1, 1]]
  /** Each states one problem in K, whose elements `wrap` makes from lists and `flat` turns back. */
  const problems = {
    'a matrix on a polyhedron': (K, wrap) =>
      vi(
        K,
        lib.affineOperator(K, { matrix, offset: wrap(offset) }),
        intersection(orthant(K), polyhedron(K, { A, b: 2 })),
      ),
    'a Jacobian on a simplex': (K, wrap, flat) =>
      vi(
        K,
        lib.withDerivative((x) => wrap(cubic(flat(x))), { matrix: (x) => slopes(flat(x)) }),
        lib.simplex(K),
      ),
    'a weak form in an ℓ¹ ball': (K, wrap) =>
      vi(K, lib.weakOperator(K, lib.affineOperator(K, { matrix, offset: wrap(offset) })), lib.l1Ball(K)),
    'a callback with a penalty': (K, wrap, flat) =>
      lib.withPenalty(
        vi(K, (x) => wrap(cubic(flat(x))), box(K, { upper: 1 })),
        lib.l1Penalty(K, { weight: 1.5 }),
      ),
    'a composed penalty': (K, wrap) =>
      lib.withPenalty(
        nearestTo(K, wrap(offset)),
        lib.composedPenalty(lib.huberPenalty(K), lib.matrixOperator(K, { matrix })),
      ),
    'a quadratic bifunction': (K, wrap) =>
      lib.equilibrium(K, lib.quadraticBifunction(K, { P: matrix, Q: slopes(R5.zero), q: wrap(offset) }), orthant(K)),
    'a sum of operators on a line': (K, wrap) =>
      vi(
        K,
        lib.operatorSum(lib.matrixOperator(K, { matrix }), lib.identityOperator(K)),
        lib.affineSubspace(K, { point: wrap(offset), directions: [wrap(A[0])] }),
      ),
    'a formula with kinks': (K) =>
      lib.minimization(
        K,
        orThrow(parseObjective(K, 'sum((x - i)^2) + 3 abs(x[1] - x[4])')),
        orThrow(parseSet(K, 'x[5] <= 2')),
      ),
    'an inclusion': (K, wrap, flat) =>
      lib.monotoneInclusion(K, { operator: (x) => wrap(cubic(flat(x))), resolvents: [orthant(K).project] }),
    'split feasibility': (K) =>
      lib.splitFeasibility(K, [{ A: lib.matrixOperator(K, { matrix, codomain: R5 }), Q: box(R5, { lower: 1 }) }]),
    equations: (K, wrap, flat) => lib.equations(K, (x) => wrap(cubic(flat(x)).reverse()), box(K, { lower: -5 })),
  }

  it.each(Object.keys(problems))('%s takes the same steps', (name) => {
    for (const options of [{}, { method: 'halpern-subgradient', iterations: 20 }]) {
      const bare = solve(
        problems[name](R5, R5.vector, (x) => x),
        options,
      )
      const composed = solve(problems[name](H, from, to), options)
      expect(bare.status).toBe(options.method ? 'stopped' : 'solved')
      expect([composed.status, composed.evaluations]).toEqual([bare.status, bare.evaluations])
      expect([...to(composed.solution)]).toEqual(near(bare.solution, 11))
    }
  })

  it('selects among the solutions', () => {
    const plane = lib.hyperplane(H, { normal: from(A[0]), offset: 2 })
    const problem = lib.withSelection(
      vi(H, () => H.zero, plane),
      (x) => H.subtract(x, from(offset)),
    )
    expect([...to(solve(problem).solution)]).toEqual(
      near(
        offset.map((value) => value + 3),
        5,
      ),
    )
  })

  it('takes bounds, weights and factors by part', () => {
    const K = structSpace({ a: lib.scaledSpace(H, 4), b: lib.powerSpace(euclidean(1), 2) })
    const x = K.coordinates.from([-1, -2, -3, 4, 5, 6, 7])
    const flat = (y) => [...K.coordinates.to(y)]
    const set = box(K, { lower: { a: { u: 0 } }, upper: { a: { v: [0, 1, Infinity] }, b: [undefined, 2] } })
    expect(flat(set.project(x))).toEqual([0, 0, -3, 1, 5, 6, 2])
    expect(flat(lib.l1Penalty(K, { weight: { a: { v: 4 } } }).prox(x, 1))).toEqual([-1, -2, -2, 3, 4, 6, 7])
    expect(flat(lib.multiplicationOperator(K, { factor: { b: 0 } })(x))).toEqual([-1, -2, -3, 4, 5, 0, 0])
    expect(checkProjection(intersection(set, lib.l1Ball(K)), elements(K), few).ok).toBe(true)
    expect(
      checkAdjoint(lib.matrixOperator(H, { matrix: [...matrix, ...A, ...A], codomain: K }), elements(H), few).ok,
    ).toBe(true)
  })

  it('does not mistake one order of the parts for another', () => {
    const swapped = structSpace({ v: R3, u: R2 })
    const { solution } = solve(nearestTo(swapped, from([-1, -1, -1, -1, -1]), box(H, { lower: { u: 0 } })))
    expect([...to(solution)]).toEqual(near([0, 0, -1, -1, -1]))
    const first = lib.multiplicationOperator(H, { factor: { u: 2 } })
    const sum = lib.operatorSum(first, lib.multiplicationOperator(swapped, { factor: { u: 5 } }))
    expect([...to(sum(from([1, 1, 1, 1, 1])))]).toEqual([7, 7, 2, 2, 2])
  })

  it("shows a caller's own method and measure the elements, and keeps what F returns", () => {
    const out = H.scale(1, H.zero)
    const F = (x) => {
      for (const key of ['u', 'v']) out[key].set(x[key].map((value) => value - 1))
      return out
    }
    const method = {
      name: 'own',
      initial: ({ start }) => ({ x: start }),
      step: ({ operator }, { x }) => {
        const Fx = operator(x)
        operator(H.scale(2, x))
        return { x: H.combine(1, x, -0.5, Fx) }
      },
    }
    for (const options of [{ method }, {}]) {
      const { status, solution, measure } = solve(vi(H, F), { ...options, measure: (x) => x.v[2] })
      expect([status, solution.u[0], measure]).toEqual(['solved', ...near([1, 1], 6)])
    }
  })

  it('keeps sample and evaluate, or the parts, under another inner product', () => {
    const L = L2({ interval: [0, 1], nodes: 16 })
    const K = lib.withInnerProduct(L, { operator: lib.multiplicationOperator(L, { factor: (t) => t }) })
    const x = K.sample((t) => t)
    expect([K.norm(x), K.evaluate(x, 0.3)]).toEqual(near([0.5, 0.3], 13))
    const gram = slopes(R5.zero)
    gram[0][2] = gram[2][0] = 0.5
    const coupled = lib.withInnerProduct(H, { gram })
    expect([...to(box(coupled, { lower: { u: 0 } }).project(from([-2, 0, 0, 0, 0])))]).toEqual(near([0, 0, -1, 0, 0]))
    expect(checkSpace(coupled, elements(H), few).ok).toBe(true)
  })

  it.each([
    [() => box(H, { lower: { w: 0 } }), /box: lower: "w" is no part; the parts are u, v/],
    [() => box(H, { lower: { u: [1] } }), /box: lower\[u\] must be a list of 2/],
    [() => box(H, { lower: { v: 2 }, upper: 1 }), /lower of v\[0\] is 2, above upper/],
    [() => orthant(lib.tupleSpace(R2, lib.sequenceSpace())), /orthant needs a space of coordinates/],
    [() => solve(vi(H, ({ u }) => ({ u }))), /the value of F must be an object with the keys u, v/],
  ])('refuses %s', (mistake, message) => {
    expect(mistake).toThrow(message)
  })
})

describe('several functions', () => {
  const L = L2({ interval: [0, 1], nodes: 48, breakpoints: [0.2, 0.5] })
  const H = structSpace({ u: L, v: L })
  const R2 = euclidean(2)
  const target = { u: L.sample((t) => 3 * t), v: L.sample((t) => 4 * t) }
  const at = (x, t) => [L.evaluate(x.u, t), L.evaluate(x.v, t)]
  const triangle = intersection(orthant(R2), halfSpace(R2, { normal: [1, 1], offset: 1.4 }))

  it.each([
    ['a disc', () => pointwiseSet(H, ball(R2)), [0.6, 0.8]],
    ['a disc by its projection', () => pointwiseSet(H, lib.convexSet(R2, { project: ball(R2).project })), [0.6, 0.8]],
    ['a disc by a formula', () => orThrow(parseSet(H, 'u^2 + v^2 <= 1')), [0.6, 0.8]],
    ['a triangle', () => pointwiseSet(H, triangle), [0.3, 1.1]],
  ])('are held in %s at each point', (_, make, wanted) => {
    const set = make()
    const { status, solution } = solve(nearestTo(H, target, set))
    expect([status, ...at(solution, 0.1), ...at(solution, 0.8)]).toEqual(['solved', ...near([0.3, 0.4, ...wanted])])
    expect(H.distance(set.project(target), solution)).toBeLessThan(1e-7)
    const halpern = solve(nearestTo(H, target, set), { method: 'halpern-subgradient', iterations: 40 })
    expect(H.distance(halpern.solution, solution)).toBeLessThan(0.1)
  })

  it('are projected in the norm of the space, however it weighs or couples them', () => {
    const S = lib.H1({ interval: [0, 1], nodes: 5 })
    const short = L2({ interval: [0, 1], nodes: 5 })
    const uneven = L2({ interval: [0, 1], nodes: 5, weight: (t) => 1 + t })
    for (const parts of [
      [short, lib.scaledSpace(short, 9)],
      [short, uneven],
      [S, S],
      [short, euclidean(1), short],
    ]) {
      const K = lib.tupleSpace(...parts)
      for (const set of [ball(R2), triangle])
        expect(checkProjection(pointwiseSet(K, set), elements(K), { runs: 1 }).ok).toBe(true)
    }
  })

  it('are coupled through an integral too, and each constraint is reported', () => {
    // Without the cap, u = v = t − 1/4 would pass ½ in sum; the multiplier of the integral is then 0.
    const both = { u: L.sample((t) => t), v: L.sample((t) => t) }
    const capped = pointwiseSet(H, halfSpace(R2, { normal: [1, 1], offset: 0.5 }))
    const budget = halfSpace(H, { normal: { u: L.vector(1), v: L.vector(1) }, offset: 0.25 })
    const { status, solution, constraints } = solve(nearestTo(H, both, intersection(capped, budget)))
    expect([status, ...at(solution, 0.1), ...at(solution, 0.8)]).toEqual([
      'solved',
      ...near([-0.15, -0.15, 0.25, 0.25]),
    ])
    expect(constraints.at(-1).multiplier).toBeCloseTo(0.25, 7)
    expect(constraints[47].constraint).toMatch(/<= 0.5 at 0.99/)
    expect(constraints[47].multiplier / L.weights[47]).toBeCloseTo(L.nodes[47] - 0.5, 7)
  })

  it('are the variables of formulas, beside numbers in any order', () => {
    const K = structSpace({ level: euclidean(1), u: L, p: R2, v: L })
    const objective = orThrow(
      parseObjective(K, 'integral((u - level)^2 + (v - t u)^2) + (level - 2)^2 + sum((p - [3, 4])^2)'),
    )
    const { status, solution } = solve(lib.minimization(K, objective, orThrow(parseSet(K, ['p[2] <= level']))))
    expect([status, solution.level[0], ...solution.p, ...at(solution, 0.5)]).toEqual([
      'solved',
      ...near([3, 3, 3, 3, 1.5]),
    ])
    const F = orThrow(parseOperator(K, { u: 'u - t', v: 'v - level * u', p: 'p', level: 'level - integral(u)' }))
    expect(at(solve(vi(K, F)).solution, 0.8)).toEqual(near([0.8, 0.4]))
    expect(orThrow(parseElement(K, { level: 1, u: 't', p: [5, 6], v: 0 })).p).toEqual(R2.vector([5, 6]))
    expect(parseOperator(K, { u: 'u' }).left.message).toMatch(/level.*needs a formula/)
    expect(parseOperator(K, { w: 'u' }).left.message).toMatch(/"w" is no variable/)
  })

  it('names the parts of a tuple, plays a game, and differentiates in H¹₀', () => {
    const pair = lib.powerSpace(euclidean(1), 2)
    const players = [
      { controls: 'x1', cost: 'x1 * (x1 + x2 - 9)' },
      { controls: 'x2', cost: 'x2 * (x1 + x2 - 6)' },
    ]
    expect(solve(lib.equilibrium(pair, orThrow(parseGame(pair, players)))).solution.map(([q]) => q)).toEqual(
      near([4, 1]),
    )
    expect(orThrow(parseOperator(pair, ['b', '-a'], { variables: ['a', 'b'] }))([[1], [2]]).map(([q]) => q)).toEqual([
      2, -1,
    ])
    const S = lib.H10({ interval: [0, 1], nodes: 7 })
    const { solution } = solve(lib.minimization(S, orThrow(parseObjective(S, 'integral(derivative(x)^2 / 2 - 8 x)'))))
    expect(S.evaluate(solution, 0.5)).toBeCloseTo(1, 7)
  })

  it('must share their nodes', () => {
    const other = L2({ interval: [0, 2], nodes: 48 })
    expect(() => pointwiseSet(lib.tupleSpace(L, other), ball(R2))).toThrow(/same nodes/)
    expect(() => pointwiseSet(H, ball(euclidean(3)))).toThrow(/must have 2 coordinates/)
  })
})
