// Makes a counterexample in a set easy to read.
import { isList, leaves } from '../runner/inspect.js'
import type { Pair } from './geometry.js'
import type { Region } from './region.js'

/** Enough to draw the closest pair of a search apart. */
const mostDoublings = 30
/** Each entry costs a trial, so only the first so many are set to 0. */
const mostZeroed = 64
/** More digits than these are no simpler than all of them. */
const mostDigits = 13

/** A failing pair drawn apart as far as it keeps failing, up to the radius, so that few digits tell its points apart. */
export function widen<V>({ H, inside, radius }: Region<V>, pair: Pair<V>, fails: (pair: Pair<V>) => boolean): Pair<V> {
  let widest = pair
  for (let round = 0; round < mostDoublings && H.distance(widest.x, widest.y) < radius / 2; round++) {
    const { x, y } = widest
    const [behind, beyond] = [inside(H.combine(2, x, -1, y)), inside(H.combine(2, y, -1, x))]
    const wider = [
      { x: behind, y: beyond },
      { x, y: beyond },
      { x: behind, y },
    ].find(fails)
    if (!wider) break
    widest = wider
  }
  return widest
}

/** Where points are lists of numbers, gives a failing case as few digits and as many zeros as it can keep failing with. */
export function tidy<V, C extends object>({ H, inside, cost }: Region<V>, values: C, fails: (values: C) => boolean): C {
  if (!Object.values(values).every(isList)) return values
  let simplest = values
  const attempt = (edit: (x: number[]) => number[]): boolean => {
    const edited = Object.entries(simplest).map(([letter, x]) => [letter, inside(edit(x) as V)])
    const candidate = Object.fromEntries(edited) as C
    if (!fails(candidate)) return false
    simplest = candidate
    return true
  }
  if ('nodes' in H) {
    // A function is simplest as a constant. Editing its values one by one would only make it rough.
    if (!attempt((x) => x.slice().fill(x.reduce((mean, value) => mean + value / x.length, 0)))) return values
  } else if (cost > 1) {
    for (let i = 0; i < Math.min(cost, mostZeroed); i++) attempt((x) => x.map((value, j) => (j === i ? 0 : value)))
  }
  const largest = (leaves(values) as number[]).reduce((most, value) => Math.max(most, Math.abs(value)), 0)
  const top = Math.ceil(Math.log10(largest))
  for (let place = top; Number.isFinite(place) && place > top - mostDigits; place--) {
    if (attempt((x) => x.map((value) => Number(`${Math.round(value / 10 ** place)}e${place}`)))) break
  }
  return simplest
}
