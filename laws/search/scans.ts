// Looks for violations along segments: across the set, around a point, and between its corners.
import { between, type Pair, unit } from './geometry.js'
import { everShorter, farthest } from './places.js'
import { chord } from './region.js'
import { best, draw } from './sampling.js'
import type { Search } from './search.js'

/** What the values of a field along one segment suggest. */
interface Scan<V> {
  /** The pairs nearest to breaking pseudomonotonicity and monotonicity, and the steepest one. */
  readonly suspects: readonly Pair<V>[]
  /** The place where the field is least smooth, the share of its variation that is odd there, and the spacing. */
  readonly oddity: { readonly at: V; readonly share: number; readonly spacing: number }
}

/** A fourth difference takes five. */
const leastSamples = 5
/** The points of a scan: across the set, along an edge, around a focus, and close to a corner. */
const pointsOn = { line: 41, edge: 17, chord: 10, corner: 6 }
/** At full effort, in a space of many dimensions; in few, where lines can find a small bump, up to 200 more. */
const linesAcross = (cost: number): number => 16 + 400 / (cost + 1)
/** For every so many lines, the oddest place is closed in on: so many times, each over so many spacings to both sides. */
const [linesPerPlace, zooms, zoomReach] = [16, 6, 8]
/** At full effort, the directions in which chords are laid around a focus, and those in which corners are sought. */
const [chordDirections, cornerDirections] = [4, 8]
/** Each chord around a focus is this many times as long as the next. */
const chordRatio = 4
/** A push that still leans this much towards a corner ends on a face that holds it. */
const leaning = 0.7
/** The shares of the way from a corner over which it is scanned closely. */
const cornerShares = [1e-2, 1e-4]

function indexOfLargest(values: readonly number[]): number {
  return values.reduce((top, value, i) => (value > values[top] ? i : top), 0)
}

/** A field is pseudomonotone exactly if on no line its component h along the line goes from positive to negative. */
function signReversal(h: readonly number[]): readonly [number, number] | undefined {
  let found: [number, number] | undefined
  for (let j = 1, peak = 0, depth = 0; j < h.length; j++) {
    if (Math.min(h[peak], -h[j]) > depth) [found, depth] = [[peak, j], Math.min(h[peak], -h[j])]
    if (h[j] > h[peak]) peak = j
  }
  return found
}

function scan<V>({ region: { H }, field }: Search<V>, { x, y }: Pair<V>, count: number): Scan<V> | undefined {
  const d = H.subtract(y, x)
  const samples = Array.from({ length: count }, (_, i) => between(H, x, y, i / (count - 1))).flatMap((point) => {
    const value = field.at(point)
    return value === undefined ? [] : [{ point, value }]
  })
  if (samples.length < leastSamples || H.norm(d) === 0) return undefined
  const h = samples.map(({ value }) => H.inner(value, d))
  const drops = h.slice(1).map((value, i) => h[i] - value)
  const jumps = drops.map((_drop, i) => H.distance(samples[i].value, samples[i + 1].value))
  const bumps = drops.slice(3).map((drop, i) => Math.abs(drop - 3 * drops[i + 2] + 3 * drops[i + 1] - drops[i]))
  const [drop, jump, bump] = [drops, jumps, bumps].map(indexOfLargest)
  const reversal = signReversal(h)
  const ends = [[drop, drop + 1], [jump, jump + 1], ...(reversal ? [reversal] : [])]
  return {
    suspects: ends.map(([i, j]) => ({ x: samples[i].point, y: samples[j].point })),
    oddity: {
      at: samples[bump + 2].point,
      share: bumps[bump] / (jumps[jump] * H.norm(d)),
      spacing: H.norm(d) / (count - 1),
    },
  }
}

function suspectsOn<V>(search: Search<V>, segment: Pair<V>, count: number): readonly Pair<V>[] {
  return scan(search, segment, count)?.suspects ?? []
}

/** Scans segments across the set, then closes in on the places where the field looked least smooth. */
export function sweep<V>(search: Search<V>): { readonly suspects: Pair<V>[]; readonly oddPlaces: V[] } {
  const { region, effort, settings, direction } = search
  const lines = Math.ceil(effort * linesAcross(region.cost))
  const ends = draw(region.points, 2 * lines, settings)
  const scans = ends.slice(lines).flatMap((y, j) => scan(search, { x: ends[j], y }, pointsOn.line) ?? [])
  const oddest = best(scans, ({ oddity }) => oddity.share, Math.ceil(lines / linesPerPlace))
  const oddPlaces = oddest.map(({ oddity }, j) => {
    let { at, spacing } = oddity
    for (let round = 0; round < zooms; round++) {
      const closer = scan(search, chord(region, at, direction(j + round), zoomReach * spacing), pointsOn.line)
      if (!closer) continue
      scans.push(closer)
      ;({ at, spacing } = closer.oddity)
    }
    return at
  })
  return { suspects: scans.flatMap(({ suspects }) => suspects), oddPlaces }
}

/** Scans chords of every length around a point. */
export function surround<V>(search: Search<V>, focus: V): Pair<V>[] {
  const { region, effort, direction } = search
  const { H, radius, centre } = region
  const directions = Array.from({ length: Math.ceil(chordDirections * effort) }, (_, j) => direction(j))
  return [unit(H, H.subtract(centre, focus)), ...directions].flatMap((d) => {
    const { x, y } = chord(region, focus, d, radius)
    return everShorter(chordRatio).flatMap((t) =>
      suspectsOn(search, { x: between(H, focus, x, t), y: between(H, focus, y, t) }, pointsOn.chord),
    )
  })
}

/** Scans between opposite corners, between neighbouring ones, and ever closer to each. The `edges` join those corners. */
export function skirt<V>(search: Search<V>): { readonly suspects: Pair<V>[]; readonly edges: Pair<V>[] } {
  const { region, effort, direction } = search
  const { H, centre } = region
  const count = Math.ceil(cornerDirections * effort)
  const across = Array.from({ length: count }, (_, j) => {
    const [x, y] = [1, -1].map((sign) => farthest(region, centre, H.scale(sign, direction(j))))
    return { x, y }
  })
  const onFaces = across
    .flatMap(({ x, y }) => [x, y])
    .map((x, j) => {
      const push = H.combine(1, direction(count + j), leaning, unit(H, H.subtract(x, centre)))
      return { x, y: farthest(region, x, push) }
    })
  // Opposite corners are left together: two towards the centre, then two along their faces.
  const atCorners = onFaces.flatMap(({ x, y }, j) =>
    cornerShares.flatMap((t) =>
      suspectsOn(search, { x, y: between(H, x, j % 4 < 2 ? centre : y, t) }, pointsOn.corner),
    ),
  )
  const edges = [...across, ...onFaces.filter(({ x, y }) => !H.equals(x, y))]
  const onEdges = edges.flatMap((edge) => [...suspectsOn(search, edge, pointsOn.edge), edge, { x: edge.y, y: edge.x }])
  return { suspects: [...atCorners, ...onEdges], edges }
}
