// The law that values on the set are finite.
import { between, midpoint, type Pair } from '../search/geometry.js'
import type { Region } from '../search/region.js'
import { tidy } from '../search/simplify.js'
import { quietly } from './calls.js'
import { type Law, runLaw } from './law.js'
import type { Settings } from './options.js'
import type { LawResult } from './report.js'

/** A point is on the boundary if this share of its distance from the centre takes it out of the set. */
const boundaryShare = 1e-6
/** A singularity is only on the boundary if it is gone this share of the way to the centre. */
const clearShare = 1e-9
/** Values that reach this size before they fail have overflowed, in a square or a cube. */
const overflowing = 1e100
/** Enough to come back from a point that is 10¹⁴ radii out, and then to reach the last digit. */
const halvings = 100

const excuses = {
  boundary: 'not finite at some points of the boundary of C, which were left out',
  range: 'not finite at some points far out or where values overflow, which were left out',
}

/**
 * Fails where `magnitude` is NaN or infinite inside the set. A logarithm or a price that is singular only on the
 * boundary is common and does no harm, and nor does overflow: those are noted.
 */
export function finiteness<V>(
  region: Region<V>,
  law: Pick<Law<Pair<V>>, 'statement' | 'suspects'> & { readonly magnitude: (pair: Pair<V>) => number },
  settings: Settings,
): LawResult {
  const { H, centre, set } = region
  const inward = ({ x, y }: Pair<V>, t: number): Pair<V> => ({
    x: between(H, x, centre, t),
    y: between(H, y, centre, t),
  })
  const isFine = (pair: Pair<V>): boolean => Number.isFinite(quietly(() => law.magnitude(pair)))
  const isInterior = (x: V): boolean => set.contains(H.combine(1 + boundaryShare, x, -boundaryShare, centre))
  const excuseFor = (pair: Pair<V>): keyof typeof excuses | undefined => {
    if (!isFine(inward(pair, 1))) return undefined
    if (!(isInterior(pair.x) && isInterior(pair.y)) && isFine(inward(pair, clearShare))) return 'boundary'
    let [good, bad] = [inward(pair, 1), pair]
    for (let halving = 0; halving < halvings; halving++) {
      const middle = { x: midpoint(H, good.x, bad.x), y: midpoint(H, good.y, bad.y) }
      if (isFine(middle)) good = middle
      else bad = middle
    }
    return region.isRemote(good.x) || region.isRemote(good.y) || law.magnitude(good) > overflowing ? 'range' : undefined
  }
  const notes = new Set<string>()
  const violation = (pair: Pair<V>): number | undefined => {
    if (isFine(pair)) return 0
    const excuse = excuseFor(pair)
    if (excuse) notes.add(excuses[excuse])
    // Made in the open, the call shows its error if it throws.
    return excuse ? undefined : law.magnitude(pair) * Number.NaN
  }
  const simplify: Law<Pair<V>>['simplify'] = (pair, fails) => {
    let simplest = [pair.x, pair.y].map((x) => ({ x, y: x })).find(fails) ?? pair
    for (let halving = 0; halving < halvings && fails(inward(simplest, 0.5)); halving++)
      simplest = inward(simplest, 0.5)
    return tidy(region, simplest, fails)
  }
  const result = runLaw(
    { ...law, name: 'finite values', cases: region.pairs, drawn: region.drawnPairs(), violation, simplify },
    settings,
  )
  return result.status === 'failed' || notes.size === 0 ? result : { ...result, note: [...notes].join('; ') }
}
