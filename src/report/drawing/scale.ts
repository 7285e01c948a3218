// From values to places between 0 and 1, with ticks. A logarithmic axis works on the exponents, so nothing overflows.
import { type Label, textOf } from '../label.js'
import { formatNumber } from '../numbers.js'
import type { Axis } from '../panel.js'
import type { Ruler, Tick } from './sheet.js'

export type Range = readonly [low: number, high: number]

export interface Scale {
  /** NaN for a value that the axis cannot show. */
  readonly place: (value: number) => number
  readonly ticksIn: (direction: Direction) => Tick[]
  /** Where a logarithmic axis is broken, between 0 and its least power. */
  readonly breakAt?: number
}

/** Which way an axis runs, and its length in widths of a character. */
interface Direction {
  readonly isVertical: boolean
  readonly room: number
}

/** From one label to the next above it, in widths of a character. */
export const lineRoom = 2.8
const mostSteps = 8
/** The share of an axis that keeps a curve off the frame. */
const margin = 0.04
/** The share of a logarithmic axis between 0 and its least power. */
const zeroGap = 0.12
/** From the label 0 to the next, in widths of a character. */
const leastZeroRoom = 2.5

/** Between labels side by side, in widths of a character. */
const labelGap = 1.5
/** An axis that turns out short has this share of the room that was planned. */
const shortShare = 0.6
/** Powers of 2 are written out while their exponents are below this. */
const leastRaised = 11
/** A place far below the frame, so that a line to it leaves upright. */
const farBelow = -1e3
/** A range of smaller values is drawn as 0, since its steps would underflow. */
const tiniest = 1e-300

/** Values within this share of their size are equal: but for a solver's errors, and but for rounding. */
export const [errorNoise, roundingNoise] = [1e-6, 1e-12]
/** A quotient this near a whole number is that number. */
const nearlyWhole = 1e-9

/** The least and the greatest of the finite positions. Without any, the first is above the second. */
export function extent(lists: readonly ArrayLike<number>[], positionOf = (value: number): number => value): Range {
  let [low, high] = [Infinity, -Infinity]
  for (const list of lists) {
    for (let i = 0; i < list.length; i++) {
      const position = positionOf(list[i])
      if (!Number.isFinite(position)) continue
      if (position < low) low = position
      if (position > high) high = position
    }
  }
  return [low, high]
}

/** A range of values that are equal up to `noise` of their size is opened, so that they are drawn level. */
export function opened([low, high]: Range, noise: number): Range {
  const size = Math.max(-low, high)
  if (!(size > tiniest)) return [-1, 1]
  if (high - low > noise * size) return [low, high]
  return [Math.max(low - size / 2, -Number.MAX_VALUE), Math.min(high + size / 2, Number.MAX_VALUE)]
}

/** The least of 1, 2 or 5 times a power of ten that crosses the range in at most so many steps. */
export function roundStep([low, high]: Range, steps: number): number {
  const least = high / steps - low / steps
  const power = Number(`1e${Math.floor(Math.log10(least))}`)
  return power * ([1, 2, 5].find((factor) => factor * power >= least * (1 - nearlyWhole)) ?? 10)
}

function multiples([low, high]: Range, step: number): number[] {
  const first = Math.ceil(low / step - nearlyWhole)
  return Array.from({ length: Math.floor(high / step + nearlyWhole) - first + 1 }, (_, k) => (first + k) * step + 0)
}

