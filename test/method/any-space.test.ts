import {
  ball,
  euclidean,
  type HilbertSpace,
  L2,
  type Problem,
  sequenceSpace,
  solve,
  structSpace,
  variationalInequality,
} from 'hilbert-ts'
import { describe, expect, test } from 'vitest'
import { type MethodName, namedMethods } from '../../src/method/catalogue.js'
import { ownSpace, someOf } from '../laws/spaces.js'

/** F(x) = A(x − s) − s on the ball through s. As −F(s) is normal to the ball and A is strongly monotone, s is the answer. */
function around<V>(H: HilbertSpace<V>, solution: V, A: (x: V) => V) {
  const F = (x: V) => H.subtract(A(H.subtract(x, solution)), solution)
  return { problem: variationalInequality(H, F, ball(H, { radius: H.norm(solution) })), solution }
}

function withRotation<V>(H: HilbertSpace<V>) {
  const [solution, u, v] = someOf(H, 3).map((x) => H.scale(1 / H.norm(x), x))
  return around(H, solution, (x) => H.linearCombination([1, H.inner(u, x), -H.inner(v, x)], [x, v, u]))
}

/** 2x − (x shifted right) = e₁ has the solution 2⁻ⁱ, whose support is infinite. */
const geometric = {
  problem: variationalInequality(sequenceSpace(), (x) => [...x, 0].map((v, i) => 2 * v - (i ? x[i - 1] : 1))),
  solution: Array.from({ length: 60 }, (_, i) => 2 ** -(i + 1)),
}

const cases = Object.entries({
  'a product space': withRotation(structSpace({ control: L2({ interval: [0, 1], nodes: 8 }), prices: euclidean(2) })),
  'ℓ²': geometric,
  'a space that the test defines': withRotation(ownSpace),
}) as [string, { problem: Problem<unknown>; solution: unknown }][]

// None of these operators is a gradient.
const names = (Object.keys(namedMethods) as MethodName[]).filter(
  (name) => namedMethods[name].assumes !== 'gradient' && name !== 'cq',
)

describe.each(cases)('in %s', (_name, { problem, solution }) => {
  test.each(['auto', ...names] as const)('%s solves the problem', (method) => {
    // The anchored methods gain one digit for ten times the work.
    const tolerance = method !== 'auto' && namedMethods[method].nearest ? 3e-3 : 1e-9
    const result = solve(problem, { method, tolerance })
    expect(result.status, result.message).toBe('solved')
    expect(problem.space.distance(result.solution, solution)).toBeLessThan(10 * tolerance)
  })
})
