// Markers along curves, staggered so that curves which coincide all show.
import { between, distance } from './lines.js'
import type { Line, Point } from './sheet.js'

/** In widths of a character: the room that a marker needs, and the least distance between two on one curve. */
const [markerRoom, leastSpacing] = [1.5, 9]

/**
 * Evenly along the curve, beginning at the share `phase` of their spacing. Swings up and down count once, or they would
 * draw all the markers. Each moves to the nearest point of the data if it may.
 */
function spacedMarkers(
  lines: readonly Line[],
  spacing: number,
  phase: number,
  mayMoveTo: (point: Point) => boolean,
): Point[] {
  const stretches: { from: Point; to: Point; start: number; end: number }[] = []
  let [length, low, high] = [0, lines[0]?.[0][1], lines[0]?.[0][1]]
  for (const line of lines) {
    for (let i = 1; i < line.length; i++) {
      const [from, to, start] = [line[i - 1], line[i], length]
      length += Math.hypot(to[0] - from[0], Math.max(0, low - to[1], to[1] - high))
      ;[low, high] = [Math.min(low, to[1]), Math.max(high, to[1])]
      if (length > start) stretches.push({ from, to, start, end: length })
    }
  }
  const count = length > 0 ? Math.max(1, Math.round(length / spacing)) : 0
  return Array.from({ length: count }, (_, k) => {
    const target = ((k + phase) * length) / count
    const { from, to, start, end } = stretches.find((each) => each.end >= target) ?? stretches[stretches.length - 1]
    const share = (target - start) / (end - start)
    const nearest = share < 0.5 ? from : to
    return mayMoveTo(nearest) ? nearest : between(from, to, share)
  })
}

/**
 * Places the markers of each of a panel's curves in turn, in a frame that is so many characters wide. `snaps` says that
 * the corners of the lines are points of the data, to which markers may move.
 */
export function markerPlacer(
  curves: number,
  characters: number,
  snaps: boolean,
): (lines: readonly Line[], curve: number) => Point[] {
  const spacing = Math.max(leastSpacing, markerRoom * curves) / characters
  const taken: Point[] = []
  const roomAt = (point: Point): number =>
    taken.reduce((least, other) => Math.min(least, distance(other, point) * characters), Infinity)
  const mayMoveTo = (point: Point): boolean => snaps && roomAt(point) >= markerRoom
  return (lines, curve) => {
    const spaced = spacedMarkers(lines, spacing, (curve + 0.5) / curves, mayMoveTo)
    const clear = spaced.filter((point) => roomAt(point) >= markerRoom / 2)
    const all = lines.flat()
    // Markers on most of the points would suggest that there are no others.
    const isShort = all.length <= 2 * spaced.length && all.every(mayMoveTo)
    const points = isShort ? all : clear.length > 0 ? clear : spaced
    taken.push(...points)
    return points
  }
}
