// The laws that f(x,·) is convex, with the subgradient that it claims.
import fc from 'fast-check'
import { cached } from '../runner/calls.js'
import { type Law, relative, runLaw } from '../runner/law.js'
import type { Settings } from '../runner/options.js'
import type { LawResult } from '../runner/report.js'
import { nudgePair, rounding, sizeNudge } from '../runner/rounding.js'
import { between, midpoint } from '../search/geometry.js'
import { openSearch } from '../search/search.js'
import { tidy } from '../search/simplify.js'
import { findSuspects } from '../search/suspects.js'
import type { Subject } from './subject.js'

interface Triple<V> {
  readonly x: V
  readonly y: V
  readonly z: V
}

/** f(x,·) is convex exactly if its subgradient is monotone, so the search for that serves here too. */
function suspectsOf<V>(f: Subject<V>, foci: readonly V[], settings: Settings): Triple<V>[] {
  const { region } = f
  const x = region.centre
  const at = (y: V): V | undefined => f.slope(x, y)
  const { suspects } = findSuspects(openSearch(region, { at, slope: at }, settings), foci)
  return suspects.map((pair) => ({ x, y: pair.x, z: pair.y }))
}

/** The laws that make f a bifunction: f(x,x) = 0, and f(x,·) is convex with the subgradient given. */
export function convexityLaws<V>(f: Subject<V>, foci: readonly V[], settings: Settings): LawResult[] {
  const { region } = f
  const { H } = region
  const judged = (
    defect: number,
    { x, y, z }: Triple<V>,
    u: V | undefined,
    ...values: number[]
  ): number | undefined => {
    if (u === undefined || Number.isNaN(defect)) return undefined
    const height = values.reduce((sum, value) => sum + Math.abs(value), 0)
    return relative(defect, f.scale(H.norm(u), H.distance(y, z), region.size(x, y, z)) + rounding * height)
  }
  const shared: Pick<Law<Triple<V>>, 'cases' | 'suspects' | 'nudge' | 'simplify' | 'unmet'> = {
    cases: fc.tuple(region.points, region.pairs).map(([x, pair]) => ({ x, y: pair.x, z: pair.y })),
    suspects: f.isLinear ? [] : suspectsOf(f, foci, settings),
    unmet: 'f was nowhere finite',
    simplify: (values, fails) => tidy(region, values, fails),
    nudge: ({ x, y, z }, amounts) => {
      const pair = nudgePair(H, { x: y, y: z }, amounts)
      return { x, y: pair.x, z: pair.y }
    },
  }
  const diagonal: Law<{ x: V }> = {
    name: 'zero diagonal',
    statement: 'f(x,x) = 0',
    unmet: shared.unmet,
    cases: fc.record({ x: region.points }),
    nudge: ({ x }, [amount]) => ({ x: between(H, x, region.centre, sizeNudge * amount) }),
    simplify: (values, fails) => tidy(region, values, fails),
    show: ({ x }) => ({ x, 'f(x,x)': f.value(x, x) }),
    violation: ({ x }) => {
      const [value, F] = [f.value(x, x), f.slope(x, x)]
      if (F === undefined || Number.isNaN(value)) return undefined
      return relative(Math.abs(value), f.scale(H.norm(F), region.size(x), region.size(x)) + Math.abs(value))
    },
  }
  // Both laws ask for these at the same suspects.
  const ends = cached(({ x, y, z }: Triple<V>) => ({ u: f.slope(x, y), atY: f.value(x, y), atZ: f.value(x, z) }))
  const halfway = ({ x, y, z }: Triple<V>): number => f.value(x, midpoint(H, y, z))
  const convexity: Law<Triple<V>> = {
    ...shared,
    name: 'convexity',
    statement: 'f(x, (y + z)/2) ≤ (f(x,y) + f(x,z))/2',
    show: (values) => {
      const { atY, atZ } = ends(values)
      return { ...values, 'f(x,y)': atY, 'f(x,z)': atZ, 'f(x, (y + z)/2)': halfway(values) }
    },
    violation: (values) => {
      const [{ u, atY, atZ }, middle] = [ends(values), halfway(values)]
      return judged(middle - (atY + atZ) / 2, values, u, atY, middle, atZ)
    },
  }
  const subgradient: Law<Triple<V>> = {
    ...shared,
    name: 'subgradient inequality',
    statement: 'f(x,z) ≥ f(x,y) + ⟨u, z − y⟩ for u = subgradient(x, y)',
    show: ({ x, y, z }) => ({ x, y, z, u: f.slope(x, y), 'f(x,y)': f.value(x, y), 'f(x,z)': f.value(x, z) }),
    violation: (values) => {
      const { u, atY, atZ } = ends(values)
      return judged(atY + H.inner(u ?? H.zero, H.subtract(values.z, values.y)) - atZ, values, u, atY, atZ)
    },
  }
  return [runLaw(diagonal, settings), runLaw(convexity, settings), runLaw(subgradient, settings)]
}
