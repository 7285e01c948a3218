// Looks for violations along the directions that the derivative B of a field singles out.
import { cached } from '../runner/calls.js'
import { lowestEigenpair } from './eigen.js'
import { between, midpoint, type Pair, unit } from './geometry.js'
import type { LocalModel } from './local-model.js'
import { everShorter } from './places.js'
import { chord, type Region } from './region.js'
import { best } from './sampling.js'
import type { Search } from './search.js'

/** The most directions of the models that the budget cannot pay in full. */
const shallowest = 48
/** The operations that go to full models, at full effort. Two are always made. */
const deepWork = 2e7
/** A derivative may be infinite on the boundary, so it is taken this share of the way to the centre. */
const inset = 1e-5
/** The ratio from one chord to the next: along a direction in which the field falls, and along its steepest. */
const [fallingRatio, steepRatio] = [10, 100]
/** An eigenvalue is negative below this share of B's entries, which is the rounding of differences. */
const leastFall = 1e-9
/** So many bases are moved to where F is orthogonal to their direction, by so many halvings, from these shares of the radius. */
const [mostCrossings, halvings, crossingShares] = [6, 50, [1e-4, 1e-2, 1, 1e2, 1e4]]
/** Where B vanishes, its differences are only noise. This share of the identity keeps those directions out. */
const liftShare = 1e-7

/** The point at which to take the derivative for x. */
export function baseNear<V>({ H, centre }: Region<V>, x: V): V {
  return between(H, x, centre, inset)
}

/** What a model says, wherever it holds. */
interface Analysis<V> {
  /** The symmetric part of B on the basis. */
  readonly S: (i: number, j: number) => number
  /** The directions in which the field changes most, and falls most. */
  readonly steepest: V
  readonly falling: V
  /** The lowest eigenvalue of S, as a share of B's largest entry. */
  readonly lowest: number
}

function analyse<V>({ H }: Region<V>, { basis, images }: LocalModel<V>): Analysis<V> {
  const B = basis.map((q) => images.map((image) => H.inner(q, image)))
  const S = (i: number, j: number): number => (B[i][j] + B[j][i]) / 2
  const steep = lowestEigenpair(basis.length, (i, j) => -H.inner(images[i], images[j]))
  const { value, vector } = lowestEigenpair(basis.length, S)
  const [steepest, falling] = [steep.vector, vector].map((each) => H.linearCombination(each, basis))
  return { S, steepest, falling, lowest: value / B.reduce((most, row) => Math.max(most, ...row.map(Math.abs)), 0) }
}

/** Chords of every length along d. */
function straddle<V>(region: Region<V>, middle: V, d: V, ratio: number): Pair<V>[] {
  const reach = Math.max(region.radius, region.H.distance(middle, region.centre))
  return everShorter(ratio).map((t) => chord(region, middle, d, t * reach))
}

/** The direction that falls most among those orthogonal to F. */
function turned<V>({ H }: Region<V>, { basis }: LocalModel<V>, { S }: Analysis<V>, F: V): V {
  const along = basis.map((q) => H.inner(q, F))
  const length = Math.hypot(...along) || 1
  const g = along.map((entry) => entry / length)
  const Sg = g.map((_entry, i) => g.reduce((sum, entry, j) => sum + S(i, j) * entry, 0))
  const gSg = g.reduce((sum, entry, i) => sum + entry * Sg[i], 0)
  const { vector } = lowestEigenpair(basis.length, (i, j) => S(i, j) - g[i] * Sg[j] - Sg[i] * g[j] + g[i] * g[j] * gSg)
  return H.linearCombination(vector, basis)
}

/** Chords along d through a point at which F is orthogonal to d, if one is found. */
function crossing<V>({ region, field }: Search<V>, { basis, images }: LocalModel<V>, base: V, d: V): Pair<V>[] {
  const { H, radius, members } = region
  const signAt = (x: V): number => {
    const F = field.at(x)
    return F === undefined ? Number.NaN : Math.sign(H.inner(F, d))
  }
  const sign = signAt(base)
  // ⟨F, d⟩ grows fastest along B*d.
  const growth = images.map((image) => H.inner(d, image))
  const ascent = unit(H, H.linearCombination(growth, basis))
  const chords = crossingShares.flatMap((t) => [ascent, d].map((v) => chord(region, base, v, t * radius)))
  let far = [...chords.flatMap(({ x, y }) => [x, y]), ...members].find((x) => signAt(x) === -sign)
  if (far === undefined) return []
  let near = base
  for (let halving = 0; halving < halvings; halving++) {
    const middle: V = midpoint(H, near, far)
    if (signAt(middle) === sign) near = middle
    else far = middle
  }
  return straddle(region, near, d, fallingRatio)
}

/** Probes the first bases with full models and the others with shallow ones, and then the most doubtful of those in full. */
export function probeAll<V>(search: Search<V>, bases: readonly V[]): Pair<V>[] {
  const { region, field, effort, depth } = search
  const { cost } = region
  const analysisOf = cached((model: LocalModel<V>) => analyse(region, model))
  const suspects: Pair<V>[] = []
  let crossings = 0
  const lowestAt = (base: V, most: number): number => {
    const [model, F] = [search.modelAt(base, most), field.at(base)]
    if (model.basis.length === 0 || F === undefined) return Number.NaN
    const analysis = analysisOf(model)
    const { steepest, falling, lowest } = analysis
    suspects.push(...straddle(region, base, steepest, steepRatio), ...straddle(region, base, falling, fallingRatio))
    if (!(lowest < -leastFall)) return lowest
    // A fall breaks pseudomonotonicity where its direction is orthogonal to F: so turn that, or else move the point.
    suspects.push(...straddle(region, base, turned(region, model, analysis, F), fallingRatio))
    if (crossings++ < mostCrossings) suspects.push(...crossing(search, model, base, falling))
    return lowest
  }
  const deep = Math.max(2, (effort * deepWork) / (Math.min(cost, depth) ** 2 * cost))
  for (const base of bases.slice(0, deep)) lowestAt(base, depth)
  const shallow = Math.min(shallowest, Math.ceil(depth / 3))
  const doubtful = best(bases.slice(deep), (base) => -lowestAt(base, shallow), 1)
  if (cost > shallow) for (const base of doubtful) lowestAt(base, depth)
  return suspects
}

/** Chords along which ⟨Bd, d⟩/‖Bd‖² is least, near as many of the places as can be afforded. */
export function leastCocoercive<V>({ region, modelAt }: Search<V>, places: readonly V[]): Pair<V>[] {
  const { H, radius, cost } = region
  return places.slice(0, cost > shallowest ? 1 : undefined).flatMap((place) => {
    const base = baseNear(region, place)
    const { basis, images } = modelAt(base)
    const lift = liftShare * Math.max(...images.map((image) => H.norm(image)))
    if (!(lift > 0)) return []
    const S = (i: number, j: number): number =>
      (H.inner(basis[i], images[j]) + H.inner(basis[j], images[i])) / 2 + (i === j ? lift : 0)
    const { vector } = lowestEigenpair(basis.length, S, (i, j) => H.inner(images[i], images[j]))
    const d = H.linearCombination(vector, basis)
    return everShorter(steepRatio).map((t) => chord(region, base, d, t * radius))
  })
}
