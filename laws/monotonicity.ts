import { type Law, relative, runLaw } from './law.js'
import type { Settings } from './options.js'
import type { LawResult } from './report.js'
import { nudgePair, type Pair, tidy, widen } from './search/region.js'
import { between } from './search/sampling.js'
import type { Measured, Subject } from './subject.js'

/** The classes of bifunctions, each inside the one before. */
export const classes = ['pseudomonotone', 'monotone', 'strongly-monotone'] as const

/** Whether F vanishes at x and grows away from there towards y. Where it only underflows, it comes back in steps. */
function trulyVanishes<V>(f: Subject<V>, { x, y }: Pair<V>): boolean {
  const { H } = f.region
  const lengthAt = (t: number): number => {
    const F = f.at(between(H, x, y, t))
    return F === undefined ? Number.NaN : H.norm(F)
  }
  if (lengthAt(0) !== 0) return false
  let edge = 0
  for (let step = 0.5; step > 1e-9; step /= 2) if (lengthAt(edge + step) === 0) edge += step
  const first = lengthAt(edge + 1e-6)
  return first > 1e-200 * f.strength && lengthAt(edge + 2e-6) > 1.5 * first
}

/** Tests the three classes on the same pairs. `needed` counts those that are required; `claimed` is a β to hold f to. */
export function monotonicityLaws<V>(
  f: Subject<V>,
  suspects: readonly Pair<V>[],
  { needed, claimed }: { readonly needed: number; readonly claimed: number | undefined },
  settings: Settings,
): { readonly laws: LawResult[]; readonly modulus: number } {
  const { region } = f
  const { H } = region
  const known = new WeakMap<Pair<V>, (Measured | undefined)[]>()
  const withValues =
    (violation: (there: Measured, back: Measured, pair: Pair<V>) => number | undefined) =>
    (pair: Pair<V>): number | undefined => {
      const { x, y } = pair
      if (!known.has(pair)) known.set(pair, H.equals(x, y) ? [] : [f.measure(x, y), f.measure(y, x)])
      const [there, back] = known.get(pair) ?? []
      return there && back && violation(there, back, pair)
    }
  const shared: Omit<Law<Pair<V>>, 'name' | 'statement' | 'violation'> = {
    cases: region.pairs,
    unmet: 'no two distinct points of C with finite values were found',
    simplify: (pair, fails) => tidy(region, widen(region, pair, fails), fails),
    show: ({ x, y }) => ({ x, y, 'f(x,y)': f.measure(x, y)?.value, 'f(y,x)': f.measure(y, x)?.value }),
    // A violation with f(x,y) = 0 may need x exactly where it is.
    nudge: (pair, [a, b]) => nudgePair(H, pair, [known.get(pair)?.[0]?.value === 0 ? 0 : a, b]),
  }
  // Without a claim, β must be told from 0: a millionth of the typical slope stands for that.
  const beta = claimed ?? 1e-6 * (f.steepness || f.strength / region.radius || 1)
  let modulus = Infinity
  const own: Pick<Law<Pair<V>>, 'name' | 'statement' | 'violation'>[] = [
    {
      name: 'pseudomonotonicity',
      statement: 'f(x,y) ≥ 0 ⇒ f(y,x) ≤ 0',
      violation: withValues((there, back, pair) => {
        const [first, second] = [relative(there.value, there.scale), relative(back.value, back.scale)]
        if (first === 0 && second > settings.tolerance && trulyVanishes(f, pair)) return second
        return Math.max(first, second) < 0 ? undefined : Math.min(first, second)
      }),
    },
    {
      name: 'monotonicity',
      statement: 'f(x,y) + f(y,x) ≤ 0',
      violation: withValues((there, back) => relative(there.value + back.value, there.scale + back.scale)),
    },
    {
      name: 'strong monotonicity',
      statement: `f(x,y) + f(y,x) ≤ −β‖x − y‖² for ${claimed === undefined ? 'some β > 0' : `β = ${claimed}`}`,
      violation: withValues((there, back, { x, y }) => {
        const [sum, scale, square] = [there.value + back.value, there.scale + back.scale, H.distance(x, y) ** 2]
        // Telling β from 0 needs every digit there is, and a wrong answer raises no alarm unless it is required.
        const yardstick = needed === classes.length ? scale : 1e-4 * scale
        if (Math.max(Math.abs(sum), beta * square) < 2 * settings.tolerance * yardstick) return undefined
        modulus = Math.min(modulus, (1e-15 * scale - sum) / square)
        return (sum + beta * square) / (yardstick + Math.abs(sum) + beta * square)
      }),
    },
  ]
  const laws: LawResult[] = []
  for (const [rank, law] of own.entries()) {
    const weaker = laws.flatMap(({ counterexample }) => (counterexample as Pair<V> | undefined) ?? [])
    const pairs = [...suspects, ...weaker.map(({ x, y }) => ({ x, y }))]
    laws.push(runLaw({ ...shared, ...law, suspects: pairs, required: rank < needed }, settings))
  }
  const isStrong = laws[2].status === 'passed' || (claimed !== undefined && modulus > 1e-6 * f.steepness)
  return { laws, modulus: isStrong && modulus < Infinity ? modulus : 0 }
}
