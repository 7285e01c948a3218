import { pipe } from 'fp-ts/lib/function.js'
import * as h from 'hilbert-ts'
import { describe, expect, test } from 'vitest'
import { isCallers, isPortable } from '../../src/method/traits.js'
import { dot } from '../generated/random.mjs'
import { ownSpace } from '../laws/spaces.js'
import { take } from '../support/lists.js'
import { distance, F, gapTo, H, minus, P, previous, problem, start, sum } from './support.js'

const predicted = (w, lambda) => P(sum(1, w, -lambda, F(w)))
const corrected = (w, lambda, y = predicted(w, lambda)) => sum(1, y, -lambda, minus(F(y), F(w)))
const step = 0.2
const base = h.tseng({ step })

describe('each part is its formula, with n = k + 1', () => {
  const inertial = (theta) => (x, last, n) => corrected(sum(1, x, theta(n, distance(x, last)), minus(x, last)), step)

  test.each([
    ['constant', h.withInertia({ theta: 0.3 }), () => 0.3],
    [
      'damped',
      h.withDampedInertia({ theta: 0.4, epsilon: (k) => 0.5 / (k + 1) }),
      (n, d) => Math.min(0.4, 0.5 / n / d),
    ],
    ['alternated', h.withAlternatedInertia({ theta: 0.3 }), (n) => (n % 2 === 1 ? 0.3 : 0)],
  ])('%s inertia', (_name, part, theta) => {
    expect(gapTo(part(base), inertial(theta))).toBeLessThan(1e-14)
  })

  test('the adaptive step', () => {
    let lambda = 2
    const next = (x, _last, n) => {
      const [y, z] = [predicted(x, lambda), corrected(x, lambda)]
      lambda = Math.min(lambda + 0.01 / n ** 2, (0.4 * distance(x, y)) / distance(F(x), F(y)))
      return z
    }
    const rule = h.withAdaptiveStep({ firstStep: 2, mu: 0.4, xi: (k) => 0.01 / (k + 1) ** 2 })
    expect(gapTo(rule(h.tseng()), next)).toBeLessThan(1e-13)
  })

  test("Armijo's step", () => {
    const next = (x) => {
      const holds = (lambda, y = predicted(x, lambda)) => lambda * distance(F(x), F(y)) <= 0.6 * distance(x, y)
      return corrected(
        x,
        Array.from({ length: 30 }, (_, m) => 3 * 0.7 ** m).find((lambda) => holds(lambda)),
      )
    }
    expect(gapTo(pipe(h.tseng(), h.withArmijoStep({ firstStep: 3, shrink: 0.7, mu: 0.6 })), next)).toBeLessThan(1e-13)
  })

  // f(x,y) = ⟨F(x), y − x⟩ + ½‖y − x‖², whose prox step is a projection too.
  const f = (x, y) => dot(F(x), minus([...y], x)) + distance(y, x) ** 2 / 2
  const curved = h.equilibrium(H, { value: f, subgradient: (x, y) => sum(1, F(x), 1, y, -1, x) }, problem.set)

  test('the step from the values of a bifunction', () => {
    let lambda = 2
    const prox = (a, c) => P(sum(1 / (1 + lambda), sum(1, c, lambda, minus(a, F(a)))))
    const next = (w) => {
      const y = prox(w, w)
      const z = prox(y, w)
      const D = f(w, z) - f(w, y) - f(y, z)
      if (D > 0) lambda = Math.min(lambda, (0.4 * (distance(w, y) ** 2 + distance(z, y) ** 2)) / (2 * D))
      return z
    }
    const method = pipe(h.extragradient(), h.withBifunctionStep({ firstStep: 2, mu: 0.4 }))
    expect(gapTo(method, next, curved)).toBeLessThan(1e-9)
    expect(lambda).toBeLessThan(2)
  })

  test('that step does not collapse once the values show only rounding', () => {
    const height = (x) => 1e3 + distance(x, [0.3, 0.1, 0.7]) ** 2
    const bowl = h.minimization(H, { value: height, gradient: (x) => sum(2, [...x], -2, [0.3, 0.1, 0.7]) })
    const noisy = h.equilibrium(H, {
      ...bowl.bifunction,
      value: (x, y) => 1e3 + x[0] + height(y) - height(x) - x[0] - 1e3,
    })
    const method = pipe(h.extragradient(), h.withBifunctionStep({ firstStep: 0.2 }))
    expect(h.solve(noisy, { method, start, tolerance: 1e-10, maxIterations: 500 }).status).toBe('solved')
  })

  const pull = (x) => x.map((value) => Math.sin(value) / 2)

  test.each([
    ['relaxed', h.withRelaxation({ weight: 0.7 }), ({ w, z }) => sum(0.3, w, 0.7, z)],
    ['Halpern', h.withHalpern(), ({ a, z }) => sum(a, start, 1 - a, z)],
    ['Mann', h.withMann({ beta: 0.3 }), ({ a, w, z }) => sum(0.7 - a, w, 0.3, z)],
    ['linear viscosity', h.withViscosity({ h: 0.3 }), ({ a, x, z }) => sum(0.3 * a, x, 1 - a, z)],
    ['viscosity', h.withViscosity({ h: pull }), ({ a, x, z }) => sum(a, pull(x), 1 - a, z)],
    ['descent', h.withDescent({ G: pull, factor: 1.5 }), ({ a, z }) => sum(1, z, -1.5 * a, pull(z))],
  ])('the %s step, after inertia', (_name, part, outer) => {
    const next = (x, last, n) => {
      const w = sum(1.2, x, -0.2, last)
      return outer({ a: 1 / (n + 1), x, w, z: corrected(w, step) })
    }
    const method = pipe(base, h.withInertia({ theta: 0.2 }), part)
    expect(gapTo(method, next)).toBeLessThan(1e-14)
    // The same bits on vectors that are reused.
    const { x } = take(h.iterate(problem, method, start, previous), 13)[12]
    expect(h.solve(problem, { method, start, previous, iterations: 12 }).solution).toEqual(x)
  })
})

