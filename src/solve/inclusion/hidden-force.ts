// A resolvent shows a force only in the digits by which it moves a point, so at one step it hides those that are much softer.
import type { OpenProblem } from '../../problem/open-problem.js'
import { sizeOf } from '../../space/hilbert-space.js'
import { scatteredLike } from '../linearise/probes.js'
import { halfDigits } from '../linearise/rounding.js'
import { partSizes } from '../linearise/sizes.js'
import { widestStep } from './steps.js'

/** Whether an unknown that nothing holds at this step is pushed further than the radius at the `longest` ones. */
export function hidesForce<V>(
  { space: H, operator, resolvents }: OpenProblem<V>,
  x: V,
  { step, longest }: { readonly step: number; readonly longest: readonly number[] },
  radius: number,
): boolean {
  const way = H.scale(1 / 2, scatteredLike(H, x) ?? x)
  const terms = [(y: V): V => H.scale(step, operator(y)), ...resolvents.map((J) => (y: V) => H.subtract(y, J(y, step)))]
  const [ofF, ...others] = terms.map((term) => partSizes(H, H.subtract(term(H.add(x, way)), term(H.subtract(x, way)))))
  const [sizes, force] = [partSizes(H, x), partSizes(H, terms[0](x))]
  // With one resolvent that takes any step, the certificate itself follows each row of F to a step of its own.
  const leastOfF = resolvents.length === 1 && longest[0] === widestStep ? 0 : halfDigits
  const isLoose = (j: number): boolean =>
    ofF[j] + force[j] <= leastOfF * sizes[j] && others.every((change) => change[j] < halfDigits * sizes[j])
  if (!sizes.some((_, j) => isLoose(j))) return false
  // Far out, the last digit of x swallows the move of any fixed step.
  const reach = (i: number): number => (longest[i] < widestStep ? longest[i] : widestStep * sizeOf(H, x))
  const pushes = resolvents.map((J, i) => partSizes(H, H.subtract(x, J(x, reach(i)))))
  return sizes.some((size, j) => isLoose(j) && pushes.some((push) => !(push[j] <= radius * size)))
}
