// Finer meshes of L² on an interval. A mesh is the list of its panels' edges.
import { largest, type Vector } from '../../../linalg/vector.js'
import type { L2Space } from '../../../space/function/lebesgue.js'
import { gapOf } from '../../../space/function/panel/quadrature.js'

/** A part is at least this share of its distance from 0, some ten roundings, and at 0 this share of the interval. */
const [ofPlace, ofInterval] = [2e-15, 1e-100]
/** A panel with less than this share of the worst squared error can wait. */
const markedShare = 1e-4
/** Up to this share of the panels are few, and each is cut in four. */
const fewShare = 1 / 4
/** The widths of the panels that look for a layer beside a knot, as shares of the panel there. */
const [thin, thinner] = [2 ** -8, 2 ** -16]
/** Two halves need twice the least width, and a little for the rounding of the cut. */
const halvingRoom = 2.1

/** The least width at which rounding still tells apart the nodes of a part of this panel. */
function narrowest(edges: Vector, panel: number): number {
  const whole = edges[edges.length - 1] - edges[0]
  return Math.max(ofPlace * Math.abs(edges[panel]), ofPlace * Math.abs(edges[panel + 1]), ofInterval * whole)
}

export function canHalve(edges: Vector, panel: number): boolean {
  return edges[panel + 1] - edges[panel] > halvingRoom * narrowest(edges, panel)
}

/** Cuts each panel at the given shares of its width, but for cuts that would leave too narrow a part. */
function subdivide(edges: Vector, sharesOf: (panel: number) => readonly number[]): Vector {
  const finer = [edges[0]]
  for (let k = 0; k + 1 < edges.length; k++) {
    const [left, right] = [edges[k], edges[k + 1]]
    for (const share of sharesOf(k)) {
      const cut = left + share * (right - left)
      if (Math.min(cut - finer[finer.length - 1], right - cut) > narrowest(edges, k)) finer.push(cut)
    }
    finer.push(right)
  }
  return Float64Array.from(finer)
}

/** Splits the panels that hold the most of the squared errors: in four if they are few, as around a kink. */
export function splitWorst(edges: Vector, squares: Vector, goal: number): Vector {
  const worst = largest(squares)
  const isMarked = (square: number): boolean => square > Math.max(goal ** 2 / squares.length, markedShare * worst)
  const shares = squares.filter(isMarked).length <= fewShare * squares.length ? [0.25, 0.5, 0.75] : [0.5]
  return subdivide(edges, (k) => (isMarked(squares[k]) ? shares : []))
}

/** The mesh with further edges at these times. */
export function withCuts(edges: Vector, cuts: readonly number[]): Vector {
  const shares: number[][] = []
  for (const cut of Float64Array.from(cuts).sort()) {
    const k = gapOf(edges, cut)
    shares[k] ??= []
    shares[k].push((cut - edges[k]) / (edges[k + 1] - edges[k]))
  }
  return subdivide(edges, (k) => shares[k] ?? [])
}

/** Halves every panel, and adds thin ones beside `knots`, where a layer could otherwise lie outside all the nodes. */
export function finerMesh(edges: Vector, knots: ReadonlySet<number>): Vector {
  return subdivide(edges, (k) => [
    ...(knots.has(edges[k]) ? [thinner, thin] : []),
    0.5,
    ...(knots.has(edges[k + 1]) ? [1 - thin, 1 - thinner] : []),
  ])
}

/** What an error of a time is measured against: the interval or, if that has no end, its scale and the way from its origin. */
export function lengthAt({ interval: [a, b], core }: L2Space, time: number): number {
  return core ? core.scale + Math.abs(time - ([a, b].find(Number.isFinite) ?? 0)) : b - a
}