function power(base: string, exponent: string | number): Label {
  const raised = String(exponent).replace(/./g, (digit) => '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(digit)] ?? '⁻')
  return { tex: `$${base.replace('×', '{\\times}')}^{${exponent}}$`, text: base.replace('-', '−') + raised }
}

/** Written out, a tick has all the digits that rounding leaves sound. Before a power of ten it has fewer. */
export function numberLabel(value: number): Label {
  const [mantissa, exponent] = formatNumber(value, Math.abs(value) < 1e7 ? 13 : 7).split('e')
  if (!exponent) return { tex: `$${mantissa}$`, text: mantissa.replace('-', '−') }
  return power(Math.abs(Number(mantissa)) === 1 ? `${mantissa}0` : `${mantissa}×10`, exponent)
}

/** The closest ticks whose labels stay apart. */
function fitting(direction: Direction, ticksIn: (steps: number) => Tick[]): Tick[] {
  let ticks = ticksIn(mostSteps)
  const isCrowded = (): boolean =>
    ticks.slice(1).some(({ at, label }, k) => {
      const needed = direction.isVertical
        ? lineRoom
        : (textOf(label).length + textOf(ticks[k].label).length) / 2 + labelGap
      return (at - ticks[k].at) * direction.room < needed
    })
  for (let steps = mostSteps - 1; steps >= 2 && isCrowded(); steps--) {
    const fewer = ticksIn(steps)
    if (fewer.length >= 2) ticks = fewer
  }
  return ticks
}

/** Halves keep the difference of any two numbers finite. */
const shareOf = ([low, high]: Range, value: number): number => (value / 2 - low / 2) / (high / 2 - low / 2)

function roundTicks(range: Range, isWhole: boolean | undefined, direction: Direction, place: Scale['place']): Tick[] {
  return fitting(direction, (steps) =>
    multiples(range, Math.max(roundStep(range, steps), isWhole ? 1 : 0)).map((value) => ({
      at: place(value),
      label: numberLabel(value),
    })),
  )
}

function namedScale(names: readonly string[]): Scale {
  const place = (value: number): number => (value + 0.5) / names.length
  const ticksIn = (direction: Direction): Tick[] => {
    const longest = Math.floor(direction.room / 2)
    const nameAt = (k: number): string =>
      [...names[k]].length > longest ? `${[...names[k]].slice(0, longest - 1).join('')}…` : names[k]
    return fitting(direction, (steps) =>
      multiples([0, names.length - 1], Math.max(1, roundStep([0, names.length], steps))).map((k) => ({
        at: place(k),
        label: nameAt(k),
      })),
    )
  }
  return { place, ticksIn }
}

/** The range of the data, but for the ends that are given. These hold even where all the data lie beyond them. */
function limited([low, high]: Range, min: number | undefined, max: number | undefined): Range {
  const [from, to] = [min ?? low, max ?? high]
  if (from < to) return [from, to]
  const end = min ?? max ?? (from === to ? from : 0)
  const width = Math.abs(end) / 2 || 1
  return max === undefined ? [end, end + width] : [end - width, end]
}

function linearScale(axis: Axis, lists: readonly ArrayLike<number>[], isVertical: boolean, inner: Range): Scale {
  const data = extent(lists)
  const isFree = axis.min === undefined && axis.max === undefined
  // Up a panel, a function that is constant but for its errors is level. Across it, only rounding is noise.
  const range = opened(
    isFree ? data : limited(data, axis.min, axis.max),
    isFree && isVertical ? errorNoise : roundingNoise,
  )
  const place = (value: number): number => inner[0] + (inner[1] - inner[0]) * shareOf(range, value)
  const spare = range[1] * inner[0] - range[0] * inner[0]
  const shown: Range = [Math.max(range[0] - spare, -Number.MAX_VALUE), Math.min(range[1] + spare, Number.MAX_VALUE)]
  return { place, ticksIn: (direction) => roundTicks(shown, axis.whole, direction, place) }
}

function logarithmicScale(axis: Axis, lists: readonly ArrayLike<number>[], isVertical: boolean, inner: Range): Scale {
  const { base = 10 } = axis
  const log = base === 2 ? Math.log2 : Math.log10
  const [low, high] = extent(lists, log)
  const [min, max] = [axis.min, axis.max].map((end) => (end ? log(end) : undefined))
  const range = limited([Math.floor(low), isVertical ? Math.ceil(high) : high], min, max)
  const hasZero = min === undefined && lists.some((list) => Array.prototype.includes.call(list, 0))
  const start = inner[0] + (hasZero ? zeroGap : 0)
  const placeOfPower = (exponent: number): number => start + (inner[1] - start) * shareOf(range, exponent)
  // Under a given minimum, 0 is far below the frame.
  const place = (value: number): number => (value === 0 ? (hasZero ? inner[0] : farBelow) : placeOfPower(log(value)))
  const labelOf = (exponent: number): Label =>
    base === 2 && range[0] >= 0 && range[1] < leastRaised ? numberLabel(2 ** exponent) : power(String(base), exponent)
  const ticksIn = (direction: Direction): Tick[] => {
    const powers = fitting(direction, (steps) =>
      multiples(range, Math.max(1, roundStep(range, steps + 1))).map((k) => ({
        at: placeOfPower(k),
        label: labelOf(k),
      })),
    )
    const values = opened([base ** range[0], Math.min(base ** range[1], Number.MAX_VALUE)], roundingNoise)
    const ticks = powers.length >= 2 ? powers : roundTicks(values, false, direction, place)
    if (!hasZero) return ticks
    const isClear = ({ at }: Tick): boolean => (at - inner[0]) * direction.room >= leastZeroRoom
    return [{ at: inner[0], label: numberLabel(0) }, ...ticks.filter(isClear)]
  }
  return { place, ticksIn, breakAt: hasZero ? inner[0] + zeroGap / 2 : undefined }
}

/** `ends` says at which ends the data keep clear of the frame. */
export function scaleOf(
  axis: Axis,
  lists: readonly ArrayLike<number>[],
  isVertical: boolean,
  ends: readonly [low: boolean, high: boolean],
): Scale {
  if (axis.names) return namedScale(axis.names)
  const inner: Range = [ends[0] ? margin : 0, ends[1] ? 1 - margin : 1]
  return (axis.logarithmic ? logarithmicScale : linearScale)(axis, lists, isVertical, inner)
}

export function rulerOf(label: Label, scale: Scale, direction: Direction): Ruler {
  const [ticks, fewerTicks] = [1, shortShare].map((share) =>
    scale
      .ticksIn({ ...direction, room: share * direction.room })
      .filter(({ at }) => at > -errorNoise && at < 1 + errorNoise),
  )
  return { label, ticks, fewerTicks }
}