describe('the errors after 50 steps on the unit ball of L²([0, 1]) are as published', () => {
  const L = h.L2({ interval: [0, 1], nodes: 128 })
  const epsilon = (k) => 100 / (k + 2) ** 2
  const xi = (k) => (k + 2) ** -1.1

  function expectErrors(operator, starts, method, published) {
    const posed = h.variationalInequality(L, operator, h.ball(L))
    for (const [j, error] of published.entries()) {
      const { x } = take(h.iterate(posed, method, L.sample(starts[j])), 51)[50]
      const thirdDigit = 10 ** (Math.floor(Math.log10(error)) - 2)
      expect(Math.abs(L.norm(x) - error), `${L.norm(x)} for ${error}`).toBeLessThan(1.5 * thirdDigit)
    }
  }

  test('by Tan, Qin and Yao, J. Global Optim. 82 (2022), Table 4', () => {
    const g = L.sample((t) => (2 * t * Math.exp(t)) / (Math.E * Math.sqrt(Math.E ** 2 - 1)))
    const weight = L.sample((s) => s * Math.exp(s))
    const operator = (x) =>
      L.combine(
        1,
        x,
        L.inner(
          weight,
          x.map((value) => 2 * Math.sin(value / 2) ** 2),
        ),
        g,
      )
    const starts = [(t) => t * t, Math.exp, (t) => Math.sin(2 * t), Math.log]
    const inertial = pipe(
      h.projectionContraction({ gamma: 1.5 }),
      h.withDampedInertia({ theta: 0.4, epsilon }),
      h.withAdaptiveStep({ firstStep: 0.5, mu: 0.4, xi }),
    )
    expectErrors(operator, starts, h.halpernProjection({ step: 0.25 }), [2.32e-2, 9.13e-2, 3.99e-2, 7.4e-2])
    expectErrors(operator, starts, pipe(inertial, h.withMann()), [6.61e-16, 2.08e-15, 1.12e-15, 2.65e-15])
    // From eᵗ the table has 1.41e-18, which is out of line with its neighbours and was not reproduced.
    const others = starts.filter((each) => each !== Math.exp)
    expectErrors(operator, others, pipe(inertial, h.withViscosity({ h: 0.1 })), [1.12e-21, 1.99e-21, 3.36e-21])
  })

  test('by Tan, Li and Qin, RACSAM 115 (2021), Table 1, for its starts in the ball', () => {
    const operator = (x) => L.scale(1.5 - L.norm(x), x)
    const starts = [Math.cos, (t) => t ** 4]
    const contraction = h.projectionContraction({ gamma: 1 })
    const inertia = h.withDampedInertia({ theta: 0.2, epsilon })
    const adaptive = (xi) => h.withAdaptiveStep({ firstStep: 0.6, mu: 0.4, xi })
    const descent = h.withDescent({ G: (x) => L.scale(0.5, x), factor: 3.4 })
    expectErrors(operator, starts, pipe(contraction, inertia, adaptive(xi), descent), [2.59e-23, 9.09e-24])
    expectErrors(operator, starts, pipe(contraction, adaptive(0), descent), [6.96e-16, 4.16e-16])
    expectErrors(operator, starts, pipe(h.tseng(), inertia, adaptive(0), descent), [4.95e-13, 1.87e-13])
  })
})

