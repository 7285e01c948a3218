// From panels to a sheet: the grid, the style of each curve and the legends.
import { keyOf, type Label } from '../label.js'
import type { Curve, Panel } from '../panel.js'
import { curvesFrame, entryOf, isMarked } from './curves.js'
import { fieldFrame } from './field.js'
import { extent } from './scale.js'
import type { Drawing, Entry, Frame, Room, Sheet, Tick } from './sheet.js'
import { type Style, styleOf } from './style.js'

/** In a whole figure. It keeps a file under 400 kB, which TeX sets in seconds and well within its memory. */
const mostPoints = 20_000
const pointsPerMarker = 10
/** A figure that has too many aims at this share of them, so that one more try is usually enough. */
const aimedShare = 0.9
/** Below this share of the full detail a curve would lose its shape. */
const leastDetail = 1 / 128
/** By the number of columns: the characters that fit across a frame, and its height as a share of its width. */
const frameShapes = [
  { characters: 50, height: 0.75 },
  { characters: 36, height: 0.75 },
  { characters: 27, height: 0.9 },
  { characters: 22, height: 0.9 },
]

/** Two curves of one name in one panel are still two curves. */
function keysOf(curves: readonly Curve[]): string[] {
  const keys = curves.map(({ label }) => keyOf(label))
  return keys.map((key, c) => key + keys.slice(0, c).filter((earlier) => earlier === key).length)
}

function pointsIn({ areas = [], strokes = [], marks = [] }: Drawing): number {
  const lines = [...areas.flatMap(({ rings }) => rings), ...strokes.flatMap((stroke) => stroke.lines)]
  return (
    lines.reduce((sum, line) => sum + line.length, 0) +
    marks.reduce((sum, { points }) => sum + pointsPerMarker * points.length, 0)
  )
}

/** Three panels or more in a row have no room to repeat the label of their vertical axis. */
function sharesLabel(row: readonly Panel[]): boolean {
  return row.length > 2 && row.every(({ y }) => keyOf(y.label) === keyOf(row[0].y.label))
}

/** They share its ticks too, if the curves of each still fill half the height. */
function sharesTicks(row: readonly Panel[]): boolean {
  if (!sharesLabel(row) || row.some(({ y, field }) => field || JSON.stringify(y) !== JSON.stringify(row[0].y)))
    return false
  const ranges = row.map(({ y, curves }) =>
    extent(
      curves.map((curve) => curve.y),
      y.logarithmic ? Math.log : undefined,
    ),
  )
  const [low, high] = extent(ranges)
  return ranges.every((range) => range[1] - range[0] >= (high - low) / 2)
}

const unlabelled = (ticks: readonly Tick[]): Tick[] => ticks.map(({ at }) => ({ at, label: '' }))

/** The style of each curve of each panel, the legend of each panel, and the one that they share instead. */
interface Key {
  readonly styles: readonly Style[][]
  readonly legends: readonly Entry[][]
  readonly shared: readonly Entry[]
}

function keyTo(panels: readonly Panel[]): Key {
  // A lone curve that its axis names needs no legend.
  const keys = panels.map(({ curves, y }) =>
    curves.length === 1 && keyOf(curves[0].label) === keyOf(y.label) ? [] : keysOf(curves),
  )
  const names = [...new Set(keys.flat())]
  const isShared = panels.length === 1 || names.length < keys.flat().length
  const styles = panels.map(({ curves }) =>
    keysOf(curves).map((key, c) => styleOf(isShared && names.includes(key) ? names.indexOf(key) : c)),
  )
  const entries = panels.map((panel, p) =>
    keys[p].map((_, c) => entryOf(panel.curves[c].label, styles[p][c], isMarked(panel))),
  )
  const legendOf = (list: Entry[]): Entry[] => (list.length > 1 ? list.filter(({ label }) => label) : [])
  if (!isShared) return { styles, legends: entries.map(legendOf), shared: [] }
  const shared = legendOf(names.map((name) => entries.flat()[keys.flat().indexOf(name)]))
  return { styles, legends: panels.map(() => []), shared }
}

/** `first` is the number of the row's first panel. */
function framesOf(row: readonly Panel[], first: number, { styles, legends }: Key, room: Room): Frame[] {
  const [hasOneLabel, hasOneScale] = [sharesLabel(row), sharesTicks(row)]
  return row.map((panel, k) => {
    if (panel.field) return fieldFrame(panel, panel.field, room)
    const peers = hasOneScale ? row.flatMap(({ curves }) => curves) : panel.curves
    const frame = { ...curvesFrame(panel, styles[first + k], peers, room), legend: legends[first + k] }
    if (k === 0 || !hasOneLabel) return frame
    const [ticks, fewerTicks] = [frame.y.ticks, frame.y.fewerTicks].map((each) =>
      hasOneScale ? unlabelled(each) : each,
    )
    return { ...frame, y: { label: '', ticks, fewerTicks } }
  })
}

export function layOut(panels: readonly Panel[], columns: number, title?: Label): Sheet {
  const key = keyTo(panels)
  const shape = frameShapes[Math.min(columns, frameShapes.length) - 1]
  const firsts = Array.from({ length: Math.ceil(panels.length / columns) }, (_, r) => r * columns)
  const rowsAt = (detail: number): Frame[][] => {
    const rows = firsts.map((first) => framesOf(panels.slice(first, first + columns), first, key, { ...shape, detail }))
    const points = rows.flat().reduce((sum, frame) => sum + pointsIn(frame), 0)
    // Lines grow with the detail, and contours at most with its square.
    const less = detail * aimedShare * (mostPoints / points) ** (panels.some(({ field }) => field) ? 0.5 : 1)
    return points <= mostPoints || detail <= leastDetail ? rows : rowsAt(Math.max(less, leastDetail))
  }
  return { title, rows: rowsAt(1), legend: key.shared }
}
