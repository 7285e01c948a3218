// A point as text, under the user's names.
import type { Functions, LoadedProblem } from '../../file/loaded.js'
import { largest, type Vector } from '../../linalg/vector.js'
import { formatNumber } from '../../report/numbers.js'
import { valueAtPoint } from '../../space/function/domain.js'
import { coordinateName } from '../../space/meaning.js'
import { blurOf } from '../../space/operator/blur.js'
import { nameAt } from '../../symbolic/read/model/axis.js'
import {
  aligned,
  answerDigits,
  forceRemark,
  type Line,
  leftOut,
  mostNamed,
  mostUnnamed,
  shownFirst,
  shownLast,
} from './lines.js'
import { samplePoints, timeText } from './samples.js'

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

function coordinateLines(loaded: LoadedProblem, x: Vector, show: (value: number) => string, Fx?: Vector): string[] {
  const forces = Fx && forcesAt(loaded, x, Fx)
  const line = (i: number): Line => [coordinateName(loaded.space, i), show(x[i]), forceRemark(forces?.[i])]
  const lines = (from: number, count: number): Line[] => Array.from({ length: count }, (_, i) => line(from + i))
  if (x.length <= (loaded.variables ? mostNamed : mostUnnamed)) return aligned(lines(0, x.length))
  const shown = aligned([...lines(0, shownFirst), ...lines(x.length - shownLast, shownLast)])
  return shown.toSpliced(shownFirst, 0, leftOut(x.length - shown.length))
}

function functionLines(
  loaded: LoadedProblem,
  functions: Functions,
  x: Vector,
  show: (value: number) => string,
  Fx?: Vector,
): string[] {
  const { base, graphs, numbers } = functions
  const blur = Fx ? largest(blurAt(loaded, x, Fx)) : 0
  const unknowns = graphs(x).filter(({ role }) => role === 'unknown')
  const lines = unknowns.flatMap(({ name, at }, k) =>
    samplePoints(base).map((point): Line => {
      const force = Fx ? valueAtPoint(base, Fx.subarray(k * base.dimension, (k + 1) * base.dimension), point) : 0
      const place = point.map(timeText).join(', ')
      return [`${name}(${place})`, show(at(...point)), forceRemark(Math.abs(force) > blur ? force : 0)]
    }),
  )
  const plain = numbers(x).flatMap(({ name, axes, values }) =>
    Array.from(values, (value, k): Line => [nameAt(name, axes, k), show(value)]),
  )
  return aligned([
    ...lines,
    ...plain,
    [`‖${unknowns.length === 1 && plain.length === 0 ? unknowns[0].name : 'x'}‖`, show(loaded.space.norm(x))],
  ])
}

/** A few units in the last place of the largest entry, but never so much as to hide a small variable beside one in huge units. */
const [relativeNoise, mostNoise] = [4 * Number.EPSILON, 1e-12]

/** Less than this is rounding, and is shown as 0. */
export const noiseIn = (x: Vector): number => Math.min(relativeNoise * largest(x), mostNoise)

/** A long vector is cut short, and a function is sampled. */
export function describePoint(loaded: LoadedProblem, x: Vector, options: PointOptions = {}): string[] {
  const { digits = answerDigits, isSolved, operator } = options
  const { functions } = loaded
  // A function is right only in norm.
  const noise = isSolved && !functions ? 0 : noiseIn(x)
  const show = (value: number): string => formatNumber(Math.abs(value) < noise ? 0 : value, digits)
  return functions ? functionLines(loaded, functions, x, show, operator) : coordinateLines(loaded, x, show, operator)
}