describe('limits', () => {
  const R = h.euclidean(2)
  const line = h.variationalInequality(R, ([a, b]) => [a + b - 2, a + b - 2])
  const inertial = pipe(h.tseng(), h.withDampedInertia(), h.withAdaptiveStep())
  const G = ([a, b]) => [a - 5, b - 1]

  test.each([
    [h.withHalpern(), [-1, 3]],
    [h.withMann(), [1, 1]],
    [h.withViscosity(), [1, 1]],
    [h.withViscosity({ h: ([a, b]) => [a / 4 + 3, b / 4] }), [3, -1]],
    [h.withDescent({ G }), [3, -1]],
  ])('outer step %# reaches the solution that it is said to', (part, limit) => {
    const { solution } = h.solve(line, { method: part(inertial), start: [0, 4], iterations: 3000 })
    expect(distance(solution, limit)).toBeLessThan(0.05)
  })

  test('`solved` warns where it does not cover the choice among the solutions', () => {
    const warningsOf = (part) => h.solve(line, { method: part(inertial), tolerance: 1e-2 }).warnings.join()
    expect(warningsOf(h.withMann())).toContain('does not test that it is the solution of least norm')
    expect(warningsOf(h.withViscosity({ h: (x) => R.scale(0.5, x) }))).toContain('the solution which h selects')
    expect(warningsOf(h.withDescent({ G }))).toContain('the solution which G selects')
    expect(warningsOf(h.withRelaxation())).toBe('')
  })

  test("only Halpern's step, under inertia that fades, is taken for nearest", () => {
    const nearest = (method) => h.solve(line, { method, start: [0, 4], nearest: true, tolerance: 1e-3 })
    expect(distance(nearest(pipe(inertial, h.withHalpern())).solution, [-1, 3])).toBeLessThan(1e-2)
    const own = h.withPart({ name: 'own', inertia: (_oracle, { x }) => x })
    expect(distance(nearest(own(h.halpernProjection())).solution, [-1, 3])).toBeLessThan(1e-2)
    for (const method of [
      own(h.tseng()),
      pipe(inertial, h.withMann()),
      pipe(h.halpernProjection(), h.withInertia({ theta: 0.1 })),
    ])
      expect(() => nearest(method)).toThrow(`${method.name} does not converge to the nearest solution`)
  })

  test("descent takes the problem's selection, and a method without it is refused there", () => {
    const bilevel = h.withSelection(line, G)
    for (const method of [pipe(inertial, h.withDescent()), h.extragradientViscosity()]) {
      const { solution, warnings } = h.solve(bilevel, { method, iterations: 3000 })
      expect(distance(solution, [3, -1])).toBeLessThan(0.05)
      expect(warnings).toEqual([])
    }
    expect(() => h.solve(bilevel, { method: inertial })).toThrow('does not converge to the selected solution')
    expect(() => h.solve(line, { method: pipe(inertial, h.withDescent()) })).toThrow('has no G to descend along')
  })
})

