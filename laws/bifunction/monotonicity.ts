// The classes of monotonicity, as laws.
import { cached } from '../runner/calls.js'
import { type Claim, type Law, relative, runLaw } from '../runner/law.js'
import type { Settings } from '../runner/options.js'
import type { LawResult } from '../runner/report.js'
import { formulaError, nudgePair } from '../runner/rounding.js'
import { between, type Pair } from '../search/geometry.js'
import { onPairs, type Region } from '../search/region.js'
import { tidy, widen } from '../search/simplify.js'
import type { Finds } from '../search/suspects.js'
import { touches } from '../search/touches.js'
import { leastShare, type Measured, type Subject } from './subject.js'
import { vanishes } from './vanishing.js'

/** The classes of bifunctions, each inside the one before. */
export const classes = ['quasimonotone', 'pseudomonotone', 'monotone', 'strongly-monotone'] as const
type Class = (typeof classes)[number]

/** Cancellation can spread a zero of F over a patch. f(y,x) must be this plain, for no point of the patch to undo it. */
const plainShare = 1e-3
/** Telling β from 0 needs every digit there is. Where a wrong answer raises no alarm, this share of the rounding is allowed for. */
const boldShare = 1e-4
/** Strict violations are looked for towards so many members, at these shares of the way. */
const [neighbours, neighbourShares] = [12, [0, 1e-1, 1e-3]]

type Violation<V> = Law<Pair<V>>['violation']

/** Makes a violation of a function of f(x,y) and f(y,x). It is undefined unless x and y differ, and both are finite. */
type WithValues<V> = (violation: (there: Measured, back: Measured, pair: Pair<V>) => number | undefined) => Violation<V>

function valuesOf<V>(f: Subject<V>): WithValues<V> {
  const measured = cached(({ x, y }: Pair<V>) => (f.region.H.equals(x, y) ? [] : [f.measure(x, y), f.measure(y, x)]))
  return (violation) => (pair) => {
    const [there, back] = measured(pair)
    return there && back && violation(there, back, pair)
  }
}

/** The violation if both values are positive. */
function strictly(there: Measured, back: Measured): number | undefined {
  const [first, second] = [relative(there.value, there.scale), relative(back.value, back.scale)]
  return Math.max(first, second) < 0 ? undefined : Math.min(first, second)
}

/** The violation if f(x,y) is 0 and f(y,x) is not. Unless `isExact`, f(x,y) may miss 0 by the last digits of x. */
function touching<V>(f: Subject<V>, withValues: WithValues<V>, tolerance: number, isExact: boolean): Violation<V> {
  const { H } = f.region
  return withValues((there, back, pair) => {
    if (Math.abs(there.value) > tolerance * there.scale || (isExact && there.value < 0)) return undefined
    const amount = relative(back.value, there.scale + back.scale)
    if (!(amount > tolerance)) return undefined
    const [atX, atY] = [pair.x, pair.y].map((end) => H.norm(f.slope(end, end) ?? H.zero))
    return (amount > plainShare || atX > plainShare * atY) && vanishes(f, pair) ? amount : undefined
  })
}

/** What to hold f to: the class that is required, and perhaps a β. */
interface Demands {
  readonly least: Class
  readonly claimed: number | undefined
}

/** The law, which tells `onModulus` the largest β that each of its cases allows. */
function strongMonotonicity<V>(
  { region: { H, radius }, steepness, strength }: Subject<V>,
  withValues: WithValues<V>,
  { least, claimed }: Demands,
  tolerance: number,
  onModulus: (beta: number) => void,
): Claim<Pair<V>> {
  const beta = claimed ?? leastShare * (steepness || strength / radius || 1)
  return {
    name: 'strong monotonicity',
    statement: `f(x,y) + f(y,x) ≤ −β‖x − y‖² for ${claimed === undefined ? 'some β > 0' : `β = ${claimed}`}`,
    violation: withValues((there, back, { x, y }) => {
      const [sum, scale, square] = [there.value + back.value, there.scale + back.scale, H.distance(x, y) ** 2]
      const yardstick = least === 'strongly-monotone' ? scale : boldShare * scale
      if (Math.max(Math.abs(sum), beta * square) < 2 * tolerance * yardstick) return undefined
      onModulus((formulaError * scale - sum) / square)
      return (sum + beta * square) / (yardstick + Math.abs(sum) + beta * square)
    }),
  }
}

