// A mesh is the list of its panels' edges.
import type { Vector } from '../../../linalg/vector.js'
import type { L2Space } from '../../../space/function/lebesgue.js'
import { gapOf } from '../../../space/function/panel/quadrature.js'

/** A part is at least this share of its distance from 0, some ten roundings, and at 0 this share of the interval. */
const [ofPlace, ofInterval] = [2e-15, 1e-100]
/** A panel with less than this share of the worst squared error can wait. */
const markedShare = 1e-4

/** The least width at which rounding still tells apart the nodes of a part of this panel. */
function narrowest(edges: Vector, panel: number): number {
  const whole = edges[edges.length - 1] - edges[0]
  return Math.max(ofPlace * Math.abs(edges[panel]), ofPlace * Math.abs(edges[panel + 1]), ofInterval * whole)
}

export function canHalve(edges: Vector, panel: number): boolean {
  return edges[panel + 1] - edges[panel] > 2.1 * narrowest(edges, panel)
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
  const worst = squares.reduce((most, square) => Math.max(most, square), 0)
  const isMarked = (square: number): boolean => square > Math.max(goal ** 2 / squares.length, markedShare * worst)
  const shares = 4 * squares.filter(isMarked).length <= squares.length ? [0.25, 0.5, 0.75] : [0.5]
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
    ...(knots.has(edges[k]) ? [2 ** -16, 2 ** -8] : []),
    0.5,
    ...(knots.has(edges[k + 1]) ? [1 - 2 ** -8, 1 - 2 ** -16] : []),
  ])
}

/** For each panel of the coarse space, the squared distance between x there and y in the fine space. Beyond its panels, x is 0. */
export function differences(coarse: L2Space, x: Vector, fine: L2Space, y: Vector): Vector {
  const squares = new Float64Array(coarse.quadrature.panels)
  const { edges } = coarse.quadrature
  fine.nodes.forEach((t, i) => {
    const before = t < edges[0] || t > edges[edges.length - 1] ? 0 : coarse.evaluate(x, t)
    squares[gapOf(edges, t)] += fine.weights[i] * (y[i] - before) ** 2
  })
  return squares
}
