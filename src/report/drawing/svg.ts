// A sheet as a stand-alone SVG document.
import { plainText, xmlText } from '../escape.js'
import { type Label, textOf } from '../label.js'
import { widthOf } from '../text.js'
import {
  colourBar,
  type Drawing,
  type Entry,
  type Frame,
  type Line,
  type Point,
  type Sheet,
  type Tick,
} from './sheet.js'

const font = { 'font-family': 'Helvetica, Arial, "Liberation Sans", sans-serif', 'font-size': 14 }
/** In pixels, as are all the lengths here. A text cannot be measured without its font, so `character` is a generous mean. */
const [character, lineHeight, point, markerRadius, padding] = [7.6, 19, 1.9, 3.9, 10]
/** What a line of a legend shows of its curve, and the space from that to its label and from the label to the next. */
const sample = { width: 40, height: 12, before: 8, after: 14 }
/** Of a frame, by the number of columns. Narrower frames keep the text legible when the figure is scaled to a page. */
const frameWidths = [440, 350, 270, 210]
/** The ticks and their labels. */
const tickHeight = 26
const tickLength = 4
/** From a frame to the labels of its ticks: to the baseline of those below it, and to the end of those beside it. */
const [belowTicks, besideTicks] = [21, 8]
/** From the middle of a line of text to its baseline. */
const baseline = 5
/** Subscripts and superscripts: their size, and how far down they are set. */
const script = { size: 10.5, lowered: 3, raised: -5 }
const titleGap = { above: 2, below: 4 }
/** A label is cut after so many lines. */
const mostLines = 3

type Attributes = Readonly<Record<string, string | number>>

/** The children are markup, so a text among them must have passed through `xmlText`. */
function make(tag: string, attributes: Attributes, ...children: string[]): string {
  const written = Object.entries(attributes).map(([name, value]) => ` ${name}="${xmlText(String(value))}"`)
  return `<${tag}${written.join('')}${children.length > 0 ? `>${children.join('')}</${tag}>` : '/>'}`
}

const moved = (x: number, y: number, ...children: string[]): string =>
  make('g', { transform: `translate(${x},${y})` }, ...children)

/** Few fonts have more than a few raised and lowered characters, so they are set as small ordinary ones. */
function typeset(text: string): string[] {
  let shift = 0
  return text.split(/([₀-₎ₐ-ₜᵢⱼ]+|[⁰¹²³⁴-ⁿⁱʲᵏᵐᵗᵀ]+)/).map((part, k) => {
    if (part === '') return part
    const [before, isSmall] = [shift, k % 2 === 1]
    shift = isSmall ? (/[₀-ₜᵢⱼ]/.test(part) ? script.lowered : script.raised) : 0
    if (isSmall) return make('tspan', { dy: shift - before, 'font-size': script.size }, xmlText(part.normalize('NFKC')))
    return before === 0 ? xmlText(part) : make('tspan', { dy: -before }, xmlText(part))
  })
}

/** Where typesetting has changed the characters, a screen reader or a search still finds them. */
function textAt(place: Attributes, text: string): string {
  const markup = typeset(text).join('')
  return make('text', markup === xmlText(text) ? place : { ...place, 'aria-label': text }, markup)
}

const lengthOf = (label: Label): number => Math.ceil(character * widthOf(plainText(textOf(label))))
const longest = (labelled: readonly { label: Label }[]): number =>
  Math.max(0, ...labelled.map(({ label }) => lengthOf(label)))

/** The label broken at spaces into lines that fit. */
function linesOf(label: Label | undefined, room: number): string[] {
  const lines: string[] = []
  let rest = [...plainText(textOf(label ?? '')).trim()]
  while (rest.length > 0 && lines.length < mostLines) {
    let end = Math.min(rest.length, Math.floor(room / character))
    while (end > 1 && lengthOf(rest.slice(0, end).join('')) > room) end--
    const space = end < rest.length ? rest.lastIndexOf(' ', end) : -1
    lines.push(rest.slice(0, space > 0 ? space : end).join(''))
    rest = rest.slice(space > 0 ? space + 1 : end)
  }
  return rest.length > 0 ? [...lines.slice(0, -1), `${lines[mostLines - 1]}…`] : lines
}

/** Centred on x, from `top` down. */
function paragraph(lines: readonly string[], x: number, top: number): string[] {
  return lines.map((line, k) =>
    textAt({ x, y: top + font['font-size'] + k * lineHeight, 'text-anchor': 'middle' }, line),
  )
}

