import * as h from 'hilbert-ts'
import { describe, expect, test } from 'vitest'
import { grid } from '../generated/matrices.mjs'
import { draws } from '../generated/random.mjs'
import { read } from '../support/reading.js'
import { expectHonest, expectSolved, inequality, solveText } from '../support/solving.js'

describe('an empty set', () => {
  test.each([
    [['a + b >= 3', 'a <= 1', 'b <= 1']],
    [['1e9 a + 1e-9 b >= 3', 'a <= 1e-9', 'b <= 1e9']],
    [['a + b >= 2e-14', 'a + b <= 1e-14']],
    [['a + b == 1', '2 a + 2 b == 3']],
    [['a^2 + b^2 <= 1', '(a - 3)^2 + b^2 <= 1']],
    [['a^2 + 4 b^2 <= 1', 'a + b >= 2']],
  ])('is put down to %j, and not to a bystander', (culprits) => {
    const { status, message } = solveText(
      JSON.stringify({ variables: ['a', 'b', 'c'], minimize: 'a + c^2', set: ['c <= 5', ...culprits] }),
    )
    expect(status).toBe('empty-set')
    for (const culprit of culprits) expect(message).toContain(culprit)
    expect(message).not.toContain('c <= 5')
  })

  test('from the library names its rows', () => {
    const setOf = (H) =>
      h.polyhedron(H, {
        A: [
          [1, 1],
          [1, -1],
          [-1, -1],
        ],
        b: [1, 9, -2],
      })
    const { status, message } = h.solve(inequality(2, (x) => x, setOf))
    expect([status, message.match(/A\[\d\]/g)]).toEqual(['empty-set', ['A[0]', 'A[2]']])
  })

  test('is not claimed of a sliver', () => {
    expectSolved(
      solveText('{ variables: [a, b], minimize: a^2 + b^2, set: [a + b >= 2, a + 1.0000001 b <= 2.0000001] }'),
      [1, 1],
    )
  })
})

describe('a ray', () => {
  test.each([1, 1e-12, 1e12])('with a force of %d names the unknown that moves, and no other', (force) => {
    const { status, message } = solveText(
      `{ variables: [sales, stock, waste], minimize: (stock - 1)^2 + waste - ${force} sales, set: nonnegative }`,
    )
    expect([status, message.match(/sales|stock|waste/g)]).toEqual(['diverged', ['sales']])
  })

  test('of a callback is named by its coordinate', () => {
    const { status, message } = h.solve(inequality(3, ([a, , c]) => [a - 1e6, -1e-12, c], h.orthant))
    expect([status, message.match(/x\[\d\]/g)]).toEqual(['diverged', ['x[1]']])
  })

  test.each([
    ['a force that is constant up to 1e12', ([a]) => [Math.max(-1, Math.min(1, a - 1e12))], 1e12],
    ['one that is constant up to 1e40', ([a]) => [Math.max(0, a / 1e40 - 1) - 1], 2e40],
    ['one that rounds to a constant', ([a]) => [Math.tanh(a - 1e6)], 1e6],
  ])('is not claimed of %s', (_, F, root) => expectSolved(h.solve(inequality(1, F)), [root]))

  test('is not claimed in a box, however wide', () => {
    const { status } = h.solve(
      inequality(
        1,
        ([a]) => [Math.sin(a) + 4],
        (H) => h.box(H, { lower: -1e60, upper: 1e60 }),
      ),
    )
    expect(status).not.toBe('diverged')
  })
})

describe('a failure without evidence', () => {
  test('at a parabola that misses 0 names the unsettled unknown, and no other', () => {
    const { status, message } = solveText('{ variables: [level, rate], operator: [level - 2, (rate - 1)^2 + 1e-3] }')
    expect([status, message.match(/Unsettled: [^.]*/)?.[0]]).toEqual(['stalled', 'Unsettled: rate'])
  })

  test.each(['-log(a)', '1 / a', 'exp(-a)', 'log(1 + exp(-a))'])(
    'min %s, which is not attained, is not solved',
    (objective) => {
      const { status } = solveText(`{ variables: [a], minimize: ${objective}, set: a >= 1 }`)
      expect(['stalled', 'diverged']).toContain(status)
    },
  )

  test('two maps whose fixed points are both tiny have none in common', () => {
    const maps = [1e-12, 2e-12].map((c) => h.demicontractive(() => [c]))
    expect(h.solve(h.commonFixedPoint(h.euclidean(1), maps)).status).toBe('stalled')
  })
})