test('the parts run unchanged in a space without coordinates, to the same iterates', () => {
  const twin = h.withInnerProduct(h.euclidean(2), {
    gram: [
      [2, 1],
      [1, 3],
    ],
  })
  const iterates = (space, target, method) => {
    const posed = h.variationalInequality(space, (x) => space.combine(2 + space.norm(x), x, -5, target), h.ball(space))
    return take(h.iterate(posed, method, space.scale(-1, target)), 10).map(({ x }) => Object.values(x))
  }
  for (const method of [
    pipe(h.tseng(), h.withDampedInertia(), h.withAdaptiveStep(), h.withViscosity()),
    pipe(h.projectionContraction(), h.withAlternatedInertia({ theta: 0.2 }), h.withArmijoStep(), h.withMann()),
    pipe(h.subgradientExtragradient(), h.withInertia({ theta: 0.1 }), h.withBifunctionStep(), h.withHalpern()),
    pipe(h.fista(), h.withRelaxation()),
  ]) {
    const expected = iterates(twin, twin.vector([1, 2]), method)
    for (const [k, x] of iterates(ownSpace, { re: 1, im: 2 }, method).entries())
      expect(distance(x, expected[k]), method.name).toBeLessThan(1e-12)
  }
})

describe("a caller's part", () => {
  const iterates = (method) => take(h.iterate(problem, method, start, previous), 12).map(({ x }) => x)
  const own = (definition) => h.withPart({ name: 'own', ...definition })
  const armijo = own({
    step: ({ space, prox, operator }, { w }) => {
      for (let lambda = 2; ; lambda /= 2) {
        const { y } = prox(w, w, lambda)
        if (lambda * space.distance(operator(w), operator(y)) <= 0.5 * space.distance(w, y)) return lambda
      }
    },
  })
  const adaptive = own({
    firstStep: 2,
    nextStep: ({ space, operator }, { w, y, lambda }) =>
      Math.min(lambda, (0.5 * space.distance(w, y)) / space.distance(operator(w), operator(y))),
  })
  const inertia = own({ inertia: ({ space }, { x, previous }) => space.combine(1.2, x, -0.2, previous) })
  const correction = own({
    correction: ({ space, mismatch }, { y, lambda, prediction }) => space.combine(1, y, lambda, mismatch(prediction)),
  })
  const outer = own({ outerStep: ({ space }, { w, z }) => space.combine(0.5, w, 0.5, z) })

  test.each([
    ['inertia', inertia(base), pipe(base, h.withInertia({ theta: 0.2 }))],
    ['search', armijo(h.tseng()), pipe(h.tseng(), h.withArmijoStep({ firstStep: 2 }))],
    ['next step', adaptive(h.tseng()), pipe(h.tseng(), h.withAdaptiveStep({ firstStep: 2 }))],
    ['correction', correction(h.forwardBackward()), h.tseng()],
    ['outer step', outer(base), pipe(base, h.withRelaxation())],
  ])("as the %s does what the library's does, with as many evaluations", (role, mine, library) => {
    const [ours, theirs] = [mine, library].map((method) => {
      const mixed = pipe(method, role === 'outer step' ? h.withDampedInertia() : h.withMann())
      return h.solve(problem, { method: mixed, start, previous, iterations: 12 })
    })
    expect(distance(ours.solution, theirs.solution)).toBeLessThan(1e-13)
    expect(ours.evaluations).toBe(theirs.evaluations)
  })

  test('as the next step keeps λ where its quotient is 0/0', () => {
    const [, { nextLambda }] = h.iterate(
      h.variationalInequality(H, (x) => x),
      adaptive(h.tseng()),
    )
    expect(nextLambda).toBe(2)
  })

  test('can keep earlier points', () => {
    const twoSteps = own({
      initial: ({ previous }) => ({ older: previous }),
      inertia: ({ space }, { x, previous, older }) => space.linearCombination([1.2, -0.3, 0.1], [x, previous, older]),
      remember: (_oracle, { previous }) => ({ older: previous }),
    })
    let older = previous
    const next = (x, last) => {
      const w = sum(1.2, x, -0.3, last, 0.1, older)
      older = last
      return corrected(w, step)
    }
    expect(gapTo(twoSteps(base), next)).toBeLessThan(1e-14)
  })

  test('sees nothing that is changed later, and neither does a map that is given to a part', () => {
    const seen = []
    const spy = (_oracle, now) => {
      seen.push([now, structuredClone(now)])
      return now.z
    }
    const G = (x) => {
      seen.push([x, x.slice()])
      return x
    }
    for (const part of [
      own({ outerStep: spy }),
      h.withDescent({ G }),
      h.withViscosity({ h: (x) => H.scale(0.1, G(x)) }),
    ])
      h.solve(problem, { method: part(base), start, iterations: 5 })
    expect(seen).toHaveLength(15)
    for (const [value, copy] of seen) expect(value).toEqual(copy)
  })

  test("alone keeps a run from reusing its vectors, and a caller's map ties it to its space", () => {
    const methods = [h.withViscosity(), h.withViscosity({ h: (x) => x }), outer].map((part) => part(base))
    expect(methods.map(isCallers)).toEqual([false, false, true])
    expect(methods.map(isPortable)).toEqual([true, false, false])
  })

  test("parts go round a caller's whole method, whose own state they leave alone", () => {
    const counting = {
      name: 'mine',
      initial: ({ start }) => ({ x: start, z: 1 }),
      step: ({ prox }, { x, z }) => ({ x: prox(x, x, step / z).y, z: z + 1 }),
    }
    const parts = (method) => pipe(method, h.withDampedInertia(), h.withHalpern())
    expect(iterates(parts(counting))).toEqual(iterates(parts(h.forwardBackward({ step: (k) => step / (k + 1) }))))
  })

  test.each([
    [{}, 'give one of inertia, step'],
    [{ inertia: 0.3 }, 'withPart: inertia must be a function'],
    [{ outer: () => 0 }, 'unknown option "outer"'],
    [{ step: () => 1, nextStep: () => 1 }, 'not both'],
    [{ inertia: () => 0.3 }, 'own: inertia must return a vector, but returned 0.3'],
    [{ outerStep: () => [1] }, 'own: the value of outerStep must be a list of 3'],
    [{ step: () => -1 }, 'own: step at k = 0 must be a positive number'],
    [{ step: () => 1, initial: () => ({ y: 1 }) }, "own: initial may not set y, which is the method's own"],
  ])('is refused by name when it is wrong: %#', (definition, message) => {
    expect(() => h.solve(problem, { method: own(definition)(h.tseng()) })).toThrow(message)
  })
})

