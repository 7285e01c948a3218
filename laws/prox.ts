// The laws of a proximal map, and of a resolvent.
import fc from 'fast-check'
import type { ElementLike, HilbertSpace, Penalty } from '../src/index.js'
import { firmnessDefect, type Neighbours } from './projection.js'
import { type Claim, type Law, relative, runLaw } from './runner/law.js'
import { demand, isFunction, type LawOptions, settingsOf } from './runner/options.js'
import { afterPurity, purity } from './runner/purity.js'
import type { LawReport } from './runner/report.js'
import { rescaling, rounding } from './runner/rounding.js'
import { between } from './search/geometry.js'
import { decades, elementsFrom, shares, typicalOf } from './search/sampling.js'

type Values<V> = Neighbours<V> & { readonly λ: number }

/** Purity holds or fails at any step. */
const anyStep = 0.7
/** Beyond this many times the typical size, g may overflow, and a prox step may miss g's domain by rounding. */
const farOut = 1e3

/** `name` is what the statement calls J. */
function firmness<V>(H: HilbertSpace<V>, name: string, J: (z: V, λ: number) => V, typical: number): Claim<Values<V>> {
  return {
    name: 'firm nonexpansiveness',
    statement: `‖p − q‖² ≤ ⟨p − q, x − y⟩ for p = ${name}(x, λ), q = ${name}(y, λ)`,
    nudge: rescaling(H, 'x', 'z'),
    show: ({ x, z, t, λ }) => ({ x, y: between(H, x, z, t), λ }),
    violation: (values) => firmnessDefect(H, (z) => J(z, values.λ), values, typical),
  }
}

function optimality<V>(
  H: HilbertSpace<V>,
  { value: g, prox }: Penalty<V>,
  typical: number,
  typicalValue: number,
): Claim<Values<V>> {
  const rivals = ({ x, z, t, λ }: Values<V>): { x: V; λ: number; p: V; y: V } => {
    const p = prox(x, λ)
    const y = between(H, p, z, t)
    return { x, λ, p, y: g(y) === Infinity ? prox(y, λ) : y }
  }
  return {
    name: 'optimality',
    statement: 'λg(y) ≥ λg(p) + ⟨x − p, y − p⟩ for p = prox(x, λ)',
    nudge: rescaling(H, 'x', 'z'),
    show: rivals,
    violation: (values) => {
      const { x, λ, p, y } = rivals(values)
      const [pull, chord, atP, atY] = [H.subtract(x, p), H.subtract(y, p), g(p), g(y)]
      const size = H.norm(x) + H.norm(p) + H.norm(y)
      if (Math.max(atP, atY) === Infinity && size > farOut * typical) return undefined
      if (atP === Infinity) return 1
      const height = λ * (Math.abs(atP) + Math.abs(atY) + rounding * typicalValue)
      const scale = height + (H.norm(pull) + H.norm(chord)) * (size + rounding * typical)
      return atY === Infinity ? undefined : relative(λ * (atP - atY) + H.inner(pull, chord), scale)
    },
  }
}

/** Tests that `penalty.prox(x, λ)` minimises λg(y) + ½‖y − x‖² in the norm of H, for a convex g = `penalty.value`. */
export function checkProx<V>(
  H: HilbertSpace<V>,
  penalty: Penalty<V>,
  arbitrary: fc.Arbitrary<V>,
  options: LawOptions = {},
): LawReport {
  const settings = settingsOf('checkProx', H, arbitrary, options)
  demand(isFunction(penalty?.value, penalty?.prox), 'checkProx: penalty', 'an object with value and prox')
  const { value: g, prox } = penalty
  const elements = elementsFrom(H, arbitrary)
  return afterPurity(purity(H, elements, { value: (x) => g(x), prox: (x) => prox(x, anyStep) }), settings, () => {
    const typical = typicalOf(elements, settings, (x) => H.norm(x))
    const typicalValue = typicalOf(elements, settings, (x) => Math.abs(g(x)))
    // At this step the two terms weigh about the same, whatever the units.
    const balanced = 10 ** Math.round(Math.log10(typical ** 2 / typicalValue))
    const λ = decades(-3, 2).map((factor) => factor * (balanced > 0 && balanced < Infinity ? balanced : 1))
    const cases = fc.record({ x: elements, z: elements, t: shares, λ })
    const laws = [optimality(H, penalty, typical, typicalValue), firmness(H, 'prox', prox, typical)]
    return laws.map((law) => runLaw({ ...law, cases }, settings))
  })
}

/** The units of λ are those of 1/A, which is not known. */
const steps = fc.oneof({ withCrossShrink: true }, decades(-2, 2), decades(-12, 12))

/** Tests that `resolvent(z, λ)` is (I + λA)⁻¹z for one maximal monotone A, whatever λ is. */
export function checkResolvent<V>(
  H: HilbertSpace<V>,
  resolvent: NoInfer<(z: V, lambda: number) => V | ElementLike<V>>,
  arbitrary: fc.Arbitrary<V>,
  options: LawOptions = {},
): LawReport {
  const settings = settingsOf('checkResolvent', H, arbitrary, options)
  demand(isFunction(resolvent), 'checkResolvent: resolvent', 'a function (z, λ) ↦ (I + λA)⁻¹z')
  // The copy lets a resolvent reuse its output, as the solver does.
  const J = (z: V, lambda: number): V => H.scale(1, resolvent(z, lambda) as V)
  const elements = elementsFrom(H, arbitrary)
  return afterPurity(purity(H, elements, { 'the resolvent': (z) => J(z, anyStep) }), settings, () => {
    const typical = typicalOf(elements, settings, (x) => H.norm(x))
    const cases = fc.record({ x: elements, z: elements, t: shares, λ: steps })
    const sides = ({ x, λ, t }: { x: V; λ: number; t: number }): { p: V; q: V } => {
      const p = J(x, λ)
      return { p, q: J(between(H, p, x, t), t * λ) }
    }
    const identity: Law<{ x: V; λ: number; t: number }> = {
      name: 'resolvent identity',
      statement: 'p = q for p = J(x, λ), q = J(tx + (1 − t)p, tλ)',
      cases: fc.record({ x: elements, λ: steps, t: fc.constantFrom(0.5, 0.1, 0.9, 1e-3, 1e-6) }),
      nudge: rescaling(H, 'x'),
      show: (values) => ({ ...values, ...sides(values) }),
      violation: (values) => {
        const { p, q } = sides(values)
        return relative(H.distance(p, q), H.norm(values.x) + H.norm(p) + typical)
      },
    }
    return [runLaw({ ...firmness(H, 'J', J, typical), cases }, settings), runLaw(identity, settings)]
  })
}