const pair = (x: number, y: number): string => `${Number(x.toFixed(3))},${Number(y.toFixed(3))}`

const pathOf = (lines: readonly Line[], place: (point: Point) => string): string =>
  lines.map((line) => `M${line.map(place).join('L')}`).join('')

/** The areas, and what lies over a grid. The unit square becomes a rectangle whose top left corner is the origin. */
function paint({ areas = [], strokes = [], marks = [] }: Drawing, width: number, height: number): string[][] {
  const place = ([x, y]: Point): string => pair(x * width, (1 - y) * height)
  const group = (name: string, style: Attributes, paths: readonly Attributes[]): string =>
    paths.length > 0 ? make('g', { 'aria-label': name, ...style }, ...paths.map((path) => make('path', path))) : ''
  const traced = (lines: readonly Line[], style: Attributes): string =>
    group('line', style, lines.length > 0 ? [{ d: pathOf(lines, place) }] : [])
  const curves = strokes.map(({ pen: { colour, width, dash = [] }, lines }) =>
    traced(lines, {
      fill: 'none',
      stroke: colour,
      'stroke-width': Number((width * point).toFixed(2)),
      'stroke-linejoin': 'round',
      ...(dash.length > 0 && { 'stroke-dasharray': dash.map((length) => (length * point).toFixed(1)).join(' ') }),
    }),
  )
  const markers = marks.map(({ marker, colour, points }) => {
    const d = pathOf(marker.outline, ([x, y]) => pair(markerRadius * x, -markerRadius * y))
    const paths = points.map((at) => ({ transform: `translate(${place(at)})`, d }))
    return group('dot', { fill: marker.isFilled ? colour : 'white', stroke: colour, 'stroke-width': 1.3 }, paths)
  })
  return [areas.map(({ colour, rings }) => traced(rings, { fill: colour })), [...curves, ...markers]]
}

interface Block {
  readonly parts: readonly string[]
  readonly height: number
}

/** Centred, in as few rows as fit, which are then filled evenly. */
function drawLegend(entries: readonly Entry[], room: number): Block {
  if (entries.length === 0) return { parts: [], height: 0 }
  const indent = sample.width + sample.before
  const width = Math.min(room, indent + longest(entries) + sample.after)
  const columns = Math.ceil(entries.length / Math.ceil(entries.length / Math.floor(room / width)))
  const labels = entries.map(({ label }) => linesOf(label, width - indent))
  const rowHeight = 2 + lineHeight * Math.max(1, ...labels.map((lines) => lines.length))
  const parts = entries.map((entry, k) =>
    moved(
      Math.round((room - columns * width) / 2 + (k % columns) * width),
      padding + Math.floor(k / columns) * rowHeight,
      ...paint(entry, sample.width, sample.height).flat(),
      ...labels[k].map((line, row) => textAt({ x: indent, y: sample.height / 2 + baseline + row * lineHeight }, line)),
    ),
  )
  return {
    parts: [make('g', { 'aria-label': 'legend' }, ...parts)],
    height: padding / 2 + Math.ceil(entries.length / columns) * rowHeight,
  }
}

/** The frame with its top left corner at the origin, and all its labels but the title. */
function drawFrame(frame: Frame, width: number, height: number, left: number): Block {
  // A line through each tick, from `outside` beyond the frame's edge to a share of the way across it.
  const ruled = (outside: number, share: number): string =>
    [
      ...frame.x.ticks.map(({ at }) => `M${pair(at * width, height + outside)}V${(1 - share) * height}`),
      ...frame.y.ticks.map(({ at }) => `M${pair(-outside, (1 - at) * height)}H${share * width}`),
    ].join('')
  const [areas, curves] = paint(frame, width, height)
  const labels = (name: string, ticks: readonly Tick[], anchor: string, place: (at: number) => number[]): string =>
    make(
      'g',
      { 'aria-label': `${name} tick label`, 'text-anchor': anchor },
      ...ticks.map(({ at, label }) => {
        const [x, y] = place(at).map((z) => z.toFixed(1))
        return textAt({ x, y }, plainText(textOf(label)))
      }),
    )
  const [below, beside] = [linesOf(frame.x.label, width + 2 * padding), linesOf(frame.y.label, height + 2 * padding)]
  const parts = [
    ...areas,
    frame.scale ? '' : make('path', { d: ruled(0, 1), stroke: 'black', 'stroke-opacity': 0.1 }),
    make('rect', { 'aria-label': 'frame', width, height, fill: 'none', stroke: 'black' }),
    make('path', { d: ruled(tickLength, 0), stroke: 'black' }),
    ...curves,
    labels('x-axis', frame.x.ticks, 'middle', (at) => [at * width, height + belowTicks]),
    labels('y-axis', frame.y.ticks, 'end', (at) => [-besideTicks, (1 - at) * height + baseline]),
    ...(frame.scale
      ? [
          labels('colour', frame.scale, 'start', (at) => [
            colourBar.right * width + padding / 2,
            (1 - at) * height + baseline,
          ]),
        ]
      : []),
    ...paragraph(below, width / 2, height + tickHeight),
    make('g', { transform: 'rotate(-90)' }, ...paragraph(beside, -height / 2, padding - left)),
  ]
  return { parts, height: height + tickHeight + below.length * lineHeight }
}

