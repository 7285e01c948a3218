// The laws of a Hilbert space.
import fc from 'fast-check'
import { type HilbertSpace, hilbertSpace, type SpacePrimitives, type SpaceWithCoordinates } from '../src/index.js'
import { isProportional } from './runner/inspect.js'
import { type Law, relative, runLaw } from './runner/law.js'
import { type LawOptions, settingsOf } from './runner/options.js'
import { afterPurity, type Operations, purity } from './runner/purity.js'
import type { LawReport } from './runner/report.js'
import { rescaling } from './runner/rounding.js'
import { decades, draw, elementsFrom, fewSamples, modestScalars, scalars } from './search/sampling.js'
import { definiteness } from './space/definiteness.js'
import { type Yardsticks, yardsticks } from './space/yardsticks.js'

interface Values<V> {
  readonly x: V
  readonly y: V
  readonly z: V
  readonly a: number
  readonly b: number
  readonly ε: number
}

/** The name, the statement, the letters that it uses, and the violation. */
type Axiom<V> = readonly [string, string, string, (values: Values<V>) => number]

function vectorAxioms<V>(H: HilbertSpace<V>, { size, weight, apart }: Yardsticks<V>): Axiom<V>[] {
  const { zero, add, scale } = H
  return [
    [
      'associativity',
      '(x + y) + z = x + (y + z)',
      'xyz',
      ({ x, y, z }) => apart(add(add(x, y), z), add(x, add(y, z)), size(x) + size(y) + size(z)),
    ],
    ['commutativity', 'x + y = y + x', 'xy', ({ x, y }) => apart(add(x, y), add(y, x), size(x) + size(y))],
    [
      'additive identity',
      'x + 0 = 0 + x = x',
      'x',
      ({ x }) => Math.max(apart(add(x, zero), x, size(x)), apart(add(zero, x), x, size(x))),
    ],
    ['additive inverse', 'x + (−1)x = 0', 'x', ({ x }) => apart(add(x, scale(-1, x)), zero, size(x))],
    ['scalar identity', '1x = x', 'x', ({ x }) => apart(scale(1, x), x, size(x))],
    [
      'scalar associativity',
      'a(bx) = (ab)x',
      'abx',
      ({ a, b, x }) => apart(scale(a, scale(b, x)), scale(a * b, x), weight(a) * weight(b) * size(x)),
    ],
    [
      'distributivity over vectors',
      'a(x + y) = ax + ay',
      'axy',
      ({ a, x, y }) => apart(scale(a, add(x, y)), add(scale(a, x), scale(a, y)), weight(a) * (size(x) + size(y))),
    ],
    [
      'distributivity over scalars',
      '(a + b)x = ax + bx',
      'abx',
      ({ a, b, x }) => apart(scale(a + b, x), add(scale(a, x), scale(b, x)), (weight(a) + weight(b)) * size(x)),
    ],
  ]
}

function innerAxioms<V>(H: HilbertSpace<V>, { length, size, weight }: Yardsticks<V>): Axiom<V>[] {
  const { add, scale, inner } = H
  const { abs } = Math
  return [
    ['symmetry', '⟨x,y⟩ = ⟨y,x⟩', 'xy', ({ x, y }) => relative(abs(inner(x, y) - inner(y, x)), size(x) * size(y))],
    [
      'additivity',
      '⟨x + y, z⟩ = ⟨x,z⟩ + ⟨y,z⟩',
      'xyz',
      ({ x, y, z }) => relative(abs(inner(add(x, y), z) - inner(x, z) - inner(y, z)), (size(x) + size(y)) * size(z)),
    ],
    [
      'homogeneity',
      '⟨ax, y⟩ = a⟨x,y⟩',
      'axy',
      ({ a, x, y }) => relative(abs(inner(scale(a, x), y) - a * inner(x, y)), weight(a) * size(x) * size(y)),
    ],
    [
      'Cauchy–Schwarz',
      '|⟨x,y⟩| ≤ ‖x‖‖y‖',
      'xy',
      ({ x, y }) => relative(abs(inner(x, y)) - length(x) * length(y), size(x) * size(y)),
    ],
  ]
}

function derivedAxioms<V>(H: HilbertSpace<V>, { size, weight, apart, misses }: Yardsticks<V>): Axiom<V>[] {
  const { zero, add, scale } = H
  const { max } = Math
  const sum = ({ a, x, b, y }: Values<V>): V => add(scale(a, x), scale(b, y))
  const sumSize = ({ a, x, b, y }: Values<V>): number => weight(a) * size(x) + weight(b) * size(y)
  const difference = (x: V, y: V): V => add(x, scale(-1, y))
  return [
    [
      'subtract',
      'subtract(x, y) = x + (−1)y',
      'xy',
      ({ x, y }) => apart(H.subtract(x, y), difference(x, y), size(x) + size(y)),
    ],
    [
      'combine',
      'combine(a, x, b, y) = ax + by',
      'axby',
      (v) => apart(H.combine(v.a, v.x, v.b, v.y), sum(v), sumSize(v)),
    ],
    [
      'linearCombination',
      'linearCombination([a, b, 1], [x, y, z]) = ax + by + z',
      'axbyz',
      (v) => apart(H.linearCombination([v.a, v.b, 1], [v.x, v.y, v.z]), add(sum(v), v.z), sumSize(v) + size(v.z)),
    ],
    ['norm', 'norm(x) = √⟨x,x⟩', 'x', ({ x }) => misses(H.norm(x), x, size(x))],
    [
      'distance',
      'distance(x, y) = ‖x − y‖',
      'xy',
      ({ x, y }) => misses(H.distance(x, y), difference(x, y), size(x) + size(y)),
    ],
    [
      'group and equality',
      'concat, empty, inverse and equals are +, 0, − and =',
      'xy',
      ({ x, y }) => {
        const whole = size(x) + size(y)
        const wronglyEqual = H.equals(x, y) ? apart(x, y, whole) : 0
        const group = apart(H.concat(H.concat(x, H.empty), H.inverse(y)), difference(add(x, zero), y), whole)
        if (H.equals(x, x)) return max(group, wronglyEqual)
        // Rounding may leave x − x a length, and then `equals` is not to blame.
        return max(group, wronglyEqual, H.distance(x, x) === 0 ? 1 : misses(0, difference(x, x), whole))
      },
    ],
  ]
}

