// The laws of a linear operator and its adjoint.
import fc from 'fast-check'
import type { LinearOperator } from '../src/index.js'
import { elements } from './elements.js'
import { type Law, relative, runLaw } from './runner/law.js'
import { demand, isFunction, type LawOptions, settingsOf } from './runner/options.js'
import { afterPurity, purity } from './runner/purity.js'
import type { LawReport } from './runner/report.js'
import { rescaling } from './runner/rounding.js'
import { elementsFrom, scalars, typicalOf } from './search/sampling.js'

/**
 * Tests that A is linear, and that `A.adjoint` is its adjoint in the inner products of its spaces. Between two spaces,
 * the option `codomain` generates the elements of the second; by default `elements` does.
 */
export function checkAdjoint<V, W>(
  A: LinearOperator<V, W>,
  arbitrary: fc.Arbitrary<V>,
  options: LawOptions & { readonly codomain?: fc.Arbitrary<W> } = {},
): LawReport {
  demand(
    isFunction(A, A?.adjoint),
    'checkAdjoint: A',
    'a linear operator, such as linearOperator(H, { apply, adjoint })',
  )
  const { domain: H, codomain: K, adjoint } = A
  const settings = settingsOf('checkAdjoint', H, arbitrary, options, ['codomain'])
  const xs = elementsFrom(H, arbitrary)
  const ys = elementsFrom(K, options.codomain ?? (Object.is(H, K) ? (arbitrary as fc.Arbitrary<never>) : elements(K)))
  const forwards = purity(H, xs, { 'the operator': (x) => A(x) })
  const backwards = afterPurity(purity(K, ys, { 'the adjoint': (y) => adjoint(y) }), settings, () => [])
  if (!backwards.ok) return backwards
  return afterPurity(forwards, settings, () => {
    // Near the null space an image is small, but its rounding error is not.
    const gain = typicalOf(xs, settings, (x) => K.norm(A(x)) / H.norm(x))
    const linearity: Law<{ a: number; x: V; y: V }> = {
      name: 'linearity',
      statement: 'A(ax + y) = aAx + Ay',
      cases: fc.record({ a: scalars, x: xs, y: xs }),
      nudge: rescaling(H, 'x', 'y'),
      violation: ({ a, x, y }) => {
        const [Ax, Ay] = [A(x), A(y)]
        const size = Math.abs(a) * (K.norm(Ax) + gain * H.norm(x)) + K.norm(Ay) + gain * H.norm(y)
        return relative(K.distance(A(H.combine(a, x, 1, y)), K.combine(a, Ax, 1, Ay)), size)
      },
    }
    const adjointness: Law<{ x: V; y: W }> = {
      name: 'adjoint',
      statement: '⟨Ax, y⟩ = ⟨x, A*y⟩',
      cases: fc.record({ x: xs, y: ys }),
      nudge: (values, amounts) => rescaling(K, 'y')(rescaling(H, 'x')(values, amounts), amounts),
      show: ({ x, y }) => ({ x, y, '⟨Ax, y⟩': K.inner(A(x), y), '⟨x, A*y⟩': H.inner(x, adjoint(y)) }),
      violation: ({ x, y }) => {
        const [Ax, back] = [A(x), adjoint(y)]
        const size = (K.norm(Ax) + gain * H.norm(x)) * K.norm(y) + H.norm(x) * H.norm(back)
        return relative(Math.abs(K.inner(Ax, y) - H.inner(x, back)), size)
      },
    }
    return [runLaw(linearity, settings), runLaw(adjointness, settings)]
  })
}
