// A figure that is ready to be written in either format. The frame of each panel is the unit square, so no number that
// TeX meets is large or small. Widths and dashes are in points.
import type { Label } from '../label.js'

export type Point = readonly [x: number, y: number]
export type Line = readonly Point[]

export interface Tick {
  readonly at: number
  readonly label: Label
}

export interface Ruler {
  readonly label: Label
  readonly ticks: readonly Tick[]
  /** For when the axis turns out shorter than was thought. */
  readonly fewerTicks: readonly Tick[]
}

export interface Pen {
  readonly colour: string
  readonly width: number
  /** Lengths that are drawn and left out, in turn. */
  readonly dash?: readonly number[]
}

export interface Marker {
  /** Its options in pgfplots. */
  readonly name: string
  /** Its lines, within about 1 of its centre. */
  readonly outline: readonly Line[]
  readonly isFilled?: boolean
}

export interface Stroke {
  readonly pen: Pen
  readonly lines: readonly Line[]
}

export interface Marks {
  readonly marker: Marker
  readonly colour: string
  readonly points: readonly Point[]
}

/** What lies inside an odd number of the rings. */
export interface Area {
  readonly colour: string
  readonly rings: readonly Line[]
}

/** A line of a legend. Its sample is drawn in the unit square. */
export interface Entry extends Drawing {
  readonly label: Label
}

/** Painted in this order. */
export interface Drawing {
  readonly areas?: readonly Area[]
  readonly strokes?: readonly Stroke[]
  readonly marks?: readonly Marks[]
}

export interface Frame extends Drawing {
  readonly title?: Label
  readonly x: Ruler
  readonly y: Ruler
  /** As shares of the width that a panel is given. */
  readonly size: readonly [width: number, height: number]
  /** The ticks of a colour scale, which takes the place of the grid. */
  readonly scale?: readonly Tick[]
  readonly legend: readonly Entry[]
}

export interface Sheet {
  readonly title?: Label
  readonly rows: readonly (readonly Frame[])[]
  readonly legend: readonly Entry[]
}

/** What a panel is given. */
export interface Room {
  /** How many fit across its frame. */
  readonly characters: number
  /** As a share of its width. */
  readonly height: number
  /** The share of the full detail that it can afford. */
  readonly detail: number
}

/** The sides of a colour scale, to the right of its frame. */
export const colourBar = { left: 1.04, right: 1.1 }

export function box(left: number, bottom: number, right: number, top: number): Line {
  return [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
    [left, bottom],
  ]
}