describe('a callback that throws outside its set', () => {
  const guarded = (set, F) => (x) => {
    if (!set.contains(x)) throw new RangeError(`called at ${x}`)
    return F(x)
  }
  const H = h.euclidean(3)

  test.each([
    ['orthant', h.orthant(H), [2, 0, 0]],
    ['box', h.box(H, { lower: 0, upper: 1 }), [1, 0, 0]],
    ['simplex', h.simplex(H), [1, 0, 0]],
    ['ball', h.ball(H), [2, -1, 0].map((v) => v / Math.sqrt(5))],
  ])('is solved on the boundary of the %s', (_, set, wanted) => {
    const F = guarded(set, ([a, b, c]) => [a - 2, b + 1, c])
    expectSolved(h.solve(h.variationalInequality(H, F, set)), wanted)
  })

  test('but an exception from inside the set reaches the caller', () => {
    const F = () => {
      throw new RangeError('no data')
    }
    expect(() => h.solve(inequality(2, F))).toThrow('no data')
  })
})

describe('a time limit', () => {
  // Each piece of work is the run's first, and is far longer than the limit, so no iteration can end.
  const limited = (problem, options = {}) => h.solve(problem, { timeLimit: 0.02, ...options })

  test('ends a factorisation', () => {
    const { n, entries } = grid([40, 40, 40])
    const H = h.euclidean(n)
    const F = h.affineOperator(H, { matrix: h.sparseMatrix(n, n, entries), offset: -1 })
    expect(limited(h.variationalInequality(H, F))).toMatchObject({ status: 'time-limit', iterations: 0 })
  })

  test('ends a projection, and leaves the set usable', () => {
    const [r, H] = [draws(1), h.frobenius(300)]
    const cone = h.semidefiniteCone(H)
    const target = H.vector(r.list(H.dimension))
    const problem = h.variationalInequality(H, (x) => H.subtract(x, target), cone)
    expect(limited(problem, { method: 'extragradient', start: target })).toMatchObject({
      status: 'time-limit',
      iterations: 0,
    })
    const diagonal = (entry) => H.zero.map((_, k) => (k % 301 ? 0 : entry(k / 301)))
    expect(
      H.distance(
        cone.project(diagonal((i) => i - 5)),
        diagonal((i) => Math.max(i - 5, 0)),
      ),
    ).toBeLessThan(1e-9)
  })

  test('that has passed at once gives no verdict on the problem', () => {
    expectHonest(
      h.solve(
        inequality(1, ([a]) => [Math.tanh(a - 1e6)]),
        { timeLimit: 1e-9 },
      ),
      [1e6],
    )
  })
})

describe('a constraint whose root or logarithm is of a curved formula', () => {
  test.each(['sqrt(exp(a) + exp(b) - 5) <= 1', 'log(a^2 + b^2 - 1) <= 1'])(
    '%s is not met where it is undefined',
    (set) => {
      const text = `{ variables: [a, b], minimize: a^2 + b^2, set: '${set}' }`
      expect(solveText(text)).toMatchObject({ status: 'undefined', message: expect.stringContaining(set) })
      expect(h.certify(read(text).problem, [0, 0]).objection).toBe('undefined')
    },
  )

  test('is met on the edge of its domain', () => {
    const text = "{ variables: [a, b], minimize: -a - 2 b, set: 'sqrt(0.7 - a^2 - b^2) >= 0' }"
    expectSolved(solveText(text), [Math.sqrt(0.14), Math.sqrt(0.56)])
  })
})