/** Where the frames stand across the page. */
interface Grid {
  readonly width: number
  readonly sizeOf: (frame: Frame) => number[]
  /** The room that a frame's own labels take at its left. */
  readonly leftOf: (frame: Frame) => number
  /** Of each column: where its frames begin, and how far it reaches to the left and to the right of that. */
  readonly columns: readonly { readonly start: number; readonly left: number; readonly right: number }[]
}

function gridOf(rows: Sheet['rows']): Grid {
  const unit = frameWidths[Math.min(rows[0].length, frameWidths.length) - 1]
  const sizeOf = ({ size }: Frame): number[] => size.map((share) => Math.round(unit * share))
  const leftOf = (frame: Frame): number => {
    const ticks = longest(frame.y.ticks)
    return (
      padding + linesOf(frame.y.label, sizeOf(frame)[1] + 2 * padding).length * lineHeight + (ticks && ticks + padding)
    )
  }
  const rightOf = (frame: Frame): number =>
    frame.scale
      ? Math.ceil(colourBar.right * sizeOf(frame)[0]) + padding / 2 + longest(frame.scale)
      : unit + Math.ceil(longest(frame.x.ticks.slice(-1)) / 2)
  let end = 0
  const columns = rows[0].map((_, k) => {
    const frames = rows.flatMap((row) => row[k] ?? [])
    const [left, right] = [leftOf, rightOf].map((sideOf) => Math.max(...frames.map(sideOf)))
    end += left + right
    return { start: end - right, left, right }
  })
  return { width: end + padding, sizeOf, leftOf, columns }
}

/** The frames of a row hang below its tallest title, each with its own legend. */
function drawRow(row: readonly Frame[], { sizeOf, leftOf, columns }: Grid, top: number): Block {
  const titles = row.map((frame) => linesOf(frame.title, sizeOf(frame)[0] + 2 * padding))
  const above = titleGap.above + titleGap.below + lineHeight * Math.max(...titles.map((lines) => lines.length))
  const panels = row.map((frame, k) => {
    const [[across, up], { start, left, right }] = [sizeOf(frame), columns[k]]
    const drawn = drawFrame(frame, across, up, leftOf(frame))
    const room = across + 2 * Math.min(left, right - across + padding)
    const key = drawLegend(frame.legend, room)
    const title = paragraph(titles[k], across / 2, -titleGap.below - titles[k].length * lineHeight)
    const legend = moved((across - room) / 2, drawn.height, ...key.parts)
    return { part: moved(start, top + above, ...title, ...drawn.parts, legend), height: drawn.height + key.height }
  })
  return {
    parts: panels.map(({ part }) => part),
    height: above + Math.max(...panels.map(({ height }) => height)) + padding,
  }
}

export function writeSvg({ title, rows, legend }: Sheet): string {
  const grid = gridOf(rows)
  const { width } = grid
  const heading = linesOf(title, width - 2 * padding)
  const parts = [make('g', { 'font-weight': 'bold' }, ...paragraph(heading, width / 2, padding))]
  let top = padding + heading.length * lineHeight
  for (const row of rows) {
    const drawn = drawRow(row, grid, top)
    parts.push(...drawn.parts)
    top += drawn.height
  }
  const key = drawLegend(legend, width - 2 * padding)
  const height = top + key.height
  const page = { xmlns: 'http://www.w3.org/2000/svg', width, height, viewBox: `0 0 ${width} ${height}` }
  const attributes = { ...page, ...font, 'fill-rule': 'evenodd', 'xml:space': 'preserve', role: 'img' }
  const background = make('rect', { width, height, fill: 'white' })
  return `${make('svg', attributes, background, ...parts, moved(padding, top - padding / 2, ...key.parts))}\n`
}
