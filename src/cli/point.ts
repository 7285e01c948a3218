// A point as text, under the user's names.
import type { LoadedProblem } from '../file/index.js'
import { largest, type Vector } from '../linalg/vector.js'
import { plainText } from '../report/escape.js'
import { formatNumber } from '../report/numbers.js'
import { coordinateName } from '../space/chart.js'
import type { L2Space } from '../space/index.js'
import { blurOf } from '../space/operator/blur.js'

export type Line = readonly [name: string, value: string, remark?: string]

export function aligned(lines: readonly Line[]): string[] {
  const widthOf = (column: 0 | 1): number => lines.reduce((most, line) => Math.max(most, line[column].length), 0)
  const [names, values] = [widthOf(0), widthOf(1)]
  return lines.map(
    ([name, value, remark]) =>
      `${plainText(name).padEnd(names)} = ${remark ? `${value.padEnd(values)}   ${remark}` : value}`,
  )
}

export interface PointOptions {
  readonly digits?: number
  /** Whether each coordinate is known to be right, however small it is beside the others. */
  readonly isSolved?: boolean
  /** F at the point. */
  readonly operator?: Vector
}

const blurAt = ({ problem: { bifunction } }: LoadedProblem, x: Vector, Fx: Vector): Vector =>
  blurOf((near) => bifunction.subgradient(near, near), x, Fx)

/** F where it is a force, and 0 where it is within the error of the point. */
export function forcesAt(loaded: LoadedProblem, x: Vector, Fx: Vector): Vector {
  const blur = blurAt(loaded, x, Fx)
  return Fx.map((force, i) => (Math.abs(force) > blur[i] ? force : 0))
}

export const forceRemark = (force: number | undefined): string | undefined =>
  force ? `F = ${formatNumber(force)}` : undefined

function coordinateLines(loaded: LoadedProblem, x: Vector, show: (value: number) => string, Fx?: Vector): string[] {
  const forces = Fx && forcesAt(loaded, x, Fx)
  const line = (i: number): Line => [coordinateName(loaded.space, i), show(x[i]), forceRemark(forces?.[i])]
  const lines = (from: number, count: number): Line[] => Array.from({ length: count }, (_, i) => line(from + i))
  if (x.length <= (loaded.variables ? 100 : 20)) return aligned(lines(0, x.length))
  const shown = aligned([...lines(0, 8), ...lines(x.length - 4, 4)])
  return [...shown.slice(0, 8), `… ${x.length - 12} more; --json lists them all`, ...shown.slice(8)]
}

/** Where a function is shown. */
export function sampleTimes({ interval: [a, b] }: L2Space): number[] {
  return Array.from({ length: 11 }, (_, i) => Math.min(b, (a * (10 - i) + b * i) / 10))
}

function functionLines(loaded: LoadedProblem, x: Vector, show: (value: number) => string, Fx?: Vector): string[] {
  const H = loaded.space as L2Space
  const blur = Fx ? largest(blurAt(loaded, x, Fx)) : 0
  const forceAt = (t: number): number => (Fx && Math.abs(H.evaluate(Fx, t)) > blur ? H.evaluate(Fx, t) : 0)
  return aligned([
    ...sampleTimes(H).map((t): Line => [`x(${formatNumber(t, 10)})`, show(H.evaluate(x, t)), forceRemark(forceAt(t))]),
    ['‖x‖', show(H.norm(x))],
  ])
}

/** Less than this is rounding, and is shown as 0. The cap spares a small variable beside one in huge units. */
export const noiseIn = (x: Vector): number => Math.min(4 * Number.EPSILON * largest(x), 1e-12)

/** A long vector is cut short, and a function is sampled. */
export function describePoint(loaded: LoadedProblem, x: Vector, options: PointOptions = {}): string[] {
  const { digits = 8, isSolved, operator } = options
  // A function is right only in norm.
  const noise = isSolved && !loaded.L2 ? 0 : noiseIn(x)
  const show = (value: number): string => formatNumber(Math.abs(value) < noise ? 0 : value, digits)
  return (loaded.L2 ? functionLines : coordinateLines)(loaded, x, show, operator)
}
