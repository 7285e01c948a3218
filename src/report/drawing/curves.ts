// A panel of curves, with their markers and bounds.
import type { Label } from '../label.js'
import type { Bound, Curve, Panel } from '../panel.js'
import { clipped, isInFrame, simplified, thinned } from './lines.js'
import { markerPlacer } from './markers.js'
import { extent, rulerOf, type Scale, scaleOf } from './scale.js'
import type { Area, Entry, Frame, Line, Marks, Pen, Point, Room, Stroke } from './sheet.js'
import { cross, dot, type Style, thinPen } from './style.js'

/** At full detail. A jump then leans by less than the width of its line. */
const mostColumns = 2000
const mostMarkedPoints = 40
const boundPen: Pen = { colour: '#606060', width: 0.5 }
const forbiddenColour = '#e4e4e4'
/** A slash of a break, in shares of the frame: its distance from the middle, and half its length along the axis and across. */
const slash = { shift: 0.008, along: 0.006, across: 0.014 }

/** The corners of a staircase, which ends at the right edge. */
function staircase(line: Line): Line {
  return line.flatMap((point, i): Point[] => [point, [line[i + 1]?.[0] ?? 1, point[1]]])
}

/** A bound counts towards the range only near its function, which a distant one would flatten. */
function heightsOf(curves: readonly Curve[]): ArrayLike<number>[] {
  const [low, high] = extent(curves.map(({ y }) => y))
  const reach = Math.max(high - low, Math.abs(low), Math.abs(high)) || Infinity
  const near = (value: number): number => (value >= low - reach && value <= high + reach ? value : Number.NaN)
  const rangeOf = ({ y }: Bound): readonly number[] => {
    const [least, greatest] = extent([y], near)
    // Of a bound that curves away from its function, the nearest part is enough.
    return [Math.min(greatest, low), Math.max(least, high)]
  }
  return curves.flatMap(({ y, bounds = [] }) => [y, ...bounds.map(rangeOf)])
}

/** Two short slashes across an axis. */
function breakMarks({ breakAt }: Scale, isVertical: boolean): Line[] {
  if (breakAt === undefined) return []
  return [-slash.shift, slash.shift].map((shift) =>
    [-1, 1].map((side): Point => {
      const [along, off] = [breakAt + shift + slash.along * side, slash.across * side]
      return isVertical ? [off, along] : [along, off]
    }),
  )
}

/** Whether the panel's curves carry their markers. */
export function isMarked({ markers = 'spaced', curves }: Panel): boolean {
  return markers === 'spaced' || (markers === 'points' && curves.every(({ x }) => x.length <= mostMarkedPoints))
}

export function entryOf(label: Label, { pen, marker }: Style, withMarker: boolean): Entry {
  const [left, middle, right] = [0, 0.5, 1].map((x): Point => [x, 0.5])
  const strokes = [{ pen, lines: [[left, right]] }]
  return { label, strokes, marks: withMarker ? [{ marker, colour: pen.colour, points: [middle] }] : [] }
}

/** Where all the curves have the same bounds, what lies beyond those is shaded. Otherwise each has its curve's colour. */
function drawBounds(
  curves: readonly Curve[],
  styles: readonly Style[],
  linesOf: (bound: Bound) => Line[],
): { areas: Area[]; strokes: Stroke[] } {
  const drawn = curves.map(({ bounds = [] }) => bounds.map((bound) => ({ side: bound.side, lines: linesOf(bound) })))
  const strokeOf = (bounds: (typeof drawn)[number], pen: Pen): Stroke => ({
    pen,
    lines: bounds.flatMap(({ lines }) => lines.flatMap(clipped).map((line) => simplified(line))),
  })
  if (new Set(drawn.map((bounds) => JSON.stringify(bounds))).size !== 1) {
    return {
      areas: [],
      strokes: drawn.map((bounds, c) => strokeOf(bounds, { ...boundPen, colour: styles[c].pen.colour })),
    }
  }
  const intoFrame = (z: number): number => Math.min(Math.max(z, 0), 1)
  const areas = drawn[0].map(({ side, lines }): Area => {
    const edge = side === 'lower' ? 0 : 1
    const rings = lines.map((line) => {
      const inner = simplified(line.map(([x, y]): Point => [intoFrame(x), intoFrame(y)]))
      return [[inner[0][0], edge], ...inner, [inner[inner.length - 1][0], edge]] as Line
    })
    return { colour: forbiddenColour, rings }
  })
  return { areas, strokes: [strokeOf(drawn[0], boundPen)] }
}

/** The vertical axis spans `peers`, which include the panel's own curves. */
export function curvesFrame(
  panel: Panel,
  styles: readonly Style[],
  peers: readonly Curve[],
  { characters, height, detail }: Room,
): Omit<Frame, 'legend'> {
  const { curves, steps = false, markers = 'spaced', crosses = [] } = panel
  const isAtPoints = markers === 'points' && isMarked(panel)
  const places = curves.map(({ x }) => x)
  const across = scaleOf(panel.x, places, false, [isAtPoints, isAtPoints || steps])
  const up = scaleOf(panel.y, heightsOf(peers), true, [true, true])
  const linesOf = ({ x, y }: Curve | Bound): Line[] =>
    thinned(x.length, (i) => [across.place(x[i]), up.place(y[i])], mostColumns * detail)
  const spacedOn = markerPlacer(curves.length, characters, !steps)
  const drawn = curves.map((curve, c): { stroke: Stroke; marks: Marks } => {
    const { pen, marker } = styles[c]
    const lines = linesOf(curve).flatMap((line) => clipped(steps ? staircase(line) : line))
    // A point without neighbours has no line to show it, and the first fall to exactly 0 is worth a mark.
    const points = lines.filter((line) => line.length === 1).flat()
    const zero = up.breakAt === undefined ? undefined : lines.flat().find(([, y]) => y === up.place(0))
    if (isAtPoints)
      points.push(...Array.from(curve.x, (x, i): Point => [across.place(x), up.place(curve.y[i])]).filter(isInFrame))
    else if (zero) points.push(zero)
    if (markers === 'spaced') points.push(...spacedOn(lines, c))
    return {
      stroke: { pen, lines: lines.filter((line) => line.length > 1).map((line) => simplified(line)) },
      marks: { marker: isMarked(panel) ? marker : dot, colour: pen.colour, points },
    }
  })
  const bounds = drawBounds(curves, styles, linesOf)
  const breaks = { pen: thinPen, lines: [...breakMarks(across, false), ...breakMarks(up, true)] }
  const failures = { marker: cross, colour: thinPen.colour, points: crosses.map((x): Point => [across.place(x), 0]) }
  return {
    title: panel.title,
    x: rulerOf(panel.x.label, across, { isVertical: false, room: characters }),
    y: rulerOf(panel.y.label, up, { isVertical: true, room: characters * height }),
    size: [1, height],
    areas: bounds.areas,
    strokes: [...bounds.strokes, ...drawn.map(({ stroke }) => stroke), breaks],
    marks: [...drawn.map(({ marks }) => marks), failures],
  }
}