/** The laws of what a space may offer besides. */
function offerAxioms<V>(H: HilbertSpace<V>, { size, weight, apart }: Yardsticks<V>): Axiom<V>[] {
  const { add, scale, inner, compress, coordinates } = H as HilbertSpace<V> & Partial<SpaceWithCoordinates<V>>
  const axioms: Axiom<V>[] = []
  if (compress) {
    // Compression is for sums, in which terms may cancel. Rounding is relative to the terms.
    const violation = ({ x, a, y, ε }: Values<V>): number => {
      const [sum, whole] = [add(x, scale(a, y)), size(x) + weight(a) * size(y)]
      return apart(compress(sum, ε), sum, whole) - relative(ε * size(sum), whole)
    }
    axioms.push(['compression', '‖compress(s, ε) − s‖ ≤ ε‖s‖ for s = x + ay', 'xayε', violation])
  }
  // The elements of a space of coordinates are their own.
  if (!coordinates || 'riesz' in H) return axioms
  const { space: K, to, from } = coordinates
  return [
    ...axioms,
    [
      'linear coordinates',
      'to(ax + y) = a·to(x) + to(y)',
      'axy',
      ({ a, x, y }) =>
        relative(K.distance(to(add(scale(a, x), y)), K.combine(a, to(x), 1, to(y))), weight(a) * size(x) + size(y)),
    ],
    [
      'isometric coordinates',
      '⟨to(x), to(y)⟩ = ⟨x,y⟩',
      'xy',
      ({ x, y }) => relative(Math.abs(K.inner(to(x), to(y)) - inner(x, y)), size(x) * size(y)),
    ],
    ['complete coordinates', 'from(to(x)) = x', 'x', ({ x }) => apart(from(to(x)), x, size(x))],
  ]
}

function operationsOf<V>(H: HilbertSpace<V>): Operations<V> {
  const { add, inner, subtract, distance, norm } = H
  return {
    add,
    'add with zero': (x) => [add(H.zero, x), add(x, H.zero)],
    scale: (x) => H.scale(-1.5, x),
    inner,
    subtract,
    combine: (x, y) => H.combine(2, x, -3, y),
    linearCombination: (x, y) => H.linearCombination([2, -3], [x, y]),
    norm: (x) => norm(x),
    distance,
    compress: (x) => H.compress?.(x, 1e-6),
  }
}

/**
 * Tests the axioms of a real inner-product space on elements from `arbitrary`, that the derived operations agree with
 * the primitives, and that none changes its arguments. So too `compress` and the coordinates, if the space has them.
 */
export function checkSpace<V>(
  space: HilbertSpace<V> | SpacePrimitives<V>,
  arbitrary: fc.Arbitrary<V>,
  options: LawOptions = {},
): LawReport {
  const settings = settingsOf('checkSpace', space, arbitrary, options)
  const H: HilbertSpace<V> = { ...hilbertSpace(space), ...space }
  return afterPurity(purity(H, arbitrary, operationsOf(H)), settings, () => {
    const elements = elementsFrom(H, arbitrary)
    const samples = draw(elements, fewSamples, settings)
    const measures = yardsticks(H, samples, settings.tolerance)
    const numbers = isProportional(H, samples) ? scalars : modestScalars
    const generators: Record<string, fc.Arbitrary<number>> = { a: numbers, b: numbers, ε: decades(-14, -1) }
    // A nudge must not lean on the operation under test, which could wipe out the fault.
    const byAdding = { ...H, scale: (c: number, x: V): V => H.add(x, H.scale(c - 1, x)) }
    const lawOf = ([name, statement, letters, violation]: Axiom<V>): Law<Values<V>> => {
      const model = [...letters].map((letter) => [letter, generators[letter] ?? elements])
      const vectors = (['x', 'y', 'z'] as const).filter((letter) => letters.includes(letter))
      const cases = fc.record(Object.fromEntries(model)) as fc.Arbitrary<unknown> as fc.Arbitrary<Values<V>>
      const testsAdd = ['associativity', 'commutativity', 'additive identity'].includes(name)
      return { name, statement, violation, cases, nudge: rescaling(testsAdd ? H : byAdding, ...vectors) }
    }
    return [
      ...[...vectorAxioms(H, measures), ...innerAxioms(H, measures)].map((axiom) => runLaw(lawOf(axiom), settings)),
      runLaw(definiteness(H, elements, settings), settings),
      ...[...derivedAxioms(H, measures), ...offerAxioms(H, measures)].map((axiom) => runLaw(lawOf(axiom), settings)),
    ]
  })
}