function counterexamplesOf<V>(...laws: readonly LawResult[]): Pair<V>[] {
  return laws.flatMap(({ counterexample: found }) => (found ? [{ x: found.x as V, y: found.y as V }] : []))
}

/** A violation with f(x,y) = 0 often has strict ones beside it. */
function beside<V>({ H, members }: Region<V>, pseudo: LawResult): Pair<V>[] {
  return counterexamplesOf<V>(pseudo).flatMap(({ x, y }) =>
    members.slice(-neighbours).flatMap((z) => neighbourShares.map((t) => ({ x, y: between(H, y, z, t) }))),
  )
}

/** Tests the classes on the same pairs, and each on the counterexamples of the weaker ones. */
export function monotonicityLaws<V>(
  f: Subject<V>,
  finds: Finds<V>,
  demands: Demands,
  settings: Settings,
): Readonly<Record<'quasi' | 'pseudo' | 'plain' | 'strong', LawResult>> & { readonly modulus: number } {
  const [{ region }, { least, claimed }, { tolerance }] = [f, demands, settings]
  const withValues = valuesOf(f)
  const strict = withValues(strictly)
  const [exactTouch, nearTouch] = [true, false].map((isExact) => touching(f, withValues, tolerance, isExact))
  const run = (kind: Class, claim: Claim<Pair<V>>, more: readonly Pair<V>[]): LawResult => {
    const law: Law<Pair<V>> = {
      ...onPairs(region),
      required: classes.indexOf(kind) <= classes.indexOf(least) && (kind !== 'quasimonotone' || kind === least),
      suspects: [...finds.suspects, ...more],
      simplify: (pair, fails) => tidy(region, widen(region, pair, fails), fails),
      show: ({ x, y }) => ({ x, y, 'f(x,y)': f.measure(x, y)?.value, 'f(y,x)': f.measure(y, x)?.value }),
      ...claim,
    }
    return runLaw(law, settings)
  }
  const pseudomonotonicity = (touch: Violation<V>): Claim<Pair<V>> => ({
    name: 'pseudomonotonicity',
    statement: 'f(x,y) ≥ 0 ⇒ f(y,x) ≤ 0',
    violation: (pair) => touch(pair) ?? strict(pair),
    // A zero is gone after a nudge. `vanishes` has told it from rounding in another way.
    nudge: (pair, amounts) => ((strict(pair) ?? 0) > tolerance ? nudgePair(region.H, pair, amounts) : pair),
  })
  const quasimonotonicity = { name: 'quasimonotonicity', statement: 'f(x,y) > 0 ⇒ f(y,x) ≤ 0', violation: strict }
  const monotonicity = {
    name: 'monotonicity',
    statement: 'f(x,y) + f(y,x) ≤ 0',
    violation: withValues((there, back) => relative(there.value + back.value, there.scale + back.scale)),
  }
  let modulus = Infinity
  const strongly = strongMonotonicity(f, withValues, demands, tolerance, (beta) => {
    modulus = Math.min(modulus, beta)
  })

  let pseudo = run('pseudomonotone', pseudomonotonicity(exactTouch), [])
  const plain = run('monotone', monotonicity, counterexamplesOf(pseudo))
  // The search for touches is dear, and only matters to what is not monotone but seems pseudomonotone.
  const further = pseudo.status === 'passed' && plain.status === 'failed' ? touches(finds) : []
  if (further.length > 0) pseudo = run('pseudomonotone', pseudomonotonicity(exactTouch), further)
  if (pseudo.status === 'passed' && further.some(nearTouch)) {
    const note = 'f(x,y) is 0 but for the last digits of x, which cannot hold the point exactly'
    pseudo = { ...run('pseudomonotone', pseudomonotonicity(nearTouch), further), note }
  }
  const strong = run('strongly-monotone', strongly, counterexamplesOf(pseudo, plain))
  const quasi = run('quasimonotone', quasimonotonicity, [...further, ...beside(region, pseudo)])
  const isStrong = strong.status === 'passed' || (claimed !== undefined && modulus > leastShare * f.steepness)
  return { quasi, pseudo, plain, strong, modulus: isStrong && modulus < Infinity ? modulus : 0 }
}