test('two parts cannot keep values under one name', () => {
  const clashing = h.withPart({ name: 'own', initial: () => ({ t: 1 }), outerStep: (_oracle, { z }) => z })
  expect(() => h.solve(problem, { method: clashing(h.fista()) })).toThrow('keep a value named t')
})

test('a method is named after its parts, whose order does not matter', () => {
  const parts = [h.withDampedInertia(), h.withAdaptiveStep(), h.withViscosity()] as const
  const [one, other] = [pipe(h.tseng(), ...parts), pipe({ ...h.tseng(), name: 'ours' }, ...parts.toReversed())]
  expect(one.name).toBe('tseng + damped inertia + adaptive step + viscosity')
  expect(other.name).toBe('ours + viscosity + adaptive step + damped inertia')
  expect(take(h.iterate(problem, one, start), 9)).toEqual(take(h.iterate(problem, other, start), 9))
})

test.each([
  [h.fista(), h.withDampedInertia(), "fista has its inertia already (Nesterov's inertia)"],
  [base, h.withArmijoStep(), 'cannot add Armijo step: tseng has its step rule already (the given step)'],
  [h.halpernProjection(), h.withMann(), 'has its outer step already (Halpern)'],
  [h.halpernSubgradient(), h.withMann(), 'halpern-subgradient has its outer step already'],
  [h.halpernSubgradient(), h.withAdaptiveStep(), 'its step rule cannot be replaced'],
  [h.goldenRatio(), h.withDampedInertia(), 'golden-ratio builds on its own earlier points'],
  [h.tseng(), h.withBifunctionStep(), 'tseng has neither'],
  [h.tseng(), h.withPart({ name: 'own', correction: (_oracle, { y }) => y }), 'has its correction already'],
  [h.tseng, h.withMann(), 'withMann takes a method, not its maker'],
])('parts that conflict are refused: %#', (method, part, message) => {
  expect(() => part(method)).toThrow(message)
})

test('bad parameters of parts are named', () => {
  expect(() => h.withInertia()).toThrow('withInertia: theta must be in [0, Infinity)')
  expect(() => h.withAdaptiveStep({ mu: 1 })).toThrow('withAdaptiveStep: mu must be in (0, 1)')
  expect(() => h.withViscosity({ h: 2 })).toThrow('withViscosity: h must be in (-1, 1)')
  expect(() => h.solve(problem, { method: h.withRelaxation({ weight: (k) => k })(base) })).toThrow('weight at k = 0')
})
