// Lines in the unit square: cut to it, and thinned to what can be seen.

import type { Line, Point } from './sheet.js'
import { Thinner } from './thin.js'

/** A line may move by this share of its frame, which is about a tenth of its width. */
const unseen = 4e-4

export const distance = (p: Point, q: Point): number => Math.hypot(q[0] - p[0], q[1] - p[1])

export const between = (p: Point, q: Point, share: number): Point => [
  p[0] + share * (q[0] - p[0]),
  p[1] + share * (q[1] - p[1]),
]

/** The points, with only the highest and the lowest in each of so many columns. One that has no height breaks the line. */
export function thinned(count: number, pointAt: (i: number) => Point, columns: number): Line[] {
  const thinner = new Thinner<Point>(
    (point) => Math.floor(columns * point[0]),
    (point) => point[1],
  )
  for (let i = 0; i < count; i++) {
    const point = pointAt(i)
    if (Number.isFinite(point[0])) thinner.add(point)
  }
  const lines: Point[][] = [[]]
  for (const point of thinner.items()) {
    if (Number.isFinite(point[1])) lines[lines.length - 1].push(point)
    else lines.push([])
  }
  return lines.filter((line) => line.length > 0)
}

export const isInFrame = (point: Point): boolean => point.every((z) => z >= -unseen && z <= 1 + unseen)

/** The parts of the line that are in the frame. */
export function clipped(line: Line): Line[] {
  if (line.every(isInFrame)) return [line]
  const parts: Point[][] = []
  for (let i = 1; i < line.length; i++) {
    const [p, q] = [line[i - 1], line[i]]
    let [enters, leaves] = [0, 1]
    for (const k of [0, 1]) {
      const crossings = [-unseen / 2, 1 + unseen / 2].map((side) => (side - p[k]) / (q[k] - p[k]))
      enters = Math.max(enters, Math.min(...crossings))
      leaves = Math.min(leaves, Math.max(...crossings))
    }
    if (!(enters < leaves)) continue
    if (enters > 0 || parts.length === 0) parts.push([between(p, q, enters)])
    parts[parts.length - 1].push(between(p, q, leaves))
  }
  return parts
}

/** Drops the points that a straight stretch passes within `tolerance` of, in one pass: they narrow the angle it may take. */
export function simplified(line: Line, tolerance = unseen): Line {
  if (line.length <= 2) return line
  const kept = [line[0]]
  let [heading, least, most, reach] = [0, -Infinity, Infinity, 0]
  for (let i = 1; i < line.length; i++) {
    const [from, point] = [kept[kept.length - 1], line[i]]
    const length = distance(from, point)
    if (reach === 0 && length <= tolerance) continue
    const angle = Math.atan2(point[1] - from[1], point[0] - from[0])
    if (reach === 0) heading = angle
    const turn = Math.atan2(Math.sin(angle - heading), Math.cos(angle - heading))
    if (turn < least || turn > most || length < reach) {
      kept.push(line[--i])
      ;[least, most, reach] = [-Infinity, Infinity, 0]
    } else {
      const slack = Math.asin(tolerance / length)
      ;[least, most, reach] = [Math.max(least, turn - slack), Math.min(most, turn + slack), length]
    }
  }
  return [...kept, line[line.length - 1]]
}
