// A function on a rectangle as filled contours, with a colour scale.
import type { Field, Panel } from '../panel.js'
import { hatching, ringsAbove } from './contour.js'
import { between, simplified } from './lines.js'
import { errorNoise, extent, lineRoom, numberLabel, opened, roundStep, rulerOf, scaleOf } from './scale.js'
import { type Area, box, colourBar, type Entry, type Frame, type Line, type Room, type Stroke } from './sheet.js'
import { shadeAt, thinPen } from './style.js'

const mostBands = 14
/** Along a side, at full detail. A cell is then about as wide as a line. */
const mostCells = 256
/** Values that reach no further than this share into a band do not get it. */
const sliver = 0.01
/** Every so many ends of bands are labelled: the first of these that leaves room, or else the last. */
const strides = [1, 2, 4, 5]
const hatchSpacing = 0.035
/** A rectangle that is flatter or taller than this is not drawn to scale. */
const [flattest, tallest] = [0.3, 1.6]

/** The ends of the bands: round numbers that enclose the values, but for their errors. */
function levelsOf(values: ArrayLike<number>): number[] {
  const range = opened(extent([values]), errorNoise)
  const step = roundStep(range, mostBands)
  const [first, last] = [Math.floor(range[0] / step + sliver), Math.ceil(range[1] / step - sliver)]
  return Array.from({ length: last - first + 1 }, (_, k) => (first + k) * step + 0)
}

/** Of `count` nodes, at most `cells` + 1 with the first and the last, and for every node the nearest of those. */
function coarsened(count: number, cells: number): { kept: number[]; nearest: (node: number) => number } {
  const last = Math.min(count - 1, cells)
  const kept = Array.from({ length: last + 1 }, (_, k) => Math.round((k * (count - 1)) / last))
  return { kept, nearest: (node) => Math.round((node * last) / (count - 1)) }
}

/** Takes the stairs out of a ring that follows the cells, but leaves it on the edges of the frame. */
function smoothed(ring: Line): Line {
  const count = ring.length - 1
  return ring.map((point, i) => {
    const neighbours = between(ring[(i + count - 1) % count], ring[(i + 1) % count], 0.5)
    return point.some((z) => z <= 0 || z >= 1) ? point : between(point, neighbours, 0.5)
  })
}

function hatched(rings: readonly Line[], slope: number, spacing: number): Stroke[] {
  return [
    { pen: thinPen, lines: hatching(rings, slope, spacing) },
    { pen: { ...thinPen, width: 0.8 }, lines: rings },
  ]
}

export function fieldFrame(panel: Panel, field: Field, { characters, height, detail }: Room): Frame {
  const sides = [field.x, field.y].map((side) => side[side.length - 1] - side[0])
  const aspect = Math.min(Math.max(sides[1] / sides[0], flattest), tallest)
  const width = Math.min(1 / colourBar.right, height / aspect)
  const across = scaleOf(panel.x, [field.x], false, [false, false])
  const room = characters * width * aspect
  const up = scaleOf(panel.y, [field.y], true, [false, false])
  const [rows, columns] = [field.x, field.y].map((side) => coarsened(side.length, Math.ceil(mostCells * detail)))
  const [x, y] = [rows.kept.map((i) => across.place(field.x[i])), columns.kept.map((j) => up.place(field.y[j]))]
  const values = rows.kept.flatMap((i) => columns.kept.map((j) => field.values[i * field.y.length + j]))
  // Every node has a say, so that a thin set is not lost.
  const ringsAround = (holds: (node: number) => boolean): Line[] => {
    const mask = new Uint8Array(values.length)
    for (let k = 0; k < field.values.length; k++)
      if (holds(k))
        mask[rows.nearest(Math.floor(k / field.y.length)) * y.length + columns.nearest(k % field.y.length)] = 1
    return ringsAbove(x, y, mask, 0.5).map((ring) => simplified(smoothed(smoothed(ring))))
  }

  const levels = levelsOf(field.values)
  const bands = levels.length - 1
  const colours = levels.slice(1).map((_, k) => shadeAt((k + 0.5) / bands))
  const areas = colours.flatMap((colour, k): Area[] => [
    { colour, rings: ringsAbove(x, y, values, k === 0 ? -Infinity : levels[k]).map((ring) => simplified(ring)) },
    { colour, rings: [box(colourBar.left, k / bands, colourBar.right, 1)] },
  ])
  const undefinedArea = { colour: '#ffffff', rings: ringsAround((k) => !Number.isFinite(field.values[k])) }
  const regions = field.regions.map(({ label, holds }, k) => ({ label, rings: ringsAround(holds), sign: (-1) ** k }))
  const stride = strides.find((count) => (count * room) / bands >= lineRoom) ?? strides[strides.length - 1]
  const isLabelled = (level: number): boolean => Math.round(level / (levels[1] - levels[0])) % stride === 0
  return {
    title: panel.title,
    x: rulerOf(panel.x.label, across, { isVertical: false, room: characters * width }),
    y: rulerOf(panel.y.label, up, { isVertical: true, room }),
    size: [width, width * aspect],
    areas: [...areas, undefinedArea],
    strokes: [
      ...regions.flatMap(({ rings, sign }) => hatched(rings, sign / aspect, hatchSpacing / (width * aspect))),
      { pen: thinPen, lines: [box(colourBar.left, 0, colourBar.right, 1)] },
    ],
    scale: levels.flatMap((level, k) => (isLabelled(level) ? [{ at: k / bands, label: numberLabel(level) }] : [])),
    legend: regions.map(({ label, sign }): Entry => ({ label, strokes: hatched([box(0, 0, 1, 1)], 3 * sign, 0.75) })),
  }
}
