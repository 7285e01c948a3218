// The colours, dashes and markers of curves, and the shades of a colour scale.
import type { Line, Marker, Pen, Point } from './sheet.js'

function corners(count: number, firstAngle: number, radius: number): Point[] {
  return Array.from({ length: count }, (_, k) => {
    const angle = Math.PI * (firstAngle / 180 + (2 * k) / count)
    return [radius * Math.cos(angle), radius * Math.sin(angle)]
  })
}

function polygon(name: string, count: number, firstAngle: number, radius: number): Marker {
  const points = corners(count, firstAngle, radius)
  return { name, outline: [[...points, points[0], points[1]]] }
}

function spokes(name: string, count: number, firstAngle: number): Marker {
  return { name, outline: corners(count, firstAngle, 1.3).map((end): Line => [[0, 0], end]) }
}

const filled = (marker: Marker): Marker => ({ ...marker, isFilled: true })

const circle = polygon('mark=*', 16, 0, 1)
const square = polygon('mark=square*, mark size=1.7pt', 4, 45, 1.25)
const triangle = polygon('mark=triangle*, mark size=2.6pt', 3, 90, 1.3)
const diamond = polygon('mark=diamond*, mark size=2.6pt', 4, 0, 1.3)
const wedge = polygon('mark=triangle*, mark size=2.6pt, every mark/.append style={rotate=180}', 3, 270, 1.3)
export const cross = spokes('mark=x, mark size=2.8pt', 4, 45)
const plus = spokes('mark=+, mark size=2.8pt', 4, 0)
export const dot = filled(polygon('mark=*, mark size=1.2pt', 12, 0, 0.6))

/**
 * Each differs from the rest in colour, in dashes and in marker, so that any one of the three tells it apart. The first
 * seven colours are Okabe and Ito's, for colour-blind readers. Only the first line, which lies lowest, is solid.
 */
const styles: readonly (readonly [colour: string, dash: readonly number[], marker: Marker])[] = [
  ['#0072b2', [], circle],
  ['#d55e00', [4, 2], filled(square)],
  ['#009e73', [1, 1.5], triangle],
  ['#000000', [5, 2, 1, 2], cross],
  ['#cc79a7', [8, 3], filled(diamond)],
  ['#e69f00', [2.5, 2.5], wedge],
  ['#56b4e9', [4, 1.5, 1, 1.5, 1, 1.5], filled(circle)],
  ['#882255', [1, 3], square],
  ['#332288', [7, 2, 3, 2], plus],
  ['#808020', [4, 4.5], filled(triangle)],
  ['#707070', [1, 1.5, 1, 4], diamond],
  ['#8c4a1a', [2.5, 1.5, 2.5, 5], filled(wedge)],
]

export interface Style {
  readonly pen: Pen
  readonly marker: Marker
}

/** After the twelfth, the colours come again with other dashes and markers. */
export function styleOf(index: number): Style {
  const [colour] = styles[index % styles.length]
  const [, dash, marker] = styles[(index + Math.floor(index / styles.length)) % styles.length]
  return { pen: { colour, width: 0.9, dash }, marker }
}

export const thinPen: Pen = { colour: '#000000', width: 0.4 }

/** Ever darker, so that the order survives a print in grey, but never so dark that black is lost on it. */
const shades = [
  [255, 250, 214],
  [190, 228, 176],
  [104, 194, 190],
  [66, 142, 196],
  [72, 92, 176],
]

/** The colour at a share of the way along a colour scale. */
export function shadeAt(share: number): string {
  const position = share * (shades.length - 1)
  const k = Math.min(Math.floor(position), shades.length - 2)
  const channels = shades[k].map((from, c) => Math.round(from + (position - k) * (shades[k + 1][c] - from)))
  return `#${channels.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`
}
